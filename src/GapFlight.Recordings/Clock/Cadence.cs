using GapFlight.Recordings.Layout;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Clock;

/// <summary>How the first stamps of a record follow each other, in the clock's own counts.</summary>
/// <param name="Step">The usual time from one sample to the next.</param>
/// <param name="Interval">The usual time from one bunch of stamps to the next. Without bunches it is the step.</param>
/// <param name="WithinBunch">Stamps this close or closer belong to one bunch. Null if they are not bunched.</param>
internal sealed record Cadence(double Step, double Interval, double? WithinBunch = null)
{
    // Fewer equal stamps than this share are mishaps, and not the way of the clock.
    private const double TiedShare = 0.02;

    // Even in batches of two, half of the steps are short. This quantile is surely one of those.
    private const double ShortQuantile = 0.35;

    // Between batches the step is many times that within one, and within one it is far below the mean.
    private const double JumpFactor = 6;
    private const double CrowdedShare = 0.25;

    private const int FewestBunches = 4;

    // A step or a bunch that takes this many times the usual has lost samples.
    private const double GapFactor = 1.75;
    private const double BunchGapFactor = 2.5;

    // Rounded stamps stay within one tick of an even clock, and those of a record that lost samples wander off.
    private const double RoundedWanderTicks = 1.5;
    private const int RowsForRounding = 256;

    /// <summary>Whether the stamps are too coarse to tell the samples apart, or to space them evenly.</summary>
    public bool IsCoarse => WithinBunch == 0;

    /// <summary>The step is NaN if the stamps never advance.</summary>
    /// <param name="tiesAreSamples">Whether rows with equal stamps are different samples.</param>
    public static Cadence Of(double[] stamps, bool tiesAreSamples)
    {
        double[] steps = Array.FindAll(RowColumns.SortedSteps(stamps), step => step >= 0);
        double[] advances = Array.FindAll(steps, step => step > 0);
        if (advances.Length == 0)
            return new Cadence(double.NaN, double.NaN);
        int ties = steps.Length - advances.Length;
        bool isTied = tiesAreSamples && ties >= Math.Max(FewestBunches, TiedShare * steps.Length);

        // Batches come first, since a clock that is too coarse for their inner steps gives equal stamps too.
        double shortStep = Math.Max(advances[0], (isTied ? steps : advances)[(int)(ShortQuantile * advances.Length)]);
        Cadence? batches = advances[^1] > JumpFactor * shortStep ? Bunched(stamps, JumpFactor * shortStep) : null;
        if (batches is not null && shortStep < CrowdedShare * batches.Step)
            return batches;
        if (isTied)
            return Bunched(stamps, 0) ?? new Cadence(advances[0] * advances.Length / steps.Length, advances[0], 0);
        if (Rounded(stamps[..Math.Min(RowsForRounding, stamps.Length)]) is { } rounded)
            return rounded;
        double median = Vectors.Median(advances);
        double mean = Mean(Array.FindAll(advances, step => step < GapFactor * median));
        return new Cadence(mean, mean);
    }

    /// <summary>The same stamps taken at their word.</summary>
    public static Cadence Literal(double[] stamps)
    {
        double[] advances = [.. RowColumns.SortedSteps(stamps).Where(step => step > 0).DefaultIfEmpty(double.NaN)];
        double median = Vectors.Median(advances);
        return new Cadence(median, median);
    }

    public Cadence Times(double factor) => new(Step * factor, Interval * factor, WithinBunch * factor);

    private static double Mean(double[] values) => Vectors.Sum(values) / values.Length;

    private static Cadence? Bunched(double[] stamps, double within)
    {
        int[] starts = [.. Enumerable.Range(1, stamps.Length - 1).Where(i => stamps[i] - stamps[i - 1] > within)];
        if (starts.Length < (within == 0 ? 2 : FewestBunches))
            return null;
        (double Interval, int Rows)[] bunches =
        [
            .. starts.Zip(starts.Skip(1), (start, next) => (stamps[next] - stamps[start], next - start)),
        ];
        double interval = Vectors.Median([.. bunches.Select(bunch => bunch.Interval)]);
        bunches = [.. bunches.Where(bunch => bunch.Interval > 0 && bunch.Interval < BunchGapFactor * interval)];
        if (bunches.Length == 0)
            return null;
        return new Cadence(bunches.Sum(bunch => bunch.Interval) / bunches.Sum(bunch => bunch.Rows), interval, within);
    }

    /// <summary>A step of 1.25 ms that is written as 1, 1, 1, 2 would look like lost samples.</summary>
    private static Cadence? Rounded(double[] stamps)
    {
        const double Slack = 0.01;
        double[] steps = RowColumns.SortedSteps(stamps);
        double tick = Math.Pow(10, Math.Round(Math.Log10(steps[0])));
        if (steps[^1] < 2 * tick * (1 - Slack))
            return null;
        int singles = steps.Count(step => Math.Abs((step / tick) - 1) < Slack);
        int doubles = steps.Count(step => Math.Abs((step / tick) - 2) < Slack);
        if (singles + doubles < steps.Length || doubles < 2 * FewestBunches || doubles > singles + FewestBunches)
            return null;
        double mean = Mean(steps);
        double[] offsets = [.. stamps.Select((stamp, i) => stamp - (i * mean))];
        return offsets.Max() - offsets.Min() <= RoundedWanderTicks * tick ? new Cadence(mean, mean, 0) : null;
    }
}
