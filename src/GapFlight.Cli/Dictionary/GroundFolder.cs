using GapFlight.Archive;
using GapFlight.Science;

namespace GapFlight.Cli.Dictionary;

/// <summary>Writes the files of a ground system.</summary>
internal static class GroundFolder
{
    /// <summary>A ground system's files get edited, so none that differs is ever replaced.</summary>
    public static void Write(string folder, IReadOnlyDictionary<string, string> files)
    {
        foreach ((string name, string text) in files)
        {
            string path = Path.Combine(folder, name);
            if (File.Exists(path) && File.ReadAllText(path) != text)
            {
                throw new InputException(
                    $"{path}: this file exists, and differs. Nothing was written. Remove it, or name a new folder."
                );
            }
        }

        foreach ((string name, string text) in files)
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            AtomicFile.Write(path, writer => writer.Write(text));
        }
    }
}
