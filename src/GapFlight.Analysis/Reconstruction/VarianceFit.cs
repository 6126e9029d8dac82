using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Moves each variance to where its scores are as large as expected, which is where the likelihood peaks. Each block
/// pools the evidence of as many neighbours as it takes, so a rough signal is followed closely and a quiet bias slowly.
/// </summary>
internal sealed class VarianceFit(AxisModel axis)
{
    // The degrees of freedom to pool. They give a variance to about a tenth.
    private const double PooledFreedom = 200;

    // A real signal bends in bursts, so that one dwell says little about the next flip.
    private const int FewestNeighbours = 2;

    // Where two sources compete, the plain step is tiny. It is lengthened while it keeps its direction.
    private const double GainGrowth = 1.8;
    private const double LargestGain = 30;
    private const double LargestExtraLog = 1.5;
    private const double LargestLog = 7;

    // The squared move of a settled variance, in units of its own uncertainty.
    private const double SettledMove = 0.1;

    private readonly double[] gains = new double[AxisModel.MostBlocks * Source.Count];
    private readonly double[] trends = new double[AxisModel.MostBlocks * Source.Count];
    private readonly double[] freedoms = new double[AxisModel.MostBlocks * Source.Count];
    private readonly double[] before = new double[AxisModel.MostBlocks * Source.Count];
    private readonly double[] logSteps = new double[AxisModel.MostBlocks];
    private readonly int[] reaches = new int[AxisModel.MostBlocks];

    /// <summary>Forgets the last stretch's directions.</summary>
    public void Reset() => Array.Clear(trends);

    /// <summary>Returns whether the variances have settled.</summary>
    public bool Improve(Evidence evidence)
    {
        int count = axis.Blocks * Source.Count;
        axis.Variances.AsSpan(0, count).CopyTo(before);
        for (int source = 0; source < Source.Count; source++)
        {
            for (int block = 0; block < axis.Blocks; block++)
                Pool(evidence, source, block);
            for (int block = 0; block < axis.Blocks; block++)
                Move(source, block);
        }

        axis.KeepAboveFloors();
        double moves = 0;
        for (int i = 0; i < count; i++)
            moves += Math.Pow(Math.Log(axis.Variances[i] / before[i]), 2) * freedoms[i] / 2;
        return moves < SettledMove * count;
    }

    private void Pool(Evidence evidence, int source, int block)
    {
        double weighted = 0;
        double freedom = 0;
        void Take(int neighbour)
        {
            if (neighbour < 0 || neighbour >= axis.Blocks)
                return;
            int index = (neighbour * Source.Count) + source;
            weighted += before[index] * evidence.Observed[index];
            freedom += evidence.Expected[index];
        }

        Take(block);
        int reach = 0;
        int furthest = Math.Max(block, axis.Blocks - 1 - block);
        while (reach < furthest && (reach < FewestNeighbours || freedom < PooledFreedom))
        {
            reach++;
            Take(block - reach);
            Take(block + reach);
        }

        int own = (block * Source.Count) + source;
        double ratio = freedom > 0 ? weighted / freedom / before[own] : 1;
        logSteps[block] = Math.Clamp(Math.Log(Math.Max(ratio, 0)), -LargestLog, LargestLog);
        reaches[block] = reach;
        freedoms[own] = Math.Clamp(freedom, 0, PooledFreedom);
    }

    private void Move(int source, int block)
    {
        int from = Math.Max(0, block - reaches[block]);
        int to = Math.Min(axis.Blocks, block + reaches[block] + 1);
        double trend = Vectors.Sum(logSteps.AsSpan(from..to)) / (to - from);
        int own = (block * Source.Count) + source;
        gains[own] = trend * trends[own] > 0 ? Math.Min(gains[own] * GainGrowth, LargestGain) : 1;
        trends[own] = trend;
        double extra = Math.Clamp((gains[own] - 1) * trend, -LargestExtraLog, LargestExtraLog);
        axis.Variances[own] *= Math.Exp(logSteps[block] + extra);
    }
}
