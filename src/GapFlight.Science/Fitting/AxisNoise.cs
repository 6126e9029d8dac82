using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>Learns the levels of one sensor axis's noise from period to period.</summary>
internal sealed class AxisNoise
{
    // About thirty periods of memory: enough for a few per cent, short enough to follow a change.
    private const double Fading = 1 - (1.0 / 32);

    // After a rise, all that went before counts as this many periods. With fewer, no period is an exception to it.
    private const double PeriodsAfterRise = 2;
    private const double SettledPeriods = 3;

    // A loud period is an exception only after this many that were not.
    private const int QuietPeriods = 16;

    // A masked burst or a cut changes the bins of so many windows, which are then not worth the history's own.
    private const int MostOddWindows = 2;

    // A disturbance can hide landings that still decide the result. So many degrees of freedom of them are assumed.
    private const double HiddenLandings = 1.5;

    private readonly NoiseShapes shapes;
    private readonly double[] levels = new double[NoiseKinds.Count];
    private readonly WindowResiduals residuals;
    private readonly NoiseWatch watch = new();
    private readonly NoisePool history;
    private readonly StepTest stepTest;
    private long sinceLoud = QuietPeriods;
    private long oddWindows;

    /// <param name="recent">Null if no step is to be sought.</param>
    public AxisNoise(NoiseShapes shapes, int axis, RecentSteps? recent)
    {
        this.shapes = shapes;
        residuals = new WindowResiduals(shapes, axis);
        history = new NoisePool(shapes, axis);
        stepTest = new StepTest(shapes, axis, history, recent);
        levels[NoiseKinds.Model] = shapes.HasModel ? 1 : 0;
        history.Start(levels);
    }

    /// <summary>In the last period. A loud period has its own, and does not spoil those of the next thirty.</summary>
    public ReadOnlySpan<double> Levels => levels;

    /// <summary>How many contrasts the levels rest on.</summary>
    public double Contrasts { get; private set; }

    /// <summary>The power seen near the flip frequency, over what the levels give. Flicker looks most at it.</summary>
    public double SeenOverFitted { get; private set; } = double.NaN;

    /// <summary>The last period's step, if it had one.</summary>
    public Step Step { get; private set; }

    public double SuspectMps2 { get; private set; }

    /// <inheritdoc cref="StepTest.Likeliest"/>
    public (Step Step, double Chance) Likeliest { get; private set; }

    public double VarianceWithinBins => residuals.VarianceWithinBins;

    /// <summary>Goes on from what was learnt in periods that were this many times shorter.</summary>
    public void Inherit(AxisNoise earlier, double stretch)
    {
        // Where in its band a line lies is not known, so the levels of another period are only a start.
        NoisePool learnt = earlier.history;
        double share = stretch == 1 ? 1 : Math.Min(1, 2 * SettledPeriods / learnt.Periods);
        history.Recall(NoiseKinds.Stretched(learnt.Levels, stretch), share * learnt.Periods, share * learnt.Contrasts);
    }

    /// <summary>Takes a period's residuals.</summary>
    public void Observe(JointFit fit, ReadOnlySpan<double> ofSamples)
    {
        residuals.Advance(fit, ofSamples);
        (Step, SuspectMps2, Likeliest) = (default, 0, default);
        if (shapes.Contrasts.Count == shapes.Contrasts.Past)
            return;
        if (!history.IsKnown)
            history.Start(history.Floor);
        history.Prepare();
        residuals.ReviewLastStep(history.Whitener);
        (Step, NoisePool? louder, _) = stepTest.Explain(residuals.Binned);
        (SuspectMps2, Likeliest) = (stepTest.SuspectMps2, stepTest.Likeliest);
        residuals.TakeOut(Step);
        Learn(louder);
    }

    private void Learn(NoisePool? louder)
    {
        (bool hasRisen, bool hasFallen) = history.IsKnown ? watch.Add(history.Whitener) : default;
        bool isSettled = history.Periods >= SettledPeriods;
        bool isException = louder is not null && isSettled && sinceLoud >= QuietPeriods && !hasRisen;
        sinceLoud = louder is not null && isSettled ? 0 : sinceLoud + 1;
        oddWindows = history.IsBinnedAlike ? 0 : oddWindows + 1;
        bool isOdd = oddWindows is > 0 and <= MostOddWindows && isSettled && louder is null;
        if (louder is not null)
            ReportLoud(louder);
        if (hasRisen || hasFallen)
        {
            double share = hasRisen ? Math.Min(1, PeriodsAfterRise / history.Periods) : 0;
            ReadOnlySpan<double> start = louder is null ? history.Levels : levels;
            history.Recall(start, share * history.Periods, share * history.Contrasts);
        }

        if (isException)
            shapes.Window.Cut();
        else if (!isOdd || hasRisen || hasFallen)
            history.Learn(residuals.Binned, Fading, measured: true);
        if (louder is null || !isSettled)
            Report(history);
    }

    private void Report(NoisePool pool)
    {
        pool.Levels.CopyTo(levels);
        double seesLandings = pool.Periods * pool.Whitener.Expected[NoiseKinds.Landing];
        if (pool.IsDisturbed && seesLandings > 0 && shapes.Window.Past > 0)
            levels[NoiseKinds.Landing] += HiddenLandings / seesLandings;
        (Contrasts, SeenOverFitted) = (pool.Contrasts, pool.SeenOverFitted(NoiseKinds.Flicker));
    }

    /// <summary>
    /// One window cannot rule a kind out, so each counts as much as any fit gave it. And a window of two periods shows
    /// only half of what is new in the second.
    /// </summary>
    private void ReportLoud(NoisePool pool)
    {
        Report(pool);
        for (int kind = 0; kind < NoiseKinds.Count; kind++)
            levels[kind] = Math.Max(levels[kind], pool.Whitener.Levels[kind]);
        if (shapes.Window.Past == 0)
            return;
        Vectors.AddScaled(levels, 1, pool.Levels);
        Vectors.AddScaled(levels, -1, pool.Floor);
    }
}
