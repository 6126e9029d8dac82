using System.Data.Common;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>
/// A run folder open for writing: new, or taken up where the last process left it. The archive's worker closes it.
/// </summary>
internal sealed class RunRecording : IRunStore
{
    private readonly RunFolder folder;
    private readonly RunPlan plan;
    private readonly RunFile file;
    private readonly RunTables tables;

    public RunRecording(Preflight ready, RecordBus bus)
    {
        folder = ready.Folder;
        plan = ready.Plan;
        string profile = plan.Profile.ToToml();
        DateTimeOffset now = DateTimeOffset.UtcNow;
        try
        {
            if (!folder.HasRun)
                Create(profile);
            using (var run = new RunReader(folder.Location))
            {
                StoredBefore = run.Extent;
                Restarts = run.Starts().Count;
                Began = run.Began ?? now;
            }

            tables = new RunTables(folder, StoredBefore.NextPeriod, ready.Truth, name =>
                bus.Raise(EventId.TableMended, detail: $"{name}. Work on a copy of it. {KeptAs(name)}")
            );
            file = new RunFile(folder.DatabasePath);
            file.RecordStart(plan.Start.RecordFromS, now, Software.Version, profile, ready.Latches.RestartCause);
        }
        catch (Exception problem) when (problem is DbException or IOException or UnauthorizedAccessException)
        {
            tables?.Dispose();
            file?.Dispose();
            throw folder.CannotWrite(problem);
        }

        file.Log.Held = bytes => bus.Raise(EventId.ReaderHoldsLog, bytes);
    }

    public StoredExtent StoredBefore { get; }

    /// <summary>How many processes wrote this run before.</summary>
    public int Restarts { get; }

    /// <summary>When the first of them was started.</summary>
    public DateTimeOffset Began { get; }

    /// <summary>Gives the subscribers what earlier processes stored, if any did.</summary>
    public void Resume(Downstream downstream, Archiver archiver)
    {
        if (plan.Start.Outage is not { } outage)
            return;
        using var run = new RunReader(folder.Location);
        foreach (PeriodResult period in run.Periods())
            downstream.Recall(period);
        archiver.OnGrid(outage.Grid);
        downstream.Science.Resume(run.Grids(), run.Samples, outage);
    }

    public void Write(RunBatch batch)
    {
        file.Write(batch);
        foreach (PeriodReport report in batch.Periods)
            tables.Add(report.Period);
        if (batch.Periods.Count > 0)
            tables.Mend();
    }

    public void Inspect()
    {
        file.RequireInPlace();
        tables.Mend();
    }

    public double FreeBytes()
    {
        try
        {
            return new DriveInfo(Path.GetFullPath(folder.Location)).AvailableFreeSpace;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return double.NaN;
        }
    }

    public void Dispose()
    {
        tables.Dispose();
        file.Dispose();
    }

    private static string KeptAs(string name) => $"What it held, if anything, is in {name}{RunFolder.ChangedSuffix}";

    private void Create(string profile) =>
        RunFile.Create(
            folder.DatabasePath,
            new Dictionary<string, string>
            {
                ["software_version"] = Software.Version,
                ["seed"] = $"{plan.Profile.Rig.Seed}",
                ["profile"] = profile,
            }
        );
}
