using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>The two levels between which a signal steps, as the head of a record shows them.</summary>
/// <param name="First">The level at which it stands first.</param>
/// <param name="Second">The other.</param>
/// <param name="ScatterMps2">The median distance between two samples of one dwell.</param>
/// <param name="DwellSamples">The length of a usual dwell.</param>
/// <param name="Flips">How many steps were seen.</param>
internal sealed record TwoLevels(Reading First, Reading Second, double ScatterMps2, int DwellSamples, int Flips)
{
    // The scatter is 1.7 sigmas of two equally noisy axes, and 0.95 of a single one. A step of this many keeps the
    // levels some ten sigmas apart, so that noise does not choose a sample's position.
    private const double PlainScatters = 7;

    // A sample is near a level within this share of the step, which allows for a hand's placing, or within the noise.
    private const double NearShare = 0.15;
    private const double NearScatters = 3;

    // In a record of two positions, at least this share of the samples is near one of them. The rest are turns.
    private const double LeastShareNear = 0.7;

    // The first guess of the levels ignores this share of the samples at each extreme, which may be knocks.
    private const double ExtremeShare = 0.03;
    private const int RefiningPasses = 3;

    // The scatter is taken over this part of a dwell, so that neither a filter nor repeated values hide it.
    private const int LagsPerDwell = 8;

    // A shorter stay at a level is the sensor passing by.
    private const int FewestInDwell = 3;
    private const int ShortestDwellParts = 10;

    public double StepMps2 => First.DistanceTo(Second);

    public bool IsPlain => StepMps2 > PlainScatters * ScatterMps2;

    public int ShortestDwell => Math.Max(FewestInDwell, DwellSamples / ShortestDwellParts);

    /// <summary>Null unless the steps are plain.</summary>
    public static TwoLevels? Find(List<Sample> valid) =>
        new[] { Along(valid, sample => sample.YMps2), Along(valid, sample => sample.ZMps2) }
            .OfType<TwoLevels>()
            .MaxBy(levels => levels.StepMps2);

    /// <summary>0 near the first level, 1 near the second, and otherwise -1.</summary>
    public int SideOf(in Sample sample)
    {
        double nearMps2 = Math.Max(NearShare * StepMps2, NearScatters * ScatterMps2);
        if (First.DistanceTo(sample) < nearMps2)
            return 0;
        return Second.DistanceTo(sample) < nearMps2 ? 1 : -1;
    }

    private static TwoLevels? Along(List<Sample> valid, Func<Sample, double> axis)
    {
        if (valid.Count < 2 * FewestInDwell)
            return null;
        double middle = Middle([.. valid.Select(axis).Order()]);
        List<(int From, int Count)> runs = Runs([.. valid.Select(sample => axis(sample) > middle ? 1 : 0)]);
        if (runs.Count < 2)
            return null;

        int dwell = UsualLength(runs);
        int lag = Math.Max(1, dwell / LagsPerDwell);
        double[] distances = [.. valid.Skip(lag).Zip(valid, (later, earlier) => Reading.Of(later).DistanceTo(earlier))];
        Reading high = Reading.MedianOf(valid.FindAll(sample => axis(sample) > middle));
        Reading low = Reading.MedianOf(valid.FindAll(sample => axis(sample) <= middle));
        var levels = new TwoLevels(high, low, Scatter(distances, high.DistanceTo(low)), dwell, Flips: 0);
        return levels.IsPlain ? levels.Confirmed(valid) : null;
    }

    /// <summary>A coarse sensor mostly repeats itself, so its least change counts, if that is no flip.</summary>
    private static double Scatter(double[] distances, double stepMps2)
    {
        double least = distances.Where(distance => distance > 0).DefaultIfEmpty().Min();
        return Math.Max(Vectors.Median(distances), PlainScatters * least < stepMps2 ? least : 0);
    }

    /// <summary>Half way between the medians of the values below it and above it.</summary>
    private static double Middle(double[] sorted)
    {
        int extreme = (int)(ExtremeShare * sorted.Length);
        double middle = (sorted[extreme] + sorted[^(extreme + 1)]) / 2;
        for (int pass = 0; pass < RefiningPasses; pass++)
        {
            int below = sorted.Count(value => value <= middle);
            middle = (sorted[below / 2] + sorted[(below + sorted.Length - 1) / 2]) / 2;
        }

        return middle;
    }

    private static List<(int From, int Count)> Runs(int[] sides)
    {
        List<(int From, int Count)> runs = [];
        int from = 0;
        for (int i = 1; i <= sides.Length; i++)
        {
            if (i < sides.Length && sides[i] == sides[from])
                continue;
            runs.Add((from, i - from));
            from = i;
        }

        return runs;
    }

    /// <summary>A quarter of the samples lie in shorter runs, so neither brief ones nor one long one decide.</summary>
    private static int UsualLength(List<(int From, int Count)> runs)
    {
        int[] lengths = [.. runs.Select(run => run.Count).Order().SkipLast(1)];
        int left = lengths.Sum() / 4;
        int index = 0;
        for (; left >= lengths[index]; index++)
            left -= lengths[index];
        return lengths[index];
    }

    private TwoLevels? Confirmed(List<Sample> valid)
    {
        int[] sides = [.. valid.Select(sample => SideOf(sample))];
        List<(int From, int Count)> dwells = Runs(sides)
            .FindAll(run => sides[run.From] >= 0 && run.Count >= ShortestDwell);
        int flips = dwells.Skip(1).Zip(dwells).Count(pair => sides[pair.First.From] != sides[pair.Second.From]);
        if (flips == 0 || dwells.Sum(run => run.Count) < LeastShareNear * valid.Count)
            return null;
        bool inOrder = sides[dwells[0].From] == 0;
        return this with { First = inOrder ? First : Second, Second = inOrder ? Second : First, Flips = flips };
    }
}
