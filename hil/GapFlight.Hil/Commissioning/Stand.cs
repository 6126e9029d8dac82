using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hil.Acceptance;
using GapFlight.Science.Numerics;

namespace GapFlight.Hil.Commissioning;

/// <summary>A rig whose zero, senses and step may all be unknown, and the short moves that are safe on it.</summary>
/// <param name="raw">Opened with no zero and nothing reversed.</param>
internal sealed class Stand(
    Rig raw,
    FlightSettings given,
    HilSettings limits,
    Progress progress,
    CancellationToken stop
)
{
    // A probe doubles its bursts until it has gone this far, which shows the step well enough for the servo.
    private const double ProbeRad = 2e-3;

    // The most that its steps add up to at the nominal size. With a step five times as long and an encoder that shows
    // nothing, that is under three degrees.
    private const double BlindProbeRad = 8e-3;

    // Less than this may be the encoder's noise.
    private const double LeastMotionRad = 4e-4;

    // A probe's few steps may be longer than the mean.
    private const double ProbedStepShare = 0.7;

    // A jog need not land finely, and a drive with a fixed amplitude cannot.
    private const double JogToleranceSteps = 3;
    private const double JogToleranceRad = 5e-4;

    // An encoder believes a new position only once it repeats, and a slow one takes a while to bring it.
    private const double ReadingS = 0.5;
    private const double ReadyWithinS = 10;
    private const long PollNs = 20_000_000;

    public Progress Progress => progress;

    public HilSettings Limits => limits;

    public FlightSettings Given => given;

    /// <summary>A cautious guess at the step, from the probe.</summary>
    public double ProbedStepRad => ProbedStepShare * Math.Abs(progress.RawStepRad!.Value);

    /// <summary>It is not interrupted, so that a call which is stopped can still note where the stage stands.</summary>
    public double ReadRawRad()
    {
        double startS = raw.Clock.NowS();
        while (raw.Clock.NowS() < startS + ReadyWithinS)
        {
            raw.Clock.SleepUntil(raw.Clock.NowNs + PollNs);
            bool isStill = raw.Drive.Poll() != DriveState.Busy;
            EncoderReading reading = raw.Encoder.Read();
            if (isStill && reading.Status != EncoderStatus.Error && raw.Clock.NowS() >= startS + ReadingS)
                return reading.AngleRad;
        }

        throw new DeviceException($"There is no angle: {raw.Encoder.Problem ?? "the drive does not come to rest"}.");
    }

    /// <summary>The raw angle less that of home, the short way round.</summary>
    public double ReadOffHomeRad() => Angles.Wrap(ReadRawRad() - progress.HomeRawRad!.Value);

    /// <summary>The rig in its final frame. Needs home, the sense and a probe.</summary>
    public Bench Open(FlightSettings settings) => Open(progress.HomeRawRad!.Value, progress.Sense!.Value, settings);

    public void Unlock()
    {
        if (raw.Lock.Poll() == LockState.Released)
            return;
        Bench bench = Open(ReadRawRad(), 1, given);
        raw.Lock.Release();
        if (double.IsInfinity(bench.WaitFor(() => raw.Lock.Poll() == LockState.Released, given.Stage.LockTimeoutS)))
        {
            throw new DeviceException(
                "The lock does not open within stage.lock_timeout_s. Check it and its switch, "
                    + "or set devices.lock=none if there is none."
            );
        }
    }

    /// <summary>Goes a little way out and back, to learn which way a step goes and about how far.</summary>
    public void Probe()
    {
        Unlock();
        if (progress.RawStepRad is not null)
            return;
        Bench bench = Open(ReadRawRad(), 1, Near(given.Stage));

        // A stage that hops knows its step, and only a hop beyond its miss shows that it moves.
        int firstSteps = given.Stage.Hops is { } hops ? (int)Math.Ceiling(2 * hops.MissRad / hops.StepRad) : 1;
        int mostSteps = given.Stage.Hops is null
            ? (int)Math.Max(1, BlindProbeRad / given.Stage.NominalStepRad)
            : firstSteps;
        int steps = 0;
        double outRad = 0;
        while (steps < mostSteps && Math.Abs(outRad) < ProbeRad)
        {
            int burst = Math.Clamp(steps, firstSteps, mostSteps - steps);
            outRad += bench.Burst(burst);
            steps += burst;
        }

        if (Math.Abs(outRad) < LeastMotionRad)
        {
            throw new DeviceException(
                $"{StageProcedures.NoMotion(steps)} If its step is under a tenth of stage.nominal_step_rad, lower that."
            );
        }

        double backRad = -Math.Sign(outRad) * bench.Burst(-steps);
        if (backRad < LeastMotionRad)
            throw new DeviceException(StageProcedures.OneWayOnly);
        progress.RawStepRad = Math.CopySign(Math.Min(Math.Abs(outRad), backRad) / steps, outRad);
    }

    /// <summary>Turns by a small raw angle, with the encoder watching.</summary>
    public void Jog(double byRawRad)
    {
        Probe();
        StageSettings stage = given.Stage with
        {
            NominalStepRad = ProbedStepRad,
            ToleranceRad = Math.Max(JogToleranceRad, JogToleranceSteps * ProbedStepRad),
        };
        Open(ReadRawRad(), 1, Near(stage)).MoveTo(byRawRad);
    }

    /// <summary>The mean reading at rest.</summary>
    public (double YMps2, double ZMps2) ReadAcceleration()
    {
        const double RecordS = 2;
        Bench bench = Open(ReadRawRad(), 1, given);
        bench.Wait(given.Stage.SettleS);
        AccelerationReading[][] axes = bench.Record(RecordS);
        return (axes[0].Average(reading => reading.ValueMps2), axes[1].Average(reading => reading.ValueMps2));
    }

    /// <summary>Limits around where the stage stands, which leave room for the longest jog and the guard.</summary>
    private FlightSettings Near(StageSettings stage)
    {
        const double RoomRad = 0.22;
        return given with { Stage = stage with { CableMinRad = -RoomRad, CableMaxRad = RoomRad, OvershootRad = 0 } };
    }

    private Bench Open(double zeroRawRad, int sense, FlightSettings settings)
    {
        int driveSense = sense * Math.Sign(progress.RawStepRad ?? 1);
        var bench = new Bench(FramedRig.Of(raw, zeroRawRad, sense, driveSense), settings, limits, stop);
        bench.Tick();
        return bench;
    }
}
