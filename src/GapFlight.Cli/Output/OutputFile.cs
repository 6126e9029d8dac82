using GapFlight.Archive.Runs;
using GapFlight.Host.Latching;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Cli.Output;

internal static class OutputFile
{
    private static readonly string[] PartsOfRun =
    [
        RunFolder.PeriodsName,
        RunFolder.TruthName,
        Notebook.FileName,
        LatchPlaces.NameInRun,
        "parameters.toml",
        ".lock",
    ];

    // SQLite keeps these beside a database, and what they hold is part of it.
    private static readonly string[] DatabaseEndings = ["", "-wal", "-shm", "-journal"];

    /// <summary>Refuses an output file that is one of the inputs, or belongs to a run.</summary>
    public static void RefuseToOverwrite(string option, string outPath, params IEnumerable<string?> inputs)
    {
        // Writing replaces a link and not what it leads to, so both names count.
        string full = Path.GetFullPath(outPath);
        string[] names = [RealPath(full), Path.Combine(RealPath(Path.Combine(full, "..")), Path.GetFileName(full))];
        if (names.Any(IsPartOfRun) || inputs.OfType<string>().Any(input => IsInput(names[0], input)))
            throw new InputException($"{option} {outPath}: that would overwrite the input or part of a run.");
    }

    private static bool IsInput(string path, string input)
    {
        string source = RealPath(input == TextInput.StandardInput ? "/dev/stdin" : input);
        bool isDevice = Path.GetDirectoryName(path) is "/dev" or "/dev/pts";
        return !isDevice && DatabaseEndings.Any(ending => path == source + ending);
    }

    /// <summary>Follows links, also those among the folders.</summary>
    private static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
            return full;
        var file = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(true)!.FullName);
    }

    private static bool IsPartOfRun(string path)
    {
        string name = Path.GetFileName(path);
        bool liesInRun = File.Exists(Path.Combine(path, "..", RunSchema.FileName));
        bool isDatabase = DatabaseEndings.Any(ending => name == RunSchema.FileName + ending);
        bool holdsLatches = name.EndsWith("." + LatchPlaces.NameInRun, StringComparison.Ordinal);
        return isDatabase || holdsLatches || (liesInRun && PartsOfRun.Contains(name));
    }
}
