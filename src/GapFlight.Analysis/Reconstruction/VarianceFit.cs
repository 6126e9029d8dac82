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
    private readonly double[] weighted = new double[AxisModel.MostBlocks];
    private readonly double[] logSteps = new double[AxisModel.MostBlocks];
    private readonly int[] reaches = new int[AxisModel.MostBlocks];

    // Running sums. The variances span too many decades to be summed that way.
    private readonly double[] freedomsBefore = new double[AxisModel.MostBlocks + 1];
    private readonly double[] stepsBefore = new double[AxisModel.MostBlocks + 1];

    /// <summary>Forgets the last stretch's directions.</summary>
    public void Reset() => Array.Clear(trends);

    /// <summary>Returns whether the variances have settled.</summary>
    public bool Improve(Evidence evidence)
    {
        int count = axis.Blocks * Source.Count;
        axis.Variances.AsSpan(0, count).CopyTo(before);
        for (int source = 0; source < Source.Count; source++)
        {
            Gather(evidence, source);
            for (int block = 0; block < axis.Blocks; block++)
                Pool(source, block);
            for (int block = 0; block < axis.Blocks; block++)
                Move(source, block);
        }

        axis.KeepAboveFloors();
        double moves = 0;
        for (int i = 0; i < count; i++)
            moves += Math.Pow(Math.Log(axis.Variances[i] / before[i]), 2) * freedoms[i] / 2;
        return moves < SettledMove * count;
    }

    private void Gather(Evidence evidence, int source)
    {
        for (int block = 0; block < axis.Blocks; block++)
        {
            int index = (block * Source.Count) + source;
            weighted[block] = before[index] * evidence.Observed[index];
            freedomsBefore[block + 1] = freedomsBefore[block] + evidence.Expected[index];
        }
    }

    private Range Around(int block, int reach) => Math.Max(0, block - reach)..Math.Min(axis.Blocks, block + reach + 1);

    private double FreedomIn(Range blocks) => freedomsBefore[blocks.End] - freedomsBefore[blocks.Start];

    /// <summary>The least reach that pools enough, by bisection.</summary>
    private int ReachFor(int block)
    {
        int enough = Math.Max(block, axis.Blocks - 1 - block);
        for (int least = FewestNeighbours; least < enough;)
        {
            int middle = (least + enough) / 2;
            if (FreedomIn(Around(block, middle)) < PooledFreedom)
                least = middle + 1;
            else
                enough = middle;
        }

        return enough;
    }

    private void Pool(int source, int block)
    {
        int reach = ReachFor(block);
        double freedom = FreedomIn(Around(block, reach));
        int own = (block * Source.Count) + source;
        double ratio = freedom > 0 ? Vectors.Sum(weighted.AsSpan(Around(block, reach))) / freedom / before[own] : 1;
        logSteps[block] = Math.Clamp(Math.Log(Math.Max(ratio, 0)), -LargestLog, LargestLog);
        stepsBefore[block + 1] = stepsBefore[block] + logSteps[block];
        reaches[block] = reach;
        freedoms[own] = Math.Clamp(freedom, 0, PooledFreedom);
    }

    private void Move(int source, int block)
    {
        Range pooled = Around(block, reaches[block]);
        double trend = (stepsBefore[pooled.End] - stepsBefore[pooled.Start]) / (pooled.End.Value - pooled.Start.Value);
        int own = (block * Source.Count) + source;
        gains[own] = trend * trends[own] > 0 ? Math.Min(gains[own] * GainGrowth, LargestGain) : 1;
        trends[own] = trend;
        double extra = Math.Clamp((gains[own] - 1) * trend, -LargestExtraLog, LargestExtraLog);
        axis.Variances[own] *= Math.Exp(logSteps[block] + extra);
    }
}
