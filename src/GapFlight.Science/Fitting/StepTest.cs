namespace GapFlight.Science.Fitting;

/// <summary>
/// The one test for a step. A window is explained by the usual noise or by more noise, each with a step or none, and
/// the cheapest wins. A cost is minus twice the logarithm of a likelihood, and of how rare and how free the cause is.
/// </summary>
/// <param name="recent">Null if no step is to be sought.</param>
internal sealed class StepTest(NoiseShapes shapes, int axis, NoisePool history, RecentSteps? recent)
{
    // The longer the noise has been steady, the less likely it is to change, up to a point.
    private const double ChangeCostPerPeriod = 2;
    private const double LargestChangeCost = 14;

    // Noise that is fitted together with a step is poorly known, and the step must be that much clearer.
    private const double StepInNewNoiseCost = 4;
    private const int RoundsWithNewNoise = 3;

    // To pick out the largest of many small jumps would leave too little to be learnt as noise. So a jump that is not
    // lone must gain this many times its penalty.
    private const double Plain = 3;

    // The shapes of a window that was binned a little otherwise let a thousandth of a step's power leak out.
    private const double LeakingPower = 1000;

    // Levels that were fitted to this many contrasts may be too low by half.
    private const double DoubtfulContrasts = 30;

    // With fewer contrasts, the noise is too poorly known to judge a step by.
    private const int EnoughContrasts = 12;

    private readonly NoisePool smooth = new(shapes, axis);
    private readonly NoisePool stepped = new(shapes, axis);

    /// <summary>The size of the likeliest step of the bias in the last period, even if it did not count.</summary>
    public double SuspectMps2 { get; private set; }

    /// <summary>The step that the last period most likely holds, even if it did not count, and its chance.</summary>
    public (Step Step, double Chance) Likeliest { get; private set; }

    private double Allowance => 1 + (history.IsAtFloor ? 0 : DoubtfulContrasts / history.Contrasts);

    /// <summary>Leaves the history's whitener measuring what the step leaves.</summary>
    public Explanation Explain(ReadOnlySpan<double> binned)
    {
        Step step = shapes.Contrasts.Count >= EnoughContrasts ? Find(history, binned) : default;
        if (step.Power > LeakingPower)
        {
            shapes.Update(exactly: true);
            history.Prepare();
            step = Find(history, binned);
        }

        SuspectMps2 = history.IsKnown && step.Spoils(shapes.Window) ? step.SizeMps2 : 0;
        bool isLone = step.Spoils(shapes.Window) && recent!.IsLone(step.SizeMps2);
        Likeliest = (step, ChanceAt((Allowance * step.Penalty) - step.Power));
        if (!(step.Power > step.Penalty * (isLone ? 1 : Plain)))
            return Weigh(binned, default, smooth);

        // No noise comes near a plain jump within a dwell that leaves all else as usual, and its fit is costly.
        Explanation withStep = Weigh(binned, step, stepped);
        Likeliest = (withStep.Step, 1);
        if (withStep.Louder is null && step.IsInDwell && step.Power > Plain * Allowance * step.Penalty)
            return withStep;
        Explanation without = Weigh(binned, default, smooth);
        if (!withStep.Step.Exists || withStep.Cost >= without.Cost)
        {
            Likeliest = (withStep.Step, ChanceAt(withStep.Cost - without.Cost));
            return without;
        }

        history.Whitener.Measure(Leave(withStep.Step, binned, stackalloc double[binned.Length]));
        return withStep;
    }

    private static double ChanceAt(double extraCost) => 1 / (1 + Math.Exp(extraCost / 2));

    /// <summary>Where the bias keeps jumping, one more such jump is not put down to the signal.</summary>
    private Step Find(NoisePool noise, ReadOnlySpan<double> binned)
    {
        Step step = recent is null ? default : noise.Steps.Find(binned, inSignalToo: true);
        return step.InSignal && !recent!.IsLone(step.SizeMps2) ? noise.Steps.Find(binned, inSignalToo: false) : step;
    }

    private Explanation Weigh(ReadOnlySpan<double> binned, Step step, NoisePool louder)
    {
        Span<double> rest = stackalloc double[binned.Length];
        double usualCost = history.Whitener.Measure(Leave(step, binned, rest));
        if (history.IsKnown && !NoiseWatch.IsLoud(history.Whitener, Allowance))
            return new Explanation(step, null, usualCost + (Allowance * step.Penalty));

        louder.Start(history.Levels);
        louder.Learn(rest, share: 0);
        for (int round = 1; round < RoundsWithNewNoise && step.Exists; round++)
        {
            step = Find(louder, binned);
            louder.Learn(Leave(step, binned, rest), share: 0);
        }

        double cost = louder.Cost + Math.Min(ChangeCostPerPeriod * history.Periods, LargestChangeCost);
        return new Explanation(step, louder, cost + (step.Exists ? step.Penalty + StepInNewNoiseCost : 0));
    }

    private Span<double> Leave(Step step, ReadOnlySpan<double> binned, Span<double> rest)
    {
        binned.CopyTo(rest);
        step.TakeFrom(shapes.Window.Bins, rest);
        return rest;
    }
}

/// <param name="Louder">The fit of this window's noise, if it takes more than the usual.</param>
internal readonly record struct Explanation(Step Step, NoisePool? Louder, double Cost);
