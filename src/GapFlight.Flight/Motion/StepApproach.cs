using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Motion;

/// <summary>
/// For a drive that steps: full-amplitude bursts that stop short, then fine ones. Every burst also measures the step.
/// </summary>
internal sealed class StepApproach(StageSettings stage, double tickHz) : IApproach
{
    // The step varies by a tenth with angle, so a burst aims this far and does not overshoot.
    private const double CoarseShare = 0.87;

    // Until the step has been measured, a burst is a short probe, which is harmless even if the step is far too long.
    private const int ProbeSteps = 20;
    private const double ProbeShare = 0.2;

    // Within this many full steps of the target, another one could overshoot.
    private const double FineWithinSteps = 1.5;

    // Within little more than half a step of the target, another one would end no nearer.
    private const double NearestWithinSteps = 0.6;
    private const int MaxFineSteps = 100;
    private const int MaxFineBursts = 60;

    // Motion within a few steps and landing tolerances may be rebound or encoder noise, and proves no fault.
    private const double SlackSteps = 3;
    private const double SlackTolerances = 5;

    // A burst that goes this many times its expected way has run away. A probe's step is only a guess.
    private const double RunawayFactor = 1.5;
    private const double ProbeRunawayFactor = 20;

    // A burst has stalled after this long without progress, and the time of a few steps for a slow drive.
    private const double StallS = 0.5;
    private const double StallSteps = 5;

    // A burst that has gone most of its way is not stalled, however slow the drive is to say that it has ended.
    private const double NearlyDoneShare = 0.7;

    // A burst that ends with next to none of its way has stalled, unless it has clearly gone backwards.
    private const double StalledShare = 0.05;
    private const double ReversedShare = 0.3;

    // A burst that ends just before a tick leaves the drive idle for the least time. A short one is not worth trimming.
    private const double EndEarlyTicks = 0.05;
    private const double ShortBurstTicks = 2;

    private readonly StepLearner forward = new(stage);
    private readonly StepLearner backward = new(stage);
    private double progressS;
    private double progressRad;
    private int fineBursts;

    /// <summary>Every burst aims short, so none is a miss.</summary>
    public long Misses => 0;

    public void Begin() => fineBursts = 0;

    public void Forget()
    {
        forward.Forget();
        backward.Forget();
    }

    public Burst? Plan(double angleRad, double targetRad, double nowS, double toleranceRad)
    {
        double distanceRad = Math.Abs(targetRad - angleRad);
        int direction = targetRad > angleRad ? 1 : -1;
        StepLearner learner = direction > 0 ? forward : backward;

        // Half the tolerance leaves the other half for the encoder's own error.
        if (distanceRad <= toleranceRad / 2)
            return null;

        // A drive that has to wake does so for a probe, since nothing is known at the start or after a fault.
        progressS = nowS + (learner.CoarseKnown ? 0 : stage.WakeS);
        progressRad = 0;
        if (distanceRad > FineWithinSteps * learner.CoarseStepRad)
            return new Burst(direction, CoarseSteps(learner, distanceRad, angleRad), 1, Coarse: true, angleRad);

        bool cannotGetNearer = learner.AtFinest && distanceRad <= NearestWithinSteps * learner.FineStepRad;
        if (cannotGetNearer || fineBursts == MaxFineBursts)
            return null;
        fineBursts++;
        int steps = (int)Math.Clamp(Math.Round(distanceRad / learner.FineStepRad), 1, MaxFineSteps);
        return new Burst(direction, steps, learner.FineAmplitude, Coarse: false, angleRad);
    }

    public MoveStatus Judge(in Burst burst, double movedRad, bool ended, double nowS, double toleranceRad)
    {
        StepLearner learner = burst.Direction > 0 ? forward : backward;
        double stepRad = learner.CoarseStepRad;
        double slackRad = (SlackSteps * stepRad) + (SlackTolerances * toleranceRad);
        double runawayFactor = learner.CoarseKnown ? RunawayFactor : ProbeRunawayFactor;
        if (movedRad < -slackRad)
            return MoveStatus.Reversed;
        if (movedRad > (runawayFactor * burst.Steps * stepRad) + slackRad)
            return MoveStatus.Runaway;
        if (movedRad > progressRad + stepRad)
        {
            progressRad = movedRad;
            progressS = nowS;
        }

        if (!ended)
        {
            bool standsStill = nowS - progressS > StallS + (StallSteps / stage.StepRateHz);
            bool farToGo = movedRad < NearlyDoneShare * burst.Steps * stepRad;
            return burst.Coarse && standsStill && farToGo ? MoveStatus.Stalled : MoveStatus.Moving;
        }

        if (!burst.Coarse)
            return learner.LearnFine(burst.Steps, movedRad, toleranceRad) ? MoveStatus.Moving : MoveStatus.Stalled;
        if (movedRad < StalledShare * burst.Steps * stepRad)
            return movedRad < -ReversedShare * burst.Steps * stepRad ? MoveStatus.Reversed : MoveStatus.Stalled;
        learner.LearnCoarse(burst.Steps, movedRad / burst.Steps);
        return MoveStatus.Moving;
    }

    private int CoarseSteps(StepLearner learner, double distanceRad, double angleRad)
    {
        if (!learner.CoarseKnown)
            return (int)Math.Clamp(ProbeShare * distanceRad / learner.CoarseStepRad, 1, ProbeSteps);

        // Even a burst that goes the wrong way, with nobody watching, must end inside the cable limits.
        double roomRad = stage.RoomRad(angleRad) / 2;
        double longestRad = Math.Max(roomRad, ProbeSteps * learner.CoarseStepRad);
        double steps = Math.Min(CoarseShare * distanceRad, longestRad) / learner.CoarseStepRad;
        steps = Math.Min(steps, stage.MaxBurstS * stage.StepRateHz);

        double stepsPerTick = stage.StepRateHz / tickHz;
        if (steps > ShortBurstTicks * stepsPerTick)
            steps = (Math.Floor(steps / stepsPerTick) - EndEarlyTicks) * stepsPerTick;
        return (int)Math.Max(1, steps);
    }
}
