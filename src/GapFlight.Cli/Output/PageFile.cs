using GapFlight.Archive;
using GapFlight.Science;

namespace GapFlight.Cli.Output;

internal static class PageFile
{
    /// <summary>
    /// Replaces an earlier page, but no other kind of file: a slip of the finger must not cost a recording.
    /// </summary>
    public static void Write(string option, string path, string page)
    {
        bool hasContent = File.Exists(path) && new FileInfo(path).Length > 0;
        if (hasContent && File.ReadLines(path).First() != page[..page.IndexOf('\n')])
        {
            throw new InputException(
                $"{option} {path}: that file exists and is not an HTML page, so it is not overwritten."
            );
        }

        AtomicFile.Write(path, writer => writer.Write(page));
    }
}
