using System.Runtime.InteropServices;
using GapFlight.Archive.Runs;
using GapFlight.Cli.Studies;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Hal;
using GapFlight.Science;
using GapFlight.Science.Analysis;

namespace GapFlight.Cli.Flying;

/// <summary>Wires a rig, the flight program and the run folder together, and flies until the time is up or a signal comes.</summary>
internal sealed class FlightSession(RunRequest request, Terminal terminal) : IDisposable
{
    private readonly Stack<IDisposable> owned = new();
    private readonly RecordQueue records = new(8192);
    private readonly CommandQueue commands = new();
    private volatile bool stopAsked;

    public RunSummary Fly()
    {
        var plan = new RunPlan(request);
        OpenRig rig = Own(new OpenRig(plan.Profile, request.Realtime, plan.ClockStartS, plan.LastSample?.AngleRad ?? double.NaN));
        rig.RequireDevices();
        plan.Profile.Require(Instrument.CheckRates(plan.Settings, rig.Devices!.Accelerometer.RateHz));
        WarnOfOddities(plan, rig);
        foreach (PosixSignal signal in (ReadOnlySpan<PosixSignal>)[PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP])
            Own(PosixSignalRegistration.Create(signal, context => stopAsked = context.Cancel = true));

        RunFolder folder = Own(new RunFolder(request.Folder, request.Resume));
        RunFile file = OpenFile(folder, plan);
        TruthRecorder? truth = rig.Model is { } model ? new TruthRecorder(model, plan.Settings.Calibration, plan.Start.Grid, records) : null;
        var summary = new RunSummary(folder.Location, plan.Profile.Rig.Describe(), new RunningMean(SciencePipeline.Correlations(plan.Settings)), truth);
        var progress = new RunProgress(terminal, plan.Start.RecordFromS, request.DurationS, rig.FollowsRealTime);

        using var run = new RunReader(folder.Location);
        List<PeriodResult> earlier = [.. run.Periods()];
        List<FlightObserver> audience = [Own(new RunTables(folder, earlier, truth)), summary, progress];
        var archiver = new Archiver(file, plan.Settings.Loop.StoredHousekeepingS, audience);
        var pipeline = new SciencePipeline(plan.Settings, [archiver, .. audience], new ParameterFile(Path.Combine(folder.Location, "parameters.toml"), plan.Profile.Flight));
        if (plan.Start.GapS is not null)
            TakeUp(run, plan, earlier, pipeline, summary, archiver);

        IClock clock = rig.Devices!.Clock;
        double WallClockOffsetS() => rig.FollowsRealTime ? (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds - clock.NowS() : double.NaN;
        Downstream downstream = Own(new Downstream(records, pipeline, archiver, WallClockOffsetS, rig.FollowsRealTime));
        var instrument = new Instrument(rig.Devices!, plan.Settings, plan.Start, commands, truth ?? (IRecordSink)records, downstream)
        {
            RecordUntilS = plan.Start.RecordFromS + (request.DurationS ?? double.PositiveInfinity),
        };
        var loop = new ControlLoop(instrument, clock, plan.Settings.Loop.TickHz, [], downstream);

        Exception? crash = null;
        var control = new Thread(() => crash = Control(loop, instrument, rig, downstream)) { Name = "control" };
        downstream.Start();
        control.Start();
        progress.Show(control.Join);
        bool stored = downstream.Finish();
        progress.PrintLines();

        summary.FlownS = Math.Max(0, Math.Min(clock.NowS(), instrument.RecordUntilS) - plan.Start.RecordFromS);
        summary.Failure = (crash ?? downstream.Crash) is { } problem ? $"The run stopped on an internal fault, with the drive off. {problem.GetType().Name}: {problem.Message}"
            : !stored ? $"The end of the run could not be stored. {archiver.Problem}"
            : instrument.Executive.Mode == Mode.Safe && summary.LastFault is { } fault ? $"The run ended in safe mode, with the drive off. The last fault was: {fault}."
            : null;
        return summary;
    }

    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? item))
            item.Dispose();
    }

    /// <summary>Brings the means and the unfinished period to where the last process had them.</summary>
    private static void TakeUp(RunReader run, RunPlan plan, List<PeriodResult> earlier, SciencePipeline pipeline, RunSummary summary, Archiver archiver)
    {
        foreach (PeriodResult period in earlier)
        {
            pipeline.Mean.Add(period);
            summary.Mean.Add(period);
        }

        PeriodGrid grid = plan.Start.Grid;
        archiver.OnGrid(grid);

        // A period that was reported stays as it was, even one that a clean stop cut short.
        long next = Math.Max(grid.FirstIndex, earlier.Count == 0 ? 0 : earlier[^1].Index + 1);
        pipeline.Resume(new PeriodGrid(grid.StartOf(next), grid.PeriodS, next), run.Samples(grid.StartOf(next)));
    }

    private Exception? Control(ControlLoop loop, Instrument instrument, OpenRig rig, Downstream downstream)
    {
        try
        {
            while (!stopAsked && !instrument.RecordComplete && downstream.Crash is null)
            {
                loop.Step();
                if (!rig.FollowsRealTime)
                    downstream.WaitForRoom();
            }

            instrument.Shutdown();
            return null;
        }
        catch (Exception problem)
        {
            rig.Devices!.Drive.Stop();
            return problem;
        }
    }

    private RunFile OpenFile(RunFolder folder, RunPlan plan)
    {
        string profile = plan.Profile.ToToml();
        if (!folder.HasRun)
        {
            RunFile.Create(folder.DatabasePath, new Dictionary<string, string>
            {
                ["software_version"] = App.Version,
                ["seed"] = $"{plan.Profile.Rig.Seed}",
                ["profile"] = profile,
            });
        }

        RunFile file = Own(new RunFile(folder.DatabasePath));
        file.RecordStart(plan.Start.RecordFromS, DateTimeOffset.UtcNow, App.Version, profile);
        return file;
    }

    private void WarnOfOddities(RunPlan plan, OpenRig rig)
    {
        if (!plan.Settings.Sequence.BuildPattern().OnlyFlips)
            terminal.Warn(DesignStudy.OtherAnglesWarning);
        double endS = plan.Start.RecordFromS + (request.DurationS ?? double.PositiveInfinity);
        if (rig.Model?.Settings.SignalTable is { } table && endS > table.EndS + plan.Settings.Sequence.PeriodS)
            terminal.Warn($"sim.signal.file ends at {table.EndS} s, and its last value is held from there.");
        if (rig.Model?.Settings.NoiseRecording is { } noise && endS > noise.EndS - noise.StartS + plan.Settings.Sequence.PeriodS)
            terminal.Warn($"sim.accelerometer.noise_file lasts {noise.EndS - noise.StartS} s. From there the noise repeats, and means stop improving.");
    }

    private T Own<T>(T item)
        where T : IDisposable
    {
        owned.Push(item);
        return item;
    }
}
