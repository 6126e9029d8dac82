using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Weighs whether the samples taken in motion belong in the fit, which is exact at any angle. They do, unless they fit
/// worse than those at rest, or the stage was plainly stopped to measure.
/// </summary>
internal static class Motion
{
    // A disturbance too small to see in the head still shifts a long mean. Where half of the samples lie in long dwells
    // that risk outweighs the turns' worth, and with evidence, or at the user's word, a smaller share does.
    private const double SafeShare = 0.5;
    private const double SufficientShare = 0.15;

    // A stall or a turning point is shorter than this.
    private const double LongDwellCycles = 0.02;
    private const int FewestInDwell = 4;

    // Noise stays within this many times the median bend of the angle. A wider scatter is motion.
    private const double NoiseBends = 4;
    private const double WidestToleranceRad = 0.1;

    private const int FewestInWindow = 32;
    private const double EvidentSigmas = 3.3;

    /// <summary>Half a degree, or more if the angle's own noise needs it.</summary>
    public static double ToleranceRad(List<Sample> valid)
    {
        double[] bendsRad = new double[Math.Max(1, valid.Count - 2)];
        for (int i = 2; i < valid.Count; i++)
            bendsRad[i - 2] = Math.Abs(Angles.Wrap(StepRad(valid, i) - StepRad(valid, i - 1)));
        double noiseRad = NoiseBends * Vectors.Median(bendsRad);
        return Math.Max(DwellRule.DefaultToleranceRad, noiseRad < WidestToleranceRad ? noiseRad : 0);
    }

    /// <param name="valid">Some cycles of the record.</param>
    /// <param name="asked">Whether the user wants dwells, if there are any.</param>
    public static bool SpoilsTurns(List<Sample> valid, double toleranceRad, double cycleS, double stepS, bool asked)
    {
        List<Sample> marked = [.. TurnMask.Apply(valid, new DwellRule(toleranceRad), stepS, cycleS)];
        double longShare = DwellShare(marked, toleranceRad, asked ? 0 : LongDwellCycles * cycleS);
        if (longShare >= (asked ? SufficientShare : SafeShare))
            return true;

        Fit all = FitOf(marked, cycleS, withTurns: true);
        Fit still = FitOf(marked, cycleS, withTurns: false);
        int added = all.Freedom - still.Freedom;

        // Fisher's ratio of the variances, whose logarithm is nearly normal.
        double ratio = (all.Left - still.Left) / added / (still.Left / still.Freedom);
        double sigma = Math.Sqrt((1.0 / added) + (1.0 / still.Freedom));
        bool evident = still.Freedom > 0 && Math.Log(ratio) > EvidentSigmas * sigma;
        return evident && (longShare >= SufficientShare || still.Variance < all.Variance);
    }

    private static double StepRad(List<Sample> samples, int i) =>
        Angles.Wrap(samples[i].AngleRad - samples[i - 1].AngleRad);

    private static double DwellShare(List<Sample> marked, double toleranceRad, double shortestS)
    {
        int inDwells = 0;
        int first = 0;
        for (int i = 1; i <= marked.Count; i++)
        {
            bool stays = i < marked.Count && marked[i].Status == marked[first].Status;
            if (stays && Math.Abs(Angles.Wrap(marked[i].AngleRad - marked[first].AngleRad)) < 2 * toleranceRad)
                continue;
            bool isLong = i - first >= FewestInDwell && marked[i - 1].TimeS - marked[first].TimeS >= shortestS;
            inDwells += isLong && marked[first].Status == SampleStatus.Valid ? i - first : 0;
            first = i;
        }

        return (double)inDwells / marked.Count;
    }

    /// <summary>Each axis is fitted by itself, so that no error of scale, skew or sense passes for shaking.</summary>
    private static Fit FitOf(List<Sample> marked, double cycleS, bool withTurns)
    {
        Fit fit = default;
        var sums = new TurnSums();
        int first = 0;
        int way = 0;
        for (int i = 0; i < marked.Count; i++)
        {
            way = i > 0 && StepRad(marked, i) != 0 ? Math.Sign(StepRad(marked, i)) : way;
            double cycles = (marked[i].TimeS - marked[first].TimeS) / cycleS;
            if (withTurns || marked[i].Status == SampleStatus.Valid)
                sums.Add(cycles, marked[i].AngleRad, way, Reading.Of(marked[i]) - Reading.Of(marked[first]));
            if (i + 1 < marked.Count && (cycles < 1 || i - first < FewestInWindow))
                continue;
            TurnSums signal = sums.Without(Regressor.One, Regressor.Time);
            TurnSums left = signal.Without(Regressor.Cos, Regressor.LagSin);
            fit = new Fit(
                fit.Left + left.Power(new Wave(Regressor.Y, Regressor.Z)),
                fit.Freedom + left.Freedom,
                fit.Leverage + signal.Power(Wave.Turning)
            );
            (sums, first) = (new TurnSums(), i + 1);
        }

        return fit;
    }

    /// <param name="Left">The sum of the squares of the residuals.</param>
    /// <param name="Leverage">How many samples at perfect angles would tell as much.</param>
    private readonly record struct Fit(double Left, int Freedom, double Leverage)
    {
        public double Variance => Left / Freedom / Leverage;
    }
}
