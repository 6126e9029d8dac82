using GapFlight.Archive.Runs;
using GapFlight.Cli;
using GapFlight.Cli.Run;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Host.Flying;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Host.Workers;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Tests.Support;

/// <summary>
/// The real flight program and its workers, taking turns on one thread and a virtual clock, with the disk played by
/// this class. Its process can be ended and started again, on the same physical rig.
/// </summary>
internal sealed class TestFlight : FlightObserver, IWatchdog, IDisposable
{
    /// <summary>The shipped service waits this long before it starts a failed process again.</summary>
    public const double ServiceRestartS = 5;

    private readonly Func<TestFlight, FlightObserver?> other;
    private readonly Func<Rig, Rig> tamper;
    private readonly HashSet<WorkerId> hung = [];
    private Downstream downstream = null!;
    private Worker[] workers = [];
    private RecordQueue own = null!;
    private ControlLoop loop = null!;
    private double shiftS;
    private double nextLookS;
    private double nextLatchWriteS = double.NegativeInfinity;

    public TestFlight(
        string words,
        Func<Rig, Rig>? tamper = null,
        CommandQueue? commands = null,
        FlightObserver? other = null,
        Func<TestFlight, FlightObserver>? eachProcess = null
    )
    {
        this.other = flight => eachProcess?.Invoke(flight) ?? other;
        this.tamper = tamper ?? (rig => rig);
        Commands = commands ?? new CommandQueue();
        Profile = Rigs.Profile(words);
        FlightSettings settings = Profile.Flight;
        Rig = new OpenRig(Profile, realtime: false, -Instrument.LeadS(settings));
        var start = new RunStart(new PeriodGrid(0, settings.Sequence.PeriodS));
        Truth = new TruthRecorder(Model, settings.Calibration, start.Grid);
        Launch(Rig.RequireDevices(), settings, start);
    }

    public Profile Profile { get; }

    public OpenRig Rig { get; }

    public RigModel Model => Rig.Model!;

    public VirtualClock Clock => (VirtualClock)Rig.Clock;

    /// <summary>The model's time, which is also the first process's run time.</summary>
    public double NowS => Clock.NowS();

    public double RunTimeS => NowS + shiftS;

    public Instrument Instrument { get; private set; } = null!;

    public Mode Mode => Instrument.Executive.TopMode;

    public CommandQueue Commands { get; private set; }

    public CommandHistory History { get; private set; } = null!;

    public TruthRecorder Truth { get; }

    public TestDisk Stored { get; } = new();

    public List<PeriodResult> Periods { get; } = [];

    public List<FlightEvent> Events { get; } = [];

    public List<CommandReport> Reports { get; } = [];

    public List<Sample> StoredSamples => Stored.Samples;

    public Housekeeping Housekeeping { get; private set; }

    public StorageState Disk
    {
        get => Stored.State;
        set => Stored.State = value;
    }

    /// <summary>The longest that a working disk takes over the latches.</summary>
    public double LatchWriteS { get; set; }

    /// <summary>When the disk last had its chance to take the latches.</summary>
    public double LatchesWrittenS { get; private set; } = double.NegativeInfinity;

    /// <summary>How late the loop wakes.</summary>
    public double LatenessS { get; set; }

    public Archiver Archiver { get; private set; } = null!;

    public double UnixS => RunTimeS + WallClockOffsetS;

    public Crew Crew { get; private set; } = null!;

    /// <summary>Standard error.</summary>
    public TestLog Log { get; } = new();

    public int Feeds { get; private set; }

    public double WallClockOffsetS { get; set; } = 1.8e9;

    public void Step()
    {
        double nowS = NowS;
        bool latchesDue = nowS >= nextLatchWriteS;
        foreach (Worker worker in workers)
        {
            bool waitsForDisk = worker.Id == WorkerId.Archive || IsKeeper(worker.Id);
            bool stuck = (hung.Count > 0 && hung.Contains(worker.Id)) || (waitsForDisk && Disk == StorageState.Slow);
            if (!stuck && (latchesDue || worker.Id != WorkerId.Latches))
                worker.Turn();
        }

        // Time passes in the control worker's sleep, so it must be made to pass without it.
        if (NowS == nowS && (hung.Contains(WorkerId.Control) || workers[0].IsDead))
            Clock.Sleep(0.05);
        if (latchesDue)
        {
            nextLatchWriteS = NowS + LatchWriteS;
            bool written = Stored.TakesLatches && !hung.Contains(WorkerId.Latches) && Crew.Dead is null;
            LatchesWrittenS = written ? NowS : LatchesWrittenS;
        }

        if (NowS >= nextLookS)
        {
            nextLookS = NowS + 0.1;
            Crew.Look();
        }

        own.Drain();
    }

    /// <summary>The worker does no more rounds, until it is released or the process ends.</summary>
    public void Hang(WorkerId id) => hung.Add(WorkerOf(id).Id);

    public void Release(WorkerId id) => hung.Remove(id);

    public void Throw(WorkerId id) => WorkerOf(id).Attempt(() => throw new InvalidOperationException("Injected."));

    public TestFlight RunTo(double timeS)
    {
        while (NowS < timeS)
            Step();
        return this;
    }

    /// <summary>Ends the ticks, and lets every worker hear of that.</summary>
    public void Shutdown()
    {
        Instrument.Halt(cleanly: Crew.Dead is null);
        Each(worker => worker.Turn(), except: WorkerId.Control);
        Instrument.Close();
        Each(worker => worker.Turn(), except: WorkerId.Control);
    }

    /// <summary>Ends the process. A kill leaves the drive as it is, and loses all that is not on disk.</summary>
    public void End(bool killed)
    {
        if (!killed)
        {
            Shutdown();
            Each(worker => worker.Attempt(worker.Finish), except: WorkerId.Control);
            Clock.Sleep(0.2);
        }

        hung.Clear();
        Clock.EndBackgroundWork();
        Rig.Emulator?.Iio.CloseNode();
    }

    /// <summary>Starts a new process, which resumes the run as the product does.</summary>
    /// <param name="wallClockStepS">How far the wall clock was moved meanwhile.</param>
    public TestFlight Resume(double wallClockStepS = 0)
    {
        Rig devices = OpenDevicesAgain();
        FlightSettings settings = Stored.ParameterChanges.Aggregate(Profile.Flight, Apply);
        double unixS = RunTimeS + WallClockOffsetS + wallClockStepS;
        PeriodGrid grid = Stored.Grids.LastOrDefault(new PeriodGrid(0, settings.Sequence.PeriodS));
        double? lastSampleS = Stored.Samples is [.., var sample] ? sample.TimeS : null;
        (double, double)? lastClock = Stored.LastHousekeeping is { } last ? (last.TimeS, last.WallClockOffsetS) : null;
        Outage outage = ResumeClock
            .Of(lastClock, _ => null, lastSampleS ?? 0, unixS)
            .OutageOf(grid, lastSampleS, settings);

        shiftS = outage.ResumeS - Instrument.LeadS(settings) - NowS;
        WallClockOffsetS = unixS - RunTimeS;
        Commands = new CommandQueue();
        Truth.Post(new FlightRecord(outage.NextGrid));
        double gapS = outage.ResumeS - (lastSampleS ?? 0);
        var start = new RunStart(outage.NextGrid, outage.ResumeS, gapS, Profile.Flight, outage);
        Launch(ShiftedRig.By(Nanoseconds.FromSeconds(shiftS), devices), settings, start);
        return this;
    }

    /// <summary>Kills the process, and starts another as the service would.</summary>
    public TestFlight Crash()
    {
        End(killed: true);
        Clock.Sleep(ServiceRestartS);
        return Resume();
    }

    /// <summary>Sends a command and flies until it has ended.</summary>
    public CommandReport Send(string text)
    {
        Assert.Null(CommandCatalog.Parse(text.Split(' '), out Command command));
        return Send(command);
    }

    public CommandReport Send(Command command)
    {
        object token = new();
        Assert.True(Commands.TrySubmit(command with { Token = token }));
        for (double untilS = NowS + 600; NowS < untilS; Step())
        {
            CommandReport last = Reports.FindLast(report => report.Command.Token == token);
            if (last is { Command.Token: not null, Stage: not CommandStage.Accepted })
                return last;
        }

        throw new TimeoutException($"{command.Text} did not end.");
    }

    public void Inject(RigFault kind, double startS, double durationS = 1e9, double size = 0.005) =>
        Model.Faults.Add(
            new SimFaultSettings
            {
                Kind = kind,
                StartS = startS,
                DurationS = durationS,
                Size = size,
            }
        );

    public override void OnPeriodStored(PeriodReport report) => Periods.Add(report.Period);

    public override void OnEvent(in FlightEvent flightEvent) => Events.Add(flightEvent);

    public override void OnCommandReport(in CommandReport report) => Reports.Add(report);

    public override void OnHousekeeping(in Housekeeping housekeeping) => Housekeeping = housekeeping;

    public void Feed() => Feeds++;

    public void Dispose() => Rig.Dispose();

    private static bool IsKeeper(WorkerId id) => id is WorkerId.Latches or WorkerId.Parameters or WorkerId.Schedule;

    private static FlightSettings Apply(FlightSettings settings, FlightEvent change) =>
        Parameters.All.Single(parameter => parameter.Key == change.Detail).With(settings, change.Value);

    /// <summary>A worker that needs a socket or a real clock has an idle stand-in.</summary>
    private Worker WorkerOf(WorkerId id)
    {
        if (workers.All(worker => worker.Id != id))
            workers = [.. workers, Crew.Add(new Worker(id, () => { })).Worker];
        return workers.Single(worker => worker.Id == id);
    }

    private void Each(Action<Worker> act, WorkerId except)
    {
        foreach (Worker worker in workers.Where(worker => worker.Id != except && !hung.Contains(worker.Id)))
        {
            if (Disk != StorageState.Slow || !IsKeeper(worker.Id))
                act(worker);
        }

        own.Drain();
    }

    private void Launch(Rig devices, FlightSettings settings, RunStart start)
    {
        History = new CommandHistory(Clock);
        History.Restore(Stored.Commands);
        Stored.Latches = Stored.Latches.ForStart(settings.Sequence.Startup, sameRun: true);
        start = start with { Timetable = Stored.Timetable.After(Stored.Latches.ScheduleMark) };
        var bus = new RecordBus(devices.Clock);
        var schedule = new SyncSchedule(devices.Clock.NowS, Clock.NowS, settings.Loop.SampleSyncS, watched: true);
        var stores = new Stores(
            Archiver = new Archiver(Stored, 10, schedule, bus) { Outage = start.Outage },
            new(WorkerId.Latches, Stored.Latches, latches => Stored.Write(latches, History)) { Insists = true },
            new(WorkerId.Parameters, settings, _ => Stored.WriteParameters()),
            new(WorkerId.Schedule, Stored.Timetable, Stored.Write) { Insists = true }
        );
        Crew = new Crew(Clock, bus);
        downstream = new Downstream(Crew, bus, settings, stores) { WallClock = () => WallClockOffsetS, Watched = true };
        downstream.Subscribe(WorkerId.Terminal, new ProgressLog(new Terminal(TextWriter.Null, Log), 0, null, true));
        downstream.Subscribe(WorkerId.Adviser, new SystematicsAlarm(settings, start, bus));
        if (other(this) is { } observer)
            downstream.Subscribe(observer is GroundLink ? WorkerId.Downlink : WorkerId.Console, observer);
        own = bus.Subscribe(this);
        if (start.Outage is { } outage)
            TakeUp(outage, stores.Archiver);

        IRecordSink sink = Truth.Before(bus);
        Keepers keepers = downstream.Keepers;
        Instrument = new(tamper(devices), settings, start, Stored.Latches, keepers, Commands, sink, downstream);
        loop = new(Instrument, new BusyClock(devices.Clock, this), settings.Loop.TickHz, [this], downstream);
        Worker control = new ControlWork(loop, Instrument, downstream, Crew).NewWorker();
        workers = [control, .. Crew.Workers];
        Crew.Add(control);
    }

    private void TakeUp(Outage outage, Archiver archiver)
    {
        Stored.Periods.ForEach(downstream.Recall);
        archiver.OnGrid(outage.Grid);
        downstream.Science.Resume(Stored.Grids, fromS => [.. Stored.Samples.Where(s => s.TimeS >= fromS)], outage);
    }

    /// <summary>A process that finds a device missing exits, and the service tries again.</summary>
    private Rig OpenDevicesAgain()
    {
        Model.CatchUp();
        if (Rig.Emulator is null)
            return SimRig.On(Model);
        while (true)
        {
            var drivers = new DriverRig(Profile.Bench, Rig.Emulator, Clock);
            Clock.Run(drivers.BackgroundWork);
            if (drivers.BringUp().All(finding => finding.Good))
                return drivers.Devices!;
            Clock.EndBackgroundWork();
            Rig.Emulator.Iio.CloseNode();
            Clock.Sleep(ServiceRestartS);
        }
    }

    private sealed class BusyClock(IClock clock, TestFlight flight) : IClock
    {
        public long NowNs => clock.NowNs;

        public void SleepUntil(long deadlineNs) =>
            clock.SleepUntil(deadlineNs + Nanoseconds.FromSeconds(flight.LatenessS));
    }
}
