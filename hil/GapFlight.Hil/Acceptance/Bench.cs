using GapFlight.Flight.Motion;
using GapFlight.Flight.Settings;
using GapFlight.Hal;

namespace GapFlight.Hil.Acceptance;

/// <summary>
/// A rig in the hands of a procedure. It moves with the servo that flies, and stops at any sign of trouble.
/// </summary>
internal sealed class Bench(Rig rig, FlightSettings settings, HilSettings limits, CancellationToken interrupted)
{
    // The longest that the stage may move with no angle.
    private const double BlindS = 0.5;

    // Time for a drive to end its last burst, and for a slow encoder to answer.
    private const double ReadyWithinS = 3;

    private readonly AngleTracker angle = new(rig.Encoder, settings);
    private readonly AccelerationReading[] buffer = new AccelerationReading[4096];
    private List<AccelerationReading>? recording;
    private double headingRad = double.NaN;
    private double angleSeenS = rig.Clock.NowS();

    public Rig Rig => rig;

    public FlightSettings Settings => settings;

    public HilSettings Limits => limits;

    /// <summary>The stage's settings with the values suggested so far, on which later suggestions must rest.</summary>
    public StageSettings Suggested { get; set; } = settings.Stage;

    public Servo Servo { get; } = new(rig.Drive, settings.Stage, settings.Loop.TickHz);

    public double NowS => rig.Clock.NowS();

    public double AngleRad => angle.AngleRad;

    public bool AngleIsFresh => angle.Fresh;

    public DriveState Drive { get; private set; }

    public void Tick()
    {
        if (interrupted.IsCancellationRequested)
            throw new ProcedureEndedException(Verdict.Skipped, "Interrupted.");
        long tickNs = Nanoseconds.FromSeconds(1 / settings.Loop.TickHz);
        rig.Clock.SleepUntil(((long)Math.Floor((double)rig.Clock.NowNs / tickNs) + 1) * tickNs);
        Drive = rig.Drive.Poll();
        angle.Read(NowS, driven: true, headingRad);
        angleSeenS = angle.Fresh ? NowS : angleSeenS;
        int count = rig.Accelerometer.Read(buffer);
        recording?.AddRange(buffer.AsSpan(0, count));
    }

    /// <summary>Returns how long it took, or infinity if it did not come true in time.</summary>
    public double WaitFor(Func<bool> condition, double timeoutS)
    {
        double startS = NowS;
        do
        {
            Tick();
            if (condition())
                return NowS - startS;
        } while (NowS - startS < timeoutS);
        return double.PositiveInfinity;
    }

    public void Wait(double durationS) => WaitFor(() => false, durationS);

    /// <summary>The readings of the y and z axes that arrive in this time.</summary>
    public AccelerationReading[][] Record(double durationS)
    {
        Tick();
        recording = [];
        Wait(durationS);
        List<AccelerationReading> all = recording;
        recording = null;
        AccelerationReading[][] axes =
        [
            [.. all.Where(reading => reading.Axis == Axis.Y)],
            [.. all.Where(reading => reading.Axis == Axis.Z)],
        ];
        return axes.All(axis => axis.Length >= 2)
            ? axes
            : throw Breakdown("The accelerometer gives no readings", rig.Accelerometer);
    }

    /// <summary>Follows a move until it ends, or until <paramref name="leave"/> says to walk away from it.</summary>
    public MoveStatus Move(double targetRad, Func<bool>? leave = null)
    {
        RequireFreeStage();
        Servo.Start(targetRad, AngleRad, NowS);
        MoveStatus status = MoveStatus.Moving;
        while (status == MoveStatus.Moving && leave?.Invoke() != true)
        {
            TickInMotion();
            status = angle.Fresh ? Servo.Update(NowS, AngleRad, Drive) : status;
            headingRad = Servo.HeadingRad;
        }

        return status;
    }

    public void MoveTo(double targetRad)
    {
        MoveStatus status = Move(targetRad);
        if (status is not (MoveStatus.Landed or MoveStatus.LandedAtBest))
            throw new ProcedureEndedException(Verdict.RigError, $"A move to {targetRad:G4} rad ended as: {status}.");
    }

    /// <summary>Makes one burst at full amplitude, and returns how far it went.</summary>
    public double Burst(int steps)
    {
        double movedRad = BurstOnce(steps);
        if (settings.Stage.Hops is not { } hops)
            return movedRad;

        // As in flight, one hop that the stage gives up is made up for.
        double shortRad = Math.Abs(steps * hops.StepRad) - Math.Abs(movedRad);
        return movedRad + (shortRad > hops.MissRad ? BurstOnce(Math.Sign(steps) * (int)(shortRad / hops.StepRad)) : 0);
    }

    private static ProcedureEndedException Breakdown(string what, IDevice device) =>
        new(Verdict.RigError, $"{what}{(device.Problem is { } problem ? $": {problem}" : "")}.");

    private double BurstOnce(int steps)
    {
        RequireFreeStage();
        StageSettings stage = settings.Stage;
        double fromRad = AngleRad;
        double takesS = stage.Hops is { } hops
            ? hops.GiveUpS * hops.CountFor(steps)
            : 2 * Math.Abs(steps) / stage.StepRateHz;
        double deadlineS = NowS + stage.WakeS + takesS + 1;
        headingRad = fromRad + (steps * (stage.Hops?.StepRad ?? double.NaN));
        rig.Drive.Move(steps, 1);
        do
        {
            TickInMotion();
            if (NowS > deadlineS)
                throw Breakdown("A burst does not end", rig.Drive);
        } while (Drive != DriveState.Idle || !angle.Fresh);
        rig.Drive.Stop();
        return AngleRad - fromRad;
    }

    private void RequireFreeStage()
    {
        double withinS = ReadyWithinS + (settings.Stage.Hops?.GiveUpS ?? 0);
        if (double.IsInfinity(WaitFor(() => angle.Fresh && Drive == DriveState.Idle, withinS)))
        {
            throw angle.Fresh
                ? Breakdown("The drive is not ready", rig.Drive)
                : Breakdown("The encoder gives no angle", rig.Encoder);
        }

        if (rig.Lock.Poll() != LockState.Released)
            throw new ProcedureEndedException(Verdict.Skipped, "The lock is not open.");
    }

    private void TickInMotion()
    {
        double roomBeforeRad = settings.Stage.RoomRad(AngleRad);
        Tick();
        if (NowS - angleSeenS > BlindS)
            throw Breakdown("The encoder gives no angle", rig.Encoder);
        if (Drive is DriveState.Failed or DriveState.Tripped)
            throw Breakdown("The drive has failed", rig.Drive);

        // A stage that is already near a limit may still move away from it.
        double leastRoomRad = Math.Min(StageSettings.CableGuardRad, roomBeforeRad - settings.Stage.NominalStepRad);
        if (settings.Stage.RoomRad(AngleRad) < leastRoomRad)
            throw new ProcedureEndedException(Verdict.RigError, "The stage is closing on a cable limit.");
    }
}
