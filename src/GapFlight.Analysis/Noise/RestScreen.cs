using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>What a sample of a record at rest turned out to be. A later kind overrides an earlier one.</summary>
internal enum Rest : byte
{
    Quiet,

    /// <summary>Quiet, but at a new level.</summary>
    AfterJump,

    /// <summary>A wild value among quiet ones, or one that stands for a missing reading.</summary>
    Outlier,

    /// <summary>The sensor was knocked or moved.</summary>
    Disturbed,
}

/// <summary>Finds the samples of one axis that are not the sensor's noise.</summary>
internal sealed class RestScreen
{
    // The level is the median of this many readings: enough for a steady scatter, and few beside any drift.
    private const int BlockReadings = 64;
    private const int FewestBlocks = 2;

    // The standard deviation of Gaussian noise, over its median distance from the middle.
    private const double SigmaPerMedian = 1.4826;

    // Gaussian noise does not reach this far in the longest record, and a real sensor's tails seldom do.
    private const double WildSigmas = 8;

    // A disturbance holds several wild values, and most samples among them are restless too.
    private const int FewestWild = 3;
    private const double RestlessSigmas = 3;

    // A disturbance has died away once this many samples in a row are not restless.
    private const int CalmSamples = 8;

    // A bias may wander and step, but a change of level this large means that the sensor was moved.
    private const double MovedSigmas = 20;
    private const double JumpInUsualChanges = 30;

    private readonly double[] values;
    private readonly Rest[] kinds;
    private readonly Graininess grain;
    private readonly int block;
    private readonly double[] levels;
    private readonly double[] scratch;
    private readonly double sigma;

    private RestScreen(double[] values, Rest[] kinds)
    {
        this.values = values;
        this.kinds = kinds;
        grain = Graininess.Of(values);
        block = (int)Math.Min(BlockReadings * Math.Round(grain.Repeats), values.Length / FewestBlocks);
        levels = new double[values.Length / block];
        scratch = new double[2 * block];
        double[] scatters = new double[levels.Length];
        for (int i = 0; i < levels.Length; i++)
        {
            levels[i] = MedianOf(i * block, block);
            Span<double> distances = scratch.AsSpan(0, block);
            foreach (ref double distance in distances)
                distance = Math.Abs(distance - levels[i]);
            scatters[i] = SigmaPerMedian * Vectors.Median(distances);
        }

        sigma = Math.Max(Vectors.Median(scatters), grain.Quantum);
    }

    /// <summary>Marks what this axis shows, beside what other axes have shown.</summary>
    public static void Mark(double[] values, Rest[] kinds)
    {
        var screen = new RestScreen(values, kinds);
        HashSet<double> sentinels = screen.MarkSentinels();
        screen.MarkWild(sentinels);
        screen.MarkMoves(sentinels);
        screen.MarkJumps();
    }

    private double MedianOf(int from, int count)
    {
        Span<double> copy = scratch.AsSpan(0, count);
        values.AsSpan(from, count).CopyTo(copy);
        return Vectors.Median(copy);
    }

    /// <summary>From the median of the samples around, which follows a step and ignores a spike.</summary>
    private double Distance(int i)
    {
        double fromBlock = Math.Abs(values[i] - levels[Math.Min(i / block, levels.Length - 1)]);
        if (fromBlock <= RestlessSigmas * sigma)
            return fromBlock;
        int from = Math.Clamp(i - (block / 2), 0, values.Length - block - 1);
        return Math.Abs(values[i] - MedianOf(from, block + 1));
    }

    private bool IsRestless(int i) => Distance(i) > RestlessSigmas * sigma;

    private void Set(int from, int to, Rest kind)
    {
        for (int i = from; i < to; i++)
            kinds[i] = (Rest)Math.Max((byte)kinds[i], (byte)kind);
    }

    /// <summary>A value far from the record's level that fills most of a block is a code, and no reading.</summary>
    private HashSet<double> MarkSentinels()
    {
        double usual = Vectors.Median([.. levels]);
        HashSet<double> sentinels = [];
        for (int i = 0; i < levels.Length; i++)
        {
            ReadOnlySpan<double> own = values.AsSpan(i * block, block);
            bool isFar = Math.Abs(levels[i] - usual) > MovedSigmas * sigma;
            bool noiseShows = sigma > grain.Quantum;
            if (isFar && noiseShows && own.Count(levels[i]) > block / 2)
                sentinels.Add(levels[i]);
        }

        for (int i = 0; sentinels.Count > 0 && i < values.Length; i++)
        {
            if (sentinels.Contains(values[i]))
                Set(i, i + 1, Rest.Outlier);
        }

        return sentinels;
    }

    private void MarkWild(HashSet<double> sentinels)
    {
        List<int> cluster = [];
        for (int i = 0; i < values.Length; i++)
        {
            if (Distance(i) <= WildSigmas * sigma || sentinels.Contains(values[i]))
                continue;
            if (cluster.Count > 0 && i - cluster[^1] > block / 2)
                MarkCluster(cluster);
            cluster.Add(i);
        }

        if (cluster.Count > 0)
            MarkCluster(cluster);
    }

    private void MarkCluster(List<int> wild)
    {
        int span = wild[^1] - wild[0] + 1;
        bool varies = wild.Select(i => values[i]).Distinct().Count() >= FewestWild;
        if (varies && Enumerable.Range(wild[0], span).Count(IsRestless) > span / 3)
        {
            Set(LastRestless(wild[0], -1), LastRestless(wild[^1], 1) + 1, Rest.Disturbed);
        }
        else
        {
            foreach (int i in wild)
                Set(i, i + 1, Rest.Outlier);
        }

        wild.Clear();
    }

    private int LastRestless(int from, int direction)
    {
        int last = from;
        for (int i = from; i >= 0 && i < values.Length && Math.Abs(i - last) <= CalmSamples; i += direction)
        {
            if (IsRestless(i))
                last = i;
        }

        return last;
    }

    /// <summary>The median follows a smooth move, so that shows only in the levels.</summary>
    private void MarkMoves(HashSet<double> sentinels)
    {
        Rest[] before = [.. kinds];
        for (int i = 1; i < levels.Length; i++)
        {
            bool bothReal = !sentinels.Contains(levels[i]) && !sentinels.Contains(levels[i - 1]);
            bool moves = Math.Abs(levels[i] - levels[i - 1]) > MovedSigmas * sigma;

            // The level of a block that is mostly a knock means nothing, and the knock is marked already.
            bool knocked = before.AsSpan((i - 1) * block, 2 * block).Count(Rest.Disturbed) > block / 2;
            if (bothReal && moves && !knocked)
                Set((i - 1) * block, i == levels.Length - 1 ? values.Length : (i + 1) * block, Rest.Disturbed);
        }
    }

    /// <summary>
    /// Flips that come faster than the blocks swell the scatter, and show only from sample to sample.
    /// </summary>
    private void MarkJumps()
    {
        double limit = JumpInUsualChanges * grain.UsualChange;
        for (int i = 1; limit > 0 && i < values.Length; i++)
        {
            if (kinds[i - 1] < Rest.Outlier && Math.Abs(values[i] - values[i - 1]) > limit)
                Set(i, i + 1, Rest.AfterJump);
        }
    }
}
