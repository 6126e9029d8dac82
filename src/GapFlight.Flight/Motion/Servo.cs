using GapFlight.Flight.Settings;
using GapFlight.Hal;

namespace GapFlight.Flight.Motion;

internal enum MoveStatus
{
    Moving,
    Landed,

    /// <summary>Outside the tolerance, but the finest step would not bring the stage nearer.</summary>
    LandedAtBest,
    Stalled,
    Reversed,
    Runaway,
    TimedOut,
}

/// <summary>
/// Brings the stage to an angle, in bursts. Its approach, which suits the kind of drive, sizes and judges each of them.
/// </summary>
internal sealed class Servo(IPiezoDrive drive, StageSettings stage, double tickHz)
{
    // A move may take a multiple of its planned time, and a margin for a short one's fine approach.
    private const double TimeoutFactor = 3;
    private const double TimeoutMarginS = 10;

    // The turning point of an overshoot need only be reached roughly.
    private const double TurningToleranceShare = 0.2;

    private readonly IApproach approach = stage.Hops is { } hops
        ? new HopApproach(hops)
        : new StepApproach(stage, tickHz);
    private Burst? burst;
    private double? turningRad;
    private double seenRad;
    private double startedS;
    private double deadlineS;

    public double ToleranceRad { get; set; } = stage.ToleranceRad;

    public double OvershootRad { get; set; } = stage.OvershootRad;

    public double TargetRad { get; private set; }

    public bool Active { get; private set; }

    /// <summary>The last time at which the drive may have stepped.</summary>
    public double LastStepS { get; private set; } = double.NegativeInfinity;

    public double LastMoveS { get; private set; } = double.NaN;

    public double LandingErrorRad { get; private set; } = double.NaN;

    public long StepsForward { get; private set; }

    public long StepsBackward { get; private set; }

    /// <summary>How many bursts the drive has been told to make.</summary>
    public long Bursts { get; private set; }

    /// <summary>How far the encoder has seen those bursts go, both ways together.</summary>
    public double TravelledRad { get; private set; }

    /// <summary>How many bursts have fallen short, and were made up for without a fault.</summary>
    public long Misses => approach.Misses;

    /// <summary>Where the latest hop should end. NaN before the first, and for a drive that steps.</summary>
    public double HeadingRad { get; private set; } = double.NaN;

    public void Start(double targetRad, double angleRad, double nowS)
    {
        TargetRad = targetRad;
        Active = true;
        startedS = nowS;
        approach.Begin();
        turningRad = TurningPointRad(angleRad);
        double plannedS = (stage.TravelRad(targetRad - angleRad) / stage.NominalSpeedRadPerS()) + stage.ApproachS;
        deadlineS = nowS + (TimeoutFactor * plannedS) + TimeoutMarginS;
    }

    /// <summary>Stops at once, with the drive off.</summary>
    public void Halt(double nowS)
    {
        drive.Stop();
        if (burst is not null)
            LastStepS = nowS;
        Active = false;
        burst = null;
    }

    /// <summary>After a fault nothing learnt is trusted, so the next move opens with a short probe.</summary>
    public void Forget() => approach.Forget();

    /// <param name="state">Polled before the angle was read, so that an idle drive means a final angle.</param>
    public MoveStatus Update(double nowS, double angleRad, DriveState state)
    {
        MoveStatus status = nowS > deadlineS ? MoveStatus.TimedOut : MoveStatus.Moving;
        if (status == MoveStatus.Moving && burst is { } running)
            status = Follow(running, nowS, angleRad, state == DriveState.Idle);
        if (status == MoveStatus.Moving && burst is null && state == DriveState.Idle)
            status = Plan(nowS, angleRad);
        if (status == MoveStatus.Moving)
            return status;

        Halt(nowS);
        LastMoveS = nowS - startedS;
        LandingErrorRad = angleRad - TargetRad;
        return status;
    }

    private MoveStatus Follow(in Burst running, double nowS, double angleRad, bool ended)
    {
        double movedRad = (angleRad - running.FromRad) * running.Direction;
        TravelledRad += Math.Abs(angleRad - seenRad);
        seenRad = angleRad;
        LastStepS = nowS;
        MoveStatus status = approach.Judge(running, movedRad, ended, nowS, ToleranceRad);
        if (ended)
            burst = null;
        return status;
    }

    /// <summary>Where to go first, so as to arrive going forward. Null if the way there does that already.</summary>
    private double? TurningPointRad(double angleRad)
    {
        double belowRad = Math.Max(TargetRad - OvershootRad, stage.LowestTargetRad());
        bool isThere = Math.Abs(TargetRad - angleRad) <= ToleranceRad;
        return belowRad < TargetRad && angleRad > belowRad && !isThere ? belowRad : null;
    }

    private Burst? NextBurst(double nowS, double angleRad)
    {
        if (turningRad is { } belowRad)
        {
            double roughlyRad = Math.Max(ToleranceRad, TurningToleranceShare * (TargetRad - belowRad));
            if (approach.Plan(angleRad, belowRad, nowS, roughlyRad) is { } outward)
                return outward;
            turningRad = null;
            approach.Begin();
        }

        return approach.Plan(angleRad, TargetRad, nowS, ToleranceRad);
    }

    private MoveStatus Plan(double nowS, double angleRad)
    {
        burst = NextBurst(nowS, angleRad);
        if (burst is not { } next)
            return Math.Abs(TargetRad - angleRad) <= ToleranceRad ? MoveStatus.Landed : MoveStatus.LandedAtBest;

        drive.Move(next.Direction * next.Steps, next.Amplitude);
        LastStepS = nowS;
        HeadingRad = angleRad + (next.Direction * next.Steps * (stage.Hops?.StepRad ?? double.NaN));
        seenRad = angleRad;
        Bursts++;
        StepsForward += next.Direction > 0 ? next.Steps : 0;
        StepsBackward += next.Direction < 0 ? next.Steps : 0;
        return MoveStatus.Moving;
    }
}
