using GapFlight.Archive.Runs;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Cli.Flying;

/// <summary>A run folder open for writing: new, or taken up where the last process left it.</summary>
internal sealed class RunRecording : IDisposable
{
    private readonly RunFolder folder;
    private readonly RunPlan plan;
    private readonly RunFile file;
    private readonly RunTables tables;
    private readonly List<PeriodResult> earlier;

    public RunRecording(RunFolder folder, RunPlan plan, TruthRecorder? truth)
    {
        (this.folder, this.plan) = (folder, plan);
        string profile = plan.Profile.ToToml();
        if (!folder.HasRun)
        {
            RunFile.Create(
                folder.DatabasePath,
                new Dictionary<string, string>
                {
                    ["software_version"] = App.Version,
                    ["seed"] = $"{plan.Profile.Rig.Seed}",
                    ["profile"] = profile,
                }
            );
        }

        file = new RunFile(folder.DatabasePath);
        file.RecordStart(plan.Start.RecordFromS, DateTimeOffset.UtcNow, App.Version, profile);
        using var run = new RunReader(folder.Location);
        earlier = [.. run.Periods()];
        tables = new RunTables(folder, earlier, truth);
    }

    /// <summary>Puts the demodulator and the archive in front of the audience.</summary>
    public (SciencePipeline Pipeline, Archiver Archiver) Connect(IReadOnlyList<FlightObserver> audience)
    {
        var archiver = new Archiver(file, plan.Settings.Loop.StoredHousekeepingS, [tables, .. audience]);
        var pipeline = new SciencePipeline(
            plan.Settings,
            [archiver, .. audience],
            new ParameterFile(plan.ParameterPath, plan.Profile.Flight)
        );
        if (plan.Start.GapS is null)
            return (pipeline, archiver);

        // A period that was reported stays as it was, even one that a clean stop cut short.
        using var run = new RunReader(folder.Location);
        PeriodGrid grid = plan.Start.Grid;
        long next = Math.Max(grid.FirstIndex, earlier.Count == 0 ? 0 : earlier[^1].Index + 1);
        archiver.OnGrid(grid);

        // The samples before the period tell how long its opening gap is, as they do when the run is demodulated again.
        pipeline.Resume(earlier, new PeriodGrid(grid.StartOf(next), grid.PeriodS, next), run.Samples(grid.StartOf(next - 1)));
        earlier.Clear();
        return (pipeline, archiver);
    }

    public void Dispose()
    {
        tables.Dispose();
        file.Dispose();
    }
}
