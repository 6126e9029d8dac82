using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Science;

namespace GapFlight.Flight;

/// <summary>Where a process takes up a run: at its beginning, or after a gap.</summary>
/// <param name="GapS">How long the run had been silent, if it is resumed.</param>
/// <param name="Next">Settings whose parameters take over at the next period boundary.</param>
internal readonly record struct RunStart(
    PeriodGrid Grid,
    double RecordFromS = 0,
    double? GapS = null,
    FlightSettings? Next = null,
    Outage? Outage = null
)
{
    /// <summary>What earlier processes left in the schedule, and the lines of a command file.</summary>
    public Timetable? Timetable { get; init; }
}

/// <summary>The flight program. One thread owns it and calls <see cref="Tick"/>.</summary>
internal sealed class Instrument
{
    // Self-test and opening the lock take about this long.
    private const double StartUpS = 0.8;

    // The first sample is centred half a step into the record, which at 1 Hz spares the lead nearly half a second.
    private const double FirstCentreS = 0.4;

    private readonly IRecordSink sink;
    private readonly IHostHealth host;
    private readonly CommandQueue commands;
    private readonly EventLog events;
    private readonly AngleTracker angle;
    private readonly Sampler sampler;
    private readonly Sequencer sequencer;
    private readonly Monitors monitors;
    private readonly Dispatcher dispatcher;
    private readonly Odometer odometer;
    private readonly Latcher latcher;
    private FlightSettings settings;
    private double nowS;
    private double nextHousekeepingS;
    private double nextRefillS;
    private long period;
    private bool afterGap;

    // Whether values that wait are to end the period under way, and not wait for its end.
    private bool beginsAfresh;

    /// <param name="latches">From <see cref="Latches.ForStart"/>, and on disk already.</param>
    public Instrument(
        Rig rig,
        FlightSettings settings,
        RunStart start,
        Latches latches,
        Keepers keepers,
        CommandQueue commands,
        IRecordSink sink,
        IHostHealth host
    )
    {
        this.settings = settings;
        this.commands = commands;
        this.sink = sink;
        this.host = host;
        events = new EventLog(sink);
        angle = new AngleTracker(rig.Encoder, settings, latches.BeforeJump);
        sampler = new Sampler(rig, settings, start.RecordFromS);
        sequencer = new Sequencer(settings, start.Grid);
        Executive = new Executive(rig, settings, angle, sampler, sequencer, events, latches);
        Hold = new SafeHold(settings.Health, Executive, events);
        Protection = new FaultProtection(rig, Executive, Hold, sampler, events);
        monitors = new Monitors(rig, settings, Executive, angle, sampler, Protection);
        odometer = new Odometer(latches.Wear, Executive.Servo, settings.Stage.RatedTurns, events);
        Schedule = new Schedule(start.Timetable ?? Timetable.Empty, latches.ScheduleMark, host);
        latcher = new(latches, keepers.Latches, Executive, Hold, Protection, Schedule, angle, odometer, events);
        var answers = new Answers(latcher, keepers, events, sink);
        dispatcher = new(commands, Schedule, start.Next ?? settings, Executive, angle, Protection, latcher, answers);

        nowS = rig.Clock.NowS();
        nextHousekeepingS = nowS;
        nextRefillS = nowS;
        period = start.Grid.IndexAt(start.RecordFromS);
        afterGap = start.GapS is not null;

        // A restart has spoilt its period. The rest of that is not waited for if two new ones take less.
        beginsAfresh = start.Grid.StartOf(period + 1) - start.RecordFromS > 2 * start.Next?.Sequence.PeriodS;
        if (start.GapS is { } gapS)
            events.Raise(EventId.RunResumed, nowS, gapS, detail: start.Outage?.Describe());
        if (start.Outage is not { KeepsRows: true })
            sink.Post(new FlightRecord(start.Grid));
    }

    public Executive Executive { get; }

    public FaultProtection Protection { get; }

    public SafeHold Hold { get; }

    public Schedule Schedule { get; }

    public LoopTiming Timing { get; } = new();

    /// <summary>Samples from this time on are not recorded.</summary>
    public double RecordUntilS { get; set; } = double.PositiveInfinity;

    public bool RecordComplete => sampler.NextCentreS >= RecordUntilS;

    /// <summary>
    /// How long before the first sample the clock must start: self-test, the lock, and half the filter.
    /// </summary>
    public static double LeadS(FlightSettings settings) =>
        Math.Ceiling(StartUpS + Decimator.GuardS(settings.Accelerometer.SampleRateHz) - FirstCentreS);

    /// <summary>Says why this rig cannot supply the settings' sample rate, if it cannot.</summary>
    public static PlanProblem? CheckRates(FlightSettings settings, double readingRateHz)
    {
        double slowestHz = Math.Min(readingRateHz / 2, settings.Loop.TickHz);
        return settings.Accelerometer.SampleRateHz <= slowestHz
            ? null
            : new PlanProblem(
                "accelerometer.sample_rate_hz",
                $"With {readingRateHz:G4} readings and {settings.Loop.TickHz} ticks a second, "
                    + $"the sample rate can be at most {slowestHz:G4} Hz."
            );
    }

    public void Tick(double timeS)
    {
        nowS = timeS;
        Executive.Sense(nowS);
        sampler.Read(nowS, angle.Fresh ? angle.AngleRad : double.NaN, angle.ReadingS);

        Protection.BeginTick(nowS);
        if (Executive.Mode == Mode.Boot)
            latcher.Restore(nowS);
        monitors.CheckAll(nowS, Timing.Overran, host);
        dispatcher.Tick(nowS);
        beginsAfresh |= dispatcher.HasStarted && Parameters.Differ(dispatcher.Staged, settings);
        Executive.Act(Protection.Healthy);
        monitors.CheckMove();
        Protection.EndTick();
        odometer.Watch(nowS);
        latcher.Watch(nowS);

        while (!RecordComplete && sampler.TryFinish(nowS, out Sample sample))
            Record(sample);
        if (nowS >= nextRefillS)
        {
            nextRefillS = nowS + EventLog.RefillS;
            events.Refill();
        }

        if (nowS >= nextHousekeepingS)
        {
            nextHousekeepingS = Housekeeping.NextDueS(nowS, settings.Loop.HousekeepingS);
            ReportHousekeeping();
        }
    }

    /// <summary>Stops the stage after the last tick, and offers the last latches.</summary>
    /// <param name="cleanly">Whether the process was asked to end, and did not fail.</param>
    public void Halt(bool cleanly)
    {
        Executive.Stop();
        latcher.Close(cleanly);
    }

    /// <summary>Answers every open command, and reports the end. Give the keepers their time first.</summary>
    /// <param name="caveat">What to add to "the drive is off".</param>
    public void Close(string? caveat = null)
    {
        dispatcher.Close();
        events.Refill();
        ReportHousekeeping();
        events.Raise(EventId.RunEnded, nowS, detail: caveat);
    }

    private void Record(Sample sample)
    {
        if (!ReferenceEquals(dispatcher.Staged, settings))
            ApplyParametersIfDue(sample.TimeS);
        period = sequencer.Grid.IndexAt(sample.TimeS);
        if (!Executive.Records)
            return;

        if (afterGap)
        {
            sample = sample with { Status = SampleStatus.AfterGap };
            afterGap = false;
        }
        else if (sample.Status is not (SampleStatus.Faulty or SampleStatus.Retried) && IsMaskedByPlan(sample.TimeS))
        {
            sample = sample with { Status = SampleStatus.Masked };
        }

        sink.Post(new FlightRecord(sample));
    }

    private bool IsMaskedByPlan(double timeS) =>
        settings.Sequence.Mask == MaskKind.Planned && !sequencer.InPlannedDwell(timeS);

    private void ApplyParametersIfDue(double sampleS)
    {
        long index = sequencer.Grid.IndexAt(sampleS);
        double boundaryS = sequencer.Grid.StartOf(index);
        double stepS = 1 / settings.Accelerometer.SampleRateHz;
        if (index > period || (beginsAfresh && sampleS - boundaryS < stepS))
            ApplyParameters(index, boundaryS);
        else if (beginsAfresh && !afterGap)
            ApplyParameters(index + 1, sampleS - (stepS / 2));
    }

    private void ApplyParameters(long fromPeriod, double fromS)
    {
        FlightSettings before = settings;
        settings = dispatcher.Staged;
        beginsAfresh = false;
        sequencer.Change(settings.Sequence, fromPeriod, fromS);
        Executive.SettleS = settings.Stage.SettleS;
        Executive.Servo.ToleranceRad = settings.Stage.ToleranceRad;
        sink.Post(new FlightRecord(sequencer.Grid));
        foreach (Parameter parameter in Parameters.All)
        {
            double value = parameter.Get(settings);
            if (value == parameter.Get(before))
                continue;

            events.Tell(new(EventId.ParameterApplied, sequencer.Grid.StartS, value, Detail: parameter.Key));
        }
    }

    private void ReportHousekeeping()
    {
        var housekeeping = new Housekeeping
        {
            TimeS = nowS,
            Mode = Executive.Mode,
            Faults = Protection.Faults,
            Masked = Protection.Masked,
            Schedule = Schedule.Listing,
            Recoveries = Hold.Recoveries,
            Safe = Hold.Status,
            AngleRad = angle.AngleRad,
            LandingErrorRad = Executive.Servo.LandingErrorRad,
            LastMoveS = Executive.Servo.LastMoveS,
            StepsForward = Executive.Servo.StepsForward,
            StepsBackward = Executive.Servo.StepsBackward,
            Wear = odometer.Wear,
            TemperatureC = sampler.TemperatureC,
            XMps2 = sampler.XMps2,
            ReadingGaps = sampler.Watch.Gaps,
            Overruns = Timing.Overruns,
            WorstLatencyS = Nanoseconds.ToSeconds(Timing.WorstLatencyNs),
            WorstWorkS = Nanoseconds.ToSeconds(Timing.WorstWorkNs),
            RecordDrops = host.RecordDrops,
            ArchiveDrops = host.ArchiveDrops,
            LinkDrops = host.LinkDrops,
            LinkRejects = host.LinkRejects,
            CommandDrops = commands.Drops + host.LinkOverflows,
            WallClockOffsetS = host.WallClockOffsetS,
            Host = host.Status,
            Gate = dispatcher.Gate,
            Grid = sequencer.Grid,
            InForce = settings,
            Staged = dispatcher.Staged,
        };
        sink.Post(new FlightRecord(housekeeping));
        Timing.ForgetWorst();
    }
}
