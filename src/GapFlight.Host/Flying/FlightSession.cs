using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Flight.Sequencing;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Host.Latching;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Link;
using GapFlight.Science;
using GapFlight.Web.Live;

namespace GapFlight.Host.Flying;

/// <summary>
/// Wires a rig, the flight program, the run folder, the link and the console together, and flies until the time is up
/// or a signal comes.
/// </summary>
internal sealed class FlightSession(RunRequest request, Terminal terminal) : IDisposable
{
    private const double FreeRunningDurationS = 3 * 3600;

    private readonly Stack<IDisposable> owned = new();
    private readonly RecordQueue records = new(4096);
    private readonly CommandQueue commands = new();
    private readonly List<FlightObserver> audience = [];

    /// <summary>
    /// Everything that can refuse comes before the run file is made, and that comes before anything moves.
    /// </summary>
    /// <param name="watch">
    /// Shows the progress until its second argument, given milliseconds to wait, says that the run has ended.
    /// </param>
    public RunSummary Fly(Action<RunProgress, Func<int, bool>> watch)
    {
        CancellationToken stop = Own(new StopSignals()).Token;
        var plan = new RunPlan(request);
        RefuseSpeedOnRealClock(plan);
        CommandFile? script = ReadScript(plan);
        var places = new LatchPlaces(plan.Profile.Rig, request.Folder);
        OpenRig rig = Own(new OpenRig(plan.Profile, request.Realtime, plan.ClockStartS, StageAsLeft.Of(plan, places)));
        RequireFitToMove(plan, rig);
        RunFolder folder = Own(new RunFolder(request.Folder, request.Resume));
        bool paced = rig.FollowsRealTime || request.Speed is not null;
        double? durationS = request.DurationS ?? (paced ? null : FreeRunningDurationS);
        var latches = new SessionLatches(places, plan, request);
        RefuseHeldTumble(latches.AtStart);
        WarnOfOddities(plan, rig, durationS);
        foreach (string warning in new[] { places.Warning, latches.Advice }.OfType<string>())
            terminal.Warn(warning);
        GroundLink? link = request.Link ? OpenLink(plan, latches.History) : null;
        if (request.Web)
            OpenConsole(plan);
        Watchdogs? watchdogs = OpenWatchdogs(plan.Profile, rig.FollowsRealTime);

        TruthRecorder? truth = TruthOf(plan, rig);
        var summary = new RunSummary(folder.Location, plan.Profile.Rig.Describe(), plan.Settings.StartMean(), truth);
        var progress = new RunProgress(plan.Start.RecordFromS, durationS, paced)
        {
            // The errors that a tumble is there to find stand far above the noise.
            Expected = request.TumbleNotice is null ? null : EventId.NoiseModelDisagrees,
        };
        RunRecording recording = Own(new RunRecording(folder, plan, truth));
        (SciencePipeline pipeline, Archiver archiver) = recording.Connect([.. audience, summary, progress]);
        if (link is not null)
            Own(link.ResendFrom(new LiveRun(folder.Location, archiver)));
        double WallClockOffsetS() => rig.FollowsRealTime ? UnixOffsetS(rig.Clock) : double.NaN;
        Downstream downstream = Own(
            new Downstream(records, pipeline, archiver, WallClockOffsetS, paced)
            {
                Link = link,
                Latches = Own(latches.Keep()),
            }
        );

        Instrument instrument = NewInstrument(plan, rig, latches.AtStart, truth, downstream, durationS);
        ControlThread control = NewControlThread(plan, rig, instrument, downstream, watchdogs, script);
        if (request.TumbleNotice is { } notice)
            terminal.Error.WriteLine(notice);
        bool stored = RunThreads(control, downstream, progress, watch, stop);

        Exception? crash = control.Crash ?? downstream.Crash;
        watchdogs?.DisarmOnClose = crash is null;
        summary.FlownS = Math.Max(0, Math.Min(rig.Clock.NowS(), instrument.RecordUntilS) - plan.Start.RecordFromS);
        summary.Timing = rig.FollowsRealTime ? instrument.Timing : null;
        summary.Failure = FailureOf(crash, stored, archiver, instrument);
        return summary;
    }

    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? item))
            item.Dispose();
    }

    private static double UnixOffsetS(IClock clock) =>
        (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds - clock.NowS();

    private static void RequireFitToMove(RunPlan plan, OpenRig rig)
    {
        Rig devices = rig.RequireDevices();
        if (StageChecks.ZeroIsUnset(plan.Profile))
        {
            string advice = StageChecks.ZeroAdvice(plan.Profile);
            throw plan.Profile.Error(StageChecks.ZeroKey(plan.Profile), $"{advice}. Nothing has moved.");
        }

        plan.Profile.Require(Instrument.CheckRates(plan.Settings, devices.Accelerometer.RateHz));
    }

    /// <summary>The worst thing that went wrong, or null.</summary>
    private static string? FailureOf(Exception? crash, bool stored, Archiver archiver, Instrument instrument)
    {
        if (crash is not null)
            return $"The run stopped on an internal fault, with the drive off. {crash.GetType().Name}: {crash.Message}";
        if (!stored)
        {
            return "The end of the run could not be stored. "
                + $"The drive is off, and all that was reported is safe. {archiver.Problem}";
        }

        if (instrument.Hold.Status is not { Fault: { } fault } safe)
            return null;
        return "The run ended in safe mode, with the drive off. "
            + $"The last fault was: {FaultTable.Rule(fault).Condition} ({Names.Of(fault)}). {safe.ExitText}.";
    }

    private void RefuseSpeedOnRealClock(RunPlan plan)
    {
        bool realClock = request.Realtime || plan.Profile.Rig.Hal == HalKind.Linux;
        if (realClock && request.Speed is not null)
        {
            throw new InputException(
                "--speed paces a virtual clock, so it goes neither with --realtime nor with a Linux rig."
            );
        }
    }

    /// <summary>A run may wait for a command. A tumble takes none, and would stand still to its end.</summary>
    private void RefuseHeldTumble(Latches atStart)
    {
        bool held = atStart.InSafeMode || atStart.Goal != Goal.Measure;
        if (request.TumbleNotice is not null && held)
        {
            throw new DeviceException(
                $"The stage may not move: {atStart.WhyHeld}. Once you have looked at the rig, add --recover."
            );
        }
    }

    private CommandFile? ReadScript(RunPlan plan) =>
        request.CommandFile is { } path ? new CommandFile(path, plan.Profile.Flight, plan.Start.RecordFromS) : null;

    /// <summary>Null unless a model knows what the devices should have measured.</summary>
    private TruthRecorder? TruthOf(RunPlan plan, OpenRig rig) =>
        rig.Model is { } model && !plan.Profile.HasOwnDevices
            ? new TruthRecorder(model, plan.Settings.Calibration, plan.Start.Grid, records)
            : null;

    private Instrument NewInstrument(
        RunPlan plan,
        OpenRig rig,
        Latches atStart,
        TruthRecorder? truth,
        Downstream downstream,
        double? durationS
    )
    {
        IRecordSink sink = truth ?? (IRecordSink)records;
        return new(rig.Devices!, plan.Settings, plan.Start, atStart, downstream.Latches, commands, sink, downstream)
        {
            RecordUntilS = plan.Start.RecordFromS + (durationS ?? double.PositiveInfinity),
        };
    }

    private ControlThread NewControlThread(
        RunPlan plan,
        OpenRig rig,
        Instrument instrument,
        Downstream downstream,
        Watchdogs? watchdogs,
        CommandFile? script
    )
    {
        IWatchdog[] fed = watchdogs is null ? [] : [watchdogs];
        var loop = new ControlLoop(instrument, rig.Clock, plan.Settings.Loop.TickHz, fed, downstream);
        return new ControlThread(loop, instrument, rig, downstream, commands, downstream.Latches)
        {
            Realtime = plan.Profile.Realtime,
            Script = script,
            Speed = request.Speed,
        };
    }

    /// <summary>Returns when the run has ended, and says whether all of it reached the disk.</summary>
    private bool RunThreads(
        ControlThread control,
        Downstream downstream,
        RunProgress progress,
        Action<RunProgress, Func<int, bool>> watch,
        CancellationToken stop
    )
    {
        downstream.Start();
        watch(progress, control.Start(progress.Warn, stop).Join);
        progress.TakeLines(terminal.Error.WriteLine);
        bool stored = downstream.Finish();
        progress.TakeLines(terminal.Error.WriteLine);
        if (control.Script is { Left: > 0 } script)
            terminal.Warn($"The run ended before the last {script.Left} line(s) of {request.CommandFile}.");
        return stored;
    }

    private GroundLink OpenLink(RunPlan plan, CommandHistory history)
    {
        GroundLink link = Own(new GroundLink(plan.Profile.Link, commands, history, TimeProvider.System));
        audience.Add(link);
        terminal.Error.WriteLine(
            $"Telemetry goes to udp://{link.TelemetryAddress}, and commands are taken on udp://{link.CommandAddress}"
        );
        return link;
    }

    private void OpenConsole(RunPlan plan)
    {
        (ConsoleState state, ConsoleServer server) = ConsoleSetup.Open(plan, request.Folder, commands);
        audience.Add(state);
        terminal.Error.WriteLine($"The console is at {Own(server).Url}");
    }

    private Watchdogs? OpenWatchdogs(Profile profile, bool realtime)
    {
        string? systemd = Environment.GetEnvironmentVariable("NOTIFY_SOCKET");
        string hardware = realtime ? profile.Realtime.WatchdogFile : "";
        if (string.IsNullOrEmpty(systemd) && hardware.Length == 0)
            return null;
        Watchdogs watchdogs = Own(new Watchdogs(systemd, hardware) { DisarmOnClose = true });
        Own(new BackgroundThreads([watchdogs], new MonotonicClock(0), () => { }));
        return watchdogs;
    }

    private void WarnOfOddities(RunPlan plan, OpenRig rig, double? durationS)
    {
        if (!plan.Settings.Sequence.BuildPattern().OnlyFlips && request.TumbleNotice is null)
            terminal.Warn(FlightPlan.OtherAnglesWarning);
        if (plan.Loss is { } loss)
            terminal.Warn(loss.Text);
        if (File.Exists(plan.ParameterPath))
            terminal.Error.WriteLine($"The parameters saved in {plan.ParameterPath} override the profile.");
        foreach (Finding finding in rig.Findings.Where(finding => !finding.Good))
            terminal.Warn($"{finding.Device}: {finding.Text}.");

        double periodS = plan.Settings.Sequence.PeriodS;
        double lastPeriodS = plan.Start.RecordFromS + (durationS ?? double.PositiveInfinity) - periodS;
        if (rig.Model?.Settings.SignalTable is { } table && (lastPeriodS > table.EndS || table.StartS > periodS))
        {
            terminal.Warn(
                $"sim.signal.file covers run times from {table.StartS} to {table.EndS} s. "
                    + "Outside them its end values are held."
            );
        }

        if (rig.Model?.Settings.NoiseRecording is { } noise && lastPeriodS > noise.EndS - noise.StartS)
        {
            terminal.Warn(
                $"sim.accelerometer.noise_file lasts {noise.EndS - noise.StartS} s. "
                    + "From there the noise repeats, and means stop improving."
            );
        }
    }

    private T Own<T>(T item)
        where T : IDisposable
    {
        owned.Push(item);
        return item;
    }
}
