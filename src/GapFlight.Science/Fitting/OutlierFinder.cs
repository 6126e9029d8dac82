using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// Finds spikes, footsteps and knocks by one rule: the readings leap away from their neighbours, and soon come back.
/// The rule is symmetric, so it adds no bias.
/// </summary>
/// <param name="longestS">How long they may stay away. Ringing that dies down may take as long again.</param>
internal sealed class OutlierFinder(double stepS, double longestS)
{
    /// <summary>This many outliers in a row are a burst, and fewer are spikes.</summary>
    public const int BurstSamples = 4;

    // In standard deviations of the difference between neighbours, which makes a leap 8.5 sigma of white noise.
    private const double LeapSigmas = 6;
    private const double TailSigmas = 2.7;

    // The outliers themselves raise the mean difference, so a smaller leap already earns a closer look.
    private const double WorthALook = 4.5;

    // Ringing passes through calm moments, and builds up and dies away below the noise.
    private const int Lull = 2;
    private const int LengthsPerMargin = 8;

    // A signal that climbs steeply towards a turn takes more leaps than this.
    private const int AbruptLeaps = 5;

    // With fewer dwells, a bias that is off for one of them can look just like signal.
    private const int DwellsThatShowAStep = 4;

    // At a high rate a slow sway hardly shows between neighbours, so means of 4, 16, … samples are searched too.
    private const int Coarsening = 4;
    private const int FewestBlocksInLongest = 8;

    // Fewer differences say too little about the noise. With few, a leap must stand out further.
    private const int FewestDifferences = 6;
    private const int FewDifferences = 24;

    private readonly List<int> ends = [];
    private double[] meanBuffer = [];
    private double[] sizeBuffer = [];
    private double sigmaMps2;
    private int longest;
    private bool cutsAtTurns;

    /// <summary>Whether the values last searched also leap without coming back.</summary>
    public bool Jumps { get; private set; }

    /// <summary>Marks the outliers among one axis's values.</summary>
    /// <param name="harmlessMps2">A leap this small is none, even in a record with no noise.</param>
    public void Mark(ReadOnlySpan<double> values, List<int> stretchEnds, double harmlessMps2, Span<bool> marks)
    {
        Jumps = false;
        cutsAtTurns = stretchEnds.Count >= DwellsThatShowAStep;
        for (int block = 1; block == 1 || block * FewestBlocksInLongest * stepS <= longestS; block *= Coarsening)
        {
            ReadOnlySpan<double> means = BlockMeans(values, stretchEnds, block);
            if (!TryMeasure(means, block == 1 ? FewestDifferences : FewDifferences))
                continue;
            sigmaMps2 = Math.Max(sigmaMps2, harmlessMps2 / LeapSigmas);
            longest = Math.Max(BurstSamples - 1, (int)(longestS / stepS / block));
            for (int stretch = 0; stretch < ends.Count; stretch++)
            {
                (int first, int firstMean) = stretch == 0 ? (0, 0) : (stretchEnds[stretch - 1], ends[stretch - 1]);
                (bool, bool) turns = (stretch > 0, stretch < ends.Count - 1);
                MarkStretch(means[firstMean..ends[stretch]], turns, block, marks[first..stretchEnds[stretch]]);
            }
        }
    }

    /// <summary>Of the whole blocks in each stretch. It also lists where the stretches end among them.</summary>
    private ReadOnlySpan<double> BlockMeans(ReadOnlySpan<double> values, List<int> stretchEnds, int block)
    {
        ends.Clear();
        if (block == 1)
        {
            ends.AddRange(stretchEnds);
            return values;
        }

        Span<double> means = Vectors.Scratch(ref meanBuffer, values.Length / block);
        (int first, int count) = (0, 0);
        foreach (int end in stretchEnds)
        {
            for (; first + block <= end; first += block)
                means[count++] = Vectors.Sum(values.Slice(first, block)) / block;
            ends.Add(count);
            first = end;
        }

        return means[..count];
    }

    /// <summary>Finds the sigma of the differences between neighbours, unless none of them can be a leap.</summary>
    private bool TryMeasure(ReadOnlySpan<double> values, int fewest)
    {
        (double sum, double largest, int count, int first) = (0, 0, 0, 0);
        foreach (int end in ends)
        {
            (double ownSum, double ownLargest) = Vectors.StepSizes(values[first..end]);
            (sum, largest) = (sum + ownSum, Math.Max(largest, ownLargest));
            count += Math.Max(0, end - first - 1);
            first = end;
        }

        // A normal variable's standard deviation is the root of pi/2 times its mean size.
        if (count < fewest || (count > FewDifferences && largest <= WorthALook * Math.Sqrt(Math.PI / 2) * sum / count))
            return false;
        Span<double> sizes = Vectors.Scratch(ref sizeBuffer, count);
        (count, first) = (0, 0);
        foreach (int end in ends)
        {
            for (int i = first + 1; i < end; i++)
                sizes[count++] = Math.Abs(values[i] - values[i - 1]);
            first = end;
        }

        // The upper quartile of a normal variable's size is 1.15 sigma. A coarse sensor mostly stands still, and its
        // last bit is no leap, so a leap must also be three times the ninth decile. A spike makes two differences.
        double quartile = Vectors.OrderStatistic(sizes, Math.Min(count * 3 / 4, count - 3));
        double decile = Vectors.OrderStatistic(sizes, Math.Min(count * 9 / 10, count - 3));
        sigmaMps2 = Math.Max(quartile / 1.15, 3 * decile / LeapSigmas) * (1 + ((double)FewestDifferences / count));
        return true;
    }

    private void MarkStretch(ReadOnlySpan<double> values, (bool Before, bool After) turns, int block, Span<bool> marks)
    {
        for (int i = 1; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i] - values[i - 1]) > LeapSigmas * sigmaMps2))
                continue;

            // The outliers run from the first leap up to the last.
            int from = Reach(values, i, -1, LeapSigmas / 2, 1);
            int to = Reach(values, i, 1, LeapSigmas / 2, Lull);
            if (!ComesBack(values, from, to))
                to = Reach(values, to, 1, LeapSigmas / 2, longest);
            if (to - from >= BurstSamples)
                (from, to) = (Reach(values, from, -1, TailSigmas, Lull), Reach(values, to, 1, TailSigmas, Lull));
            i = to;
            if (!ComesBack(values, from, to))
                (from, to) = CutByAnEnd(from, to, values.Length, turns);
            else if (to - from > 2 * longest)
                (from, to) = (0, 0);
            Jumps |= to == 0;
            int margin = (to - from) * block >= BurstSamples ? 1 + ((to - from) / LengthsPerMargin) : 0;
            int end = to + margin >= values.Length ? marks.Length : (to + margin) * block;
            marks[(Math.Max(0, from - margin) * block)..end].Fill(true);
        }
    }

    /// <summary>
    /// The values between some leaps and an end nearby, which may hide the way back, or else none. If the leaps were a
    /// step after all, it still shows across the turn.
    /// </summary>
    private (int From, int To) CutByAnEnd(int from, int to, int length, (bool Before, bool After) turns)
    {
        int Allowed(bool isTurn) => isTurn && cutsAtTurns ? longest : BurstSamples - 1;
        if (to - from < AbruptLeaps && to <= Allowed(turns.Before) && to <= length - from)
            return (0, to);
        return to - from < AbruptLeaps && length - from <= Allowed(turns.After) ? (from, length) : (0, 0);
    }

    /// <summary>The furthest leap of so many sigmas in one direction that a chain of such gaps reaches.</summary>
    private int Reach(ReadOnlySpan<double> values, int start, int direction, double sigmas, int gap)
    {
        int reached = start;
        for (int i = start + direction; i > 0 && i < values.Length && Math.Abs(i - reached) <= gap; i += direction)
        {
            if (Math.Abs(values[i] - values[i - 1]) > sigmas * sigmaMps2)
                reached = i;
        }

        return reached;
    }

    /// <summary>A step or a steep climb goes one way. Outliers come back at least half way.</summary>
    private static bool ComesBack(ReadOnlySpan<double> values, int from, int to)
    {
        double furthestMps2 = 0;
        foreach (double value in values[from..to])
            furthestMps2 = Math.Max(furthestMps2, Math.Abs(value - values[from - 1]));
        return 2 * Math.Abs(values[to] - values[from - 1]) < furthestMps2;
    }
}
