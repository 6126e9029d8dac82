using GapFlight.Archive.Runs;
using GapFlight.Cli.Flying;
using GapFlight.Cli.Profiles;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Science;

namespace GapFlight.Tests.Support;

/// <summary>The real flight program on one thread and a virtual clock, with the computer around it played by this class.</summary>
internal sealed class TestFlight : FlightObserver, IHostHealth, IRunStore, IParameterStore, IWatchdog, IDisposable
{
    private readonly RecordQueue records = new(4096);
    private readonly SciencePipeline pipeline;
    private readonly Archiver archiver;
    private readonly ControlLoop loop;
    private double nextFlushS;

    public TestFlight(string words, Func<Rig, Rig>? tamper = null, CommandQueue? commands = null, FlightObserver? other = null)
    {
        FlightObserver[] others = other is null ? [] : [other];
        Commands = commands ?? new CommandQueue();
        Profile = Rigs.Profile(words);
        FlightSettings settings = Profile.Flight;
        Rig = new OpenRig(Profile, realtime: false, -Instrument.LeadS(settings));
        var start = new RunStart(new PeriodGrid(0, settings.Sequence.PeriodS));
        Truth = new TruthRecorder(Model, settings.Calibration, start.Grid, records);
        archiver = new Archiver(this, 10, [this, .. others]);
        pipeline = new SciencePipeline(settings, [archiver, this, .. others], this);
        Instrument = new Instrument((tamper ?? (rig => rig))(Rig.RequireDevices()), settings, start, Commands, Truth, this);
        loop = new ControlLoop(Instrument, new BusyClock(this), settings.Loop.TickHz, [this], this);
    }

    public Profile Profile { get; }

    public OpenRig Rig { get; }

    public RigModel Model => Rig.Model!;

    public VirtualClock Clock => (VirtualClock)Rig.Clock;

    public double NowS => Clock.NowS();

    public Instrument Instrument { get; }

    public Mode Mode => Instrument.Executive.TopMode;

    public CommandQueue Commands { get; }

    public TruthRecorder Truth { get; }

    public List<PeriodResult> Periods { get; } = [];

    public List<FlightEvent> Events { get; } = [];

    public List<CommandReport> Reports { get; } = [];

    public List<Sample> StoredSamples { get; } = [];

    public Housekeeping Housekeeping { get; private set; }

    public StorageState Disk { get; set; }

    /// <summary>How late the loop wakes.</summary>
    public double LatenessS { get; set; }

    public bool DemodulatorRuns { get; set; } = true;

    public int Feeds { get; private set; }

    public double WallClockOffsetS { get; set; } = 1.8e9;

    public StorageState Storage => Disk == StorageState.Slow ? Disk : archiver.State;

    public long RecordDrops => records.Drops;

    public long ArchiveDrops => archiver.Drops;

    public long LinkDrops => 0;

    public long LinkRejects => 0;

    public void Step()
    {
        loop.Step();
        if (DemodulatorRuns)
            records.DrainTo(pipeline);
        if (NowS >= nextFlushS && Disk != StorageState.Slow)
        {
            nextFlushS = NowS + 1;
            archiver.Flush();
        }
    }

    public TestFlight RunTo(double timeS)
    {
        while (NowS < timeS)
            Step();
        return this;
    }

    public void Shutdown()
    {
        Instrument.Shutdown();
        records.DrainTo(pipeline);
    }

    /// <summary>Sends a command and flies until it has ended.</summary>
    public CommandReport Send(string text)
    {
        Assert.Null(CommandCatalog.Parse(text.Split(' '), out Command command));
        object token = new();
        Assert.True(Commands.TrySubmit(command with { Token = token }));
        for (double untilS = NowS + 600; NowS < untilS; Step())
        {
            if (
                Reports.FindLast(report => report.Command.Token == token) is
                { Command.Token: not null, Stage: not CommandStage.Accepted } ended
            )
            {
                return ended;
            }
        }

        throw new TimeoutException($"{text} did not end.");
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

    public void Write(RunBatch batch)
    {
        if (Disk != StorageState.Working)
            throw new StorageException("The test's disk refuses.", Disk == StorageState.Full);
        StoredSamples.AddRange(batch.Samples);
    }

    public void Remember(ParameterId id, double value) => Assert.True(double.IsFinite(value));

    public bool TrySave() => Disk == StorageState.Working;

    public void Feed() => Feeds++;

    public void Dispose() => Rig.Dispose();

    private sealed class BusyClock(TestFlight flight) : IClock
    {
        public long NowNs => flight.Clock.NowNs;

        public void SleepUntil(long deadlineNs) => flight.Clock.SleepUntil(deadlineNs + Nanoseconds.FromSeconds(flight.LatenessS));
    }
}
