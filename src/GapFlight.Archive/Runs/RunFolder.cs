using GapFlight.Science;

namespace GapFlight.Archive.Runs;

/// <summary>A run folder, held by this process alone.</summary>
internal sealed class RunFolder : IDisposable
{
    public const string PeriodsName = "periods.csv";
    public const string TruthName = "truth.csv";

    /// <summary>Ends the name under which another program's version of a table is kept.</summary>
    public const string ChangedSuffix = ".changed";

    private const string LockName = ".lock";

    private readonly ExclusiveLock owner;

    public RunFolder(string path, bool resume)
    {
        if (File.Exists(path))
            throw new InputException($"{path}: this is a file. {Setting.Folder} names a folder.");
        Location = path;
        string lockPath = Path.Combine(path, LockName);
        try
        {
            Directory.CreateDirectory(path);
            owner = new ExclusiveLock(lockPath, $"{path}: another process is writing this run.");
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // If the lock file exists, another process holds it, and the message says so already.
            // Advice is needed only where a run lies in a folder that cannot be written.
            HasRun = File.Exists(DatabasePath);
            if (File.Exists(lockPath) || !HasRun)
                throw;
            throw CannotWrite(problem);
        }

        HasRun = File.Exists(DatabasePath);
        if (Refusal(resume) is { } refusal)
        {
            owner.Dispose();
            throw new InputException($"{path}: {refusal}");
        }
    }

    public string Location { get; }

    /// <summary>Whether there was a run here already.</summary>
    public bool HasRun { get; }

    public string DatabasePath => Path.Combine(Location, RunSchema.FileName);

    public string PeriodsPath => Path.Combine(Location, PeriodsName);

    public string TruthPath => Path.Combine(Location, TruthName);

    /// <summary>The name of a file here that belongs with a run.db, if there is one.</summary>
    public static string? Remnant(string path)
    {
        string[] names = [PeriodsName, TruthName, RunSchema.FileName + "-wal"];
        return names.FirstOrDefault(name => File.Exists(Path.Combine(path, name)));
    }

    /// <summary>Whether a process is writing the run now.</summary>
    public static bool IsLive(string databasePath) =>
        ExclusiveLock.IsHeld(Path.Combine(Path.GetDirectoryName(Path.GetFullPath(databasePath))!, LockName));

    /// <summary>Gives a run that no process is writing another name beside its own, and returns that.</summary>
    public static string SetAside(string path, string suffix)
    {
        string given = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string folder = Directory.ResolveLinkTarget(given, returnFinalTarget: true)?.FullName ?? given;
        string aside = Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? folder + suffix : $"{folder}{suffix}-{n}")
            .First(name => !Path.Exists(name));
        using (new ExclusiveLock(Path.Combine(folder, LockName), $"{path}: another process is writing this run."))
            Directory.Move(folder, aside);
        Directory.CreateDirectory(folder);
        Inode.SyncFolderOf(folder);
        return aside;
    }

    /// <summary>Writes the header of truth.csv, and the rows that an earlier one has up to a period.</summary>
    public static void WriteTruth(string earlierPath, long lastPeriod, TextWriter writer)
    {
        string[] columns = ["period", "a_y", "a_z", "bias_y", "bias_z", "whole_a_y", "whole_a_z"];
        writer.Write(string.Join(',', columns) + "\n");
        PeriodRows.CopyRows(earlierPath, lastPeriod, columns.Length, writer);
    }

    /// <summary>Explains why a run cannot start or go on here.</summary>
    public IOException CannotWrite(Exception problem)
    {
        string elsewhere = HasRun
            ? $"Or go on elsewhere: `gapflight copy {Location} DIR`, then {Setting.Resume} with {Setting.Folder} DIR."
            : $"Or choose another {Setting.Folder}.";
        return new IOException(
            $"{Location}: the run cannot be written. Nothing has moved, and nothing stored is lost. "
                + $"{DiskTrouble.Cause(problem, Location)} {elsewhere}"
        );
    }

    public void Dispose() => owner.Dispose();

    private string? Refusal(bool resume)
    {
        if (HasRun)
        {
            const string Advice = $"Choose another {Setting.Folder}, or continue it with {Setting.Resume}.";
            return resume ? null : $"an earlier run is here, and is never overwritten. {Advice}";
        }

        return Remnant(Location) is { } part
            ? $"{part} of an earlier run is here, and is never overwritten, but run.db is missing. "
                + $"Choose another {Setting.Folder}, or bring run.db back and continue it with {Setting.Resume}."
            : null;
    }
}
