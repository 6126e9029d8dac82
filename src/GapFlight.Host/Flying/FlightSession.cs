using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Host.Workers;
using GapFlight.Link;

namespace GapFlight.Host.Flying;

/// <summary>One of the caller's subscribers, such as a console or an adviser. All of them are optional.</summary>
/// <param name="Chore">More work for each of its rounds.</param>
internal sealed record Subscriber(WorkerId Id, FlightObserver Observer, Action? Chore = null);

/// <summary>
/// Wires a rig, the flight program, the run folder, the link and the caller's subscribers together, and flies until the
/// time is up, a signal comes or an essential worker fails.
/// </summary>
/// <param name="tell">Takes a line for the log, and must not wait.</param>
internal sealed class FlightSession(Preflight ready, Action<string> tell) : IDisposable
{
    // How soon a dead worker is noticed, and the drive stopped.
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);

    private readonly MonotonicClock realClock = new(0);
    private GroundLink? link;
    private Watchdogs? watchdogs;

    public CommandQueue Commands { get; } = new();

    public RecordBus Bus { get; } = new(ready.Rig.Clock);

    private RunPlan Plan => ready.Plan;

    /// <summary>
    /// Everything that can refuse comes before the run file is made, and that comes before anything moves.
    /// </summary>
    /// <param name="tally">Hears of samples and stored periods from the archive itself, so it misses none.</param>
    public FlightOutcome Fly(FlightObserver tally, IEnumerable<Subscriber> subscribers, CancellationToken stop)
    {
        OpenLink();
        OpenWatchdogs();
        var recording = new RunRecording(ready, Bus);
        Archiver archiver = NewArchiver(recording, tally);
        var stores = new Stores(
            archiver,
            ready.Latches.Keep(),
            Plan.SavedParameters.Keep(Plan.Profile),
            ready.Schedule.File.Keep()
        );
        var crew = new Crew(realClock, Bus);
        var downstream = new Downstream(crew, Bus, Plan.Settings, stores)
        {
            Link = link,
            Restarts = (recording.Restarts, ready.Latches.RestartCause),
            WallClock = ready.HasDates ? ready.DateOffsetS : null,
            Calendar = ready.DateOffsetS,
            Watched = ready.IsPaced,
        };
        foreach ((WorkerId id, FlightObserver observer, Action? chore) in subscribers)
            downstream.Subscribe(id, observer, chore);
        EnlistLink(crew, downstream, archiver, recording);
        recording.Resume(downstream, archiver);
        foreach ((EventId id, double value, string? detail) in Plan.Notices)
            Bus.Raise(id, value, detail);
        if (ready.Schedule.Loss is { } loss)
            Bus.Raise(EventId.ScheduleLost, detail: loss);

        Instrument instrument = NewInstrument(downstream);
        ControlWork control = EnlistControl(crew, downstream, instrument);
        Supervise(crew, control, stop);
        watchdogs?.DisarmOnClose = crew.Dead is null && crew.Hung is null;
        double untilS = Math.Min(ready.Rig.Clock.NowS(), instrument.RecordUntilS);
        return new FlightOutcome(
            Math.Max(0, untilS - Plan.Start.RecordFromS),
            ready.Rig.FollowsRealTime ? instrument.Timing : null,
            FlightOutcome.FailureOf(crew, control.HasStoppedDrive, archiver, instrument.Hold.Status)
        )
        {
            LinesLeft = instrument.Schedule.Timetable.Entries.Count(CommandFile.Holds),
            CollectorOverruns = control.Collector?.Overruns ?? 0,
        };
    }

    public void Dispose()
    {
        link?.Dispose();
        watchdogs?.Dispose();
    }

    private void OpenLink()
    {
        if (!ready.Request.Link)
            return;
        link = new GroundLink(Plan.Profile.Link, Commands, ready.Latches.History, TimeProvider.System);
        link.Uplink.Listening = address =>
            tell($"Telemetry goes to udp://{link.TelemetryAddress}, and commands are taken on udp://{address}");

        // With nobody there to choose another port, the uplink's worker keeps trying this one.
        if (!ready.Request.Unattended)
            link.Uplink.Listen();
    }

    private void OpenWatchdogs()
    {
        string hardware = ready.Rig.FollowsRealTime ? Plan.Profile.Realtime.WatchdogFile : "";
        if (Watchdogs.SystemdSocket is not null || hardware.Length > 0)
            watchdogs = new Watchdogs(Watchdogs.SystemdSocket, hardware) { DisarmOnClose = true };
    }

    private Archiver NewArchiver(RunRecording recording, FlightObserver tally)
    {
        LoopSettings loop = Plan.Settings.Loop;
        var schedule = new SyncSchedule(ready.Rig.Clock.NowS, realClock.NowS, loop.SampleSyncS, ready.IsPaced);
        return new Archiver(recording, loop.StoredHousekeepingS, schedule, Bus)
        {
            Outage = Plan.Start.Outage,
            Extent = recording.StoredBefore,
            Tally = tally,
        };
    }

    private void EnlistLink(Crew crew, Downstream downstream, Archiver archiver, RunRecording recording)
    {
        if (link is null)
            return;
        var run = new LiveRun(ready.Folder.Location, archiver, recording.Began);
        Resender resender = link.ResendFrom(run, realClock);
        downstream.Subscribe(WorkerId.Downlink, link);
        crew.Add(new Worker(WorkerId.Uplink, link.Uplink.Receive));
        crew.Add(new Worker(WorkerId.Resender, resender.SendNext) { Finish = resender.Close });
    }

    private Instrument NewInstrument(Downstream downstream)
    {
        IRecordSink sink = ready.Truth?.Before(Bus) ?? Bus;
        Rig devices = ready.Rig.Devices!;
        Latches latches = ready.Latches.AtStart;
        RunStart start = Plan.Start with { Timetable = ready.Schedule.AtStart };
        return new(devices, Plan.Settings, start, latches, downstream.Keepers, Commands, sink, downstream)
        {
            RecordUntilS = Plan.Start.RecordFromS + (ready.DurationS ?? double.PositiveInfinity),
        };
    }

    private ControlWork EnlistControl(Crew crew, Downstream downstream, Instrument instrument)
    {
        IClock clock = ready.Rig.Clock;
        IWatchdog[] fed = watchdogs is null ? [] : [watchdogs];
        Collector? collector = ready.Rig.FollowsRealTime ? new Collector() : null;
        var loop = new ControlLoop(instrument, clock, Plan.Settings.Loop.TickHz, fed, downstream);
        var control = new ControlWork(loop, instrument, downstream, crew)
        {
            Pace = ready.Rig.FollowsRealTime ? null : new VirtualPace(clock, ready.Request.Speed, downstream, Commands),
            Collector = collector,
        };
        if (watchdogs is not null)
            crew.Add(TimedWork.WorkerFor(WorkerId.Watchdog, watchdogs, realClock));

        // A virtual clock never sleeps, and at real-time priority it would starve the machine.
        void Favour() => RealtimeThread.Prepare(Plan.Profile.Realtime).ForEach(text => tell($"warning: {text}"));
        crew.Add(control.NewWorker(ready.Rig.FollowsRealTime ? Favour : null));
        return control;
    }

    private void Supervise(Crew crew, ControlWork control, CancellationToken stop)
    {
        foreach (Worker worker in crew.Workers.Where(w => control.Pace is null || !VirtualPace.KeepsStep(w.Id)))
            worker.Start();
        foreach (Worker driver in ready.Rig.Workers)
            crew.Add(driver);
        bool IsOver() => stop.IsCancellationRequested || control.Recorded.Wait(LookEvery, CancellationToken.None);
        while (crew.Dead is null && !IsOver())
        {
            crew.Look();
            ready.Latches.NoteEnding(crew.Ending(otherwise: RestartCause.Killed));
        }

        crew.End(() => ready.Latches.NoteEnding(crew.Ending(otherwise: RestartCause.Stopped)), stop);
    }
}
