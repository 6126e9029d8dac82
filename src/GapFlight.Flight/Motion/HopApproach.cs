using GapFlight.Hal;

namespace GapFlight.Flight.Motion;

/// <summary>
/// For a stage that closes its own loop: the fewest equal hops, and then a few tries at the tolerance. No hop is sent
/// past the target, so each ends inside the cable limits. A hop shorter than the stage's own miss proves no stall.
/// </summary>
internal sealed class HopApproach(Hops hops) : IApproach
{
    // Each lands with the stage's whole scatter, so more of them add little but wear. The fit uses the measured angle.
    private const int MostCorrections = 3;

    // Real stages give a hop up now and then. Two in a row that go under half their way are a stall.
    private const int StalledAfterHops = 2;
    private const double StalledShare = 0.5;

    private int corrections;
    private int stalledHops;

    public long Misses { get; private set; }

    public void Begin()
    {
        corrections = 0;
        stalledHops = 0;
    }

    /// <summary>The stage states its step, so nothing is learnt.</summary>
    public void Forget() { }

    public Burst? Plan(double angleRad, double targetRad, double nowS, double toleranceRad)
    {
        double distanceRad = Math.Abs(targetRad - angleRad);
        int stepsToGo = (int)Math.Round(distanceRad / hops.StepRad);
        bool coarse = distanceRad > hops.MissRad;
        if (distanceRad <= toleranceRad || stepsToGo == 0 || (!coarse && corrections == MostCorrections))
            return null;

        corrections += coarse ? 0 : 1;
        int steps = (int)Math.Ceiling((double)stepsToGo / hops.CountFor(stepsToGo));
        return new Burst(targetRad > angleRad ? 1 : -1, steps, 1, coarse, angleRad);
    }

    public MoveStatus Judge(in Burst burst, double movedRad, bool ended, double nowS, double toleranceRad)
    {
        double wayRad = burst.Steps * hops.StepRad;
        if (movedRad < -hops.MissRad)
            return MoveStatus.Reversed;
        if (movedRad > wayRad + hops.MissRad)
            return MoveStatus.Runaway;
        if (!ended || !burst.Coarse)
            return MoveStatus.Moving;

        stalledHops = movedRad < StalledShare * wayRad ? stalledHops + 1 : 0;
        if (stalledHops == StalledAfterHops)
            return MoveStatus.Stalled;
        Misses += movedRad < wayRad - hops.MissRad ? 1 : 0;
        return MoveStatus.Moving;
    }
}
