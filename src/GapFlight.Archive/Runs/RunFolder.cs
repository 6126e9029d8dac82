namespace GapFlight.Archive.Runs;

/// <summary>A run folder, held by this process alone.</summary>
internal sealed class RunFolder : IDisposable
{
    private readonly ExclusiveLock owner;

    public RunFolder(string path, bool resume)
    {
        if (File.Exists(path))
            throw new InputException($"{path}: this is a file. --out names a folder.");
        Directory.CreateDirectory(Location = path);
        owner = new ExclusiveLock(Path.Combine(path, ".lock"), $"{path}: another process is writing this run.");
        HasRun = File.Exists(DatabasePath);
        if (HasRun ? !resume : File.Exists(PeriodsPath) || File.Exists(TruthPath))
        {
            owner.Dispose();
            throw new InputException(
                $"{path}: an earlier run is here, and is never overwritten. Choose another --out, or continue it with --resume."
            );
        }
    }

    public string Location { get; }

    /// <summary>Whether there was a run here already.</summary>
    public bool HasRun { get; }

    public string DatabasePath => Path.Combine(Location, RunSchema.FileName);

    public string PeriodsPath => Path.Combine(Location, "periods.csv");

    public string TruthPath => Path.Combine(Location, "truth.csv");

    public void Dispose() => owner.Dispose();
}
