using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Finds <see cref="FastScatter"/> that comes and goes, as in an earthquake. A sensor's own noise is steady, so what
/// stands far above the record's usual scatter may be signal, whatever its spectrum.
/// </summary>
internal static class PassingScatter
{
    private const int BlockReadings = 64;

    // Far beyond chance for a block, even in coloured noise.
    private const double TimesUsual = 4;

    public static void Find(Solution solution, AxisModel axis)
    {
        List<Block> blocks = Divide(solution, axis);
        if (blocks.Count == 0)
            return;
        double usual = Vectors.Median([.. blocks.Select(block => block.Scatter)]);

        // Readings that mostly repeat their last digit show no noise to compare with.
        if (!(usual > 0))
            return;

        // A disturbance lasts for as long as its blocks lie above the usual, so that its fading end is covered too.
        for (int first = 0; first < blocks.Count; first++)
        {
            int end = first;
            bool standsOut = false;
            for (; end < blocks.Count && blocks[end].Scatter > usual; end++)
                standsOut |= blocks[end].Scatter > TimesUsual * usual;
            for (int index = first; standsOut && index < end; index++)
                Cover(solution.Axes[axis.Axis]!, blocks, index, blocks[index].Scatter - usual);
            first = end;
        }
    }

    /// <summary>The last block also takes the readings that are left over.</summary>
    private static List<Block> Divide(Solution solution, AxisModel axis)
    {
        int nodes = solution.Nodes.Length;
        List<int> ends = [];
        int readings = 0;
        for (int k = 0; k < nodes; k++)
        {
            if (!double.IsNaN(axis.ReadingsMps2[k]) && ++readings % BlockReadings == 0)
                ends.Add(k + 1);
        }

        List<Block> blocks = [];
        for (int index = 0; index < ends.Count; index++)
        {
            int from = index == 0 ? 0 : ends[index - 1];
            int to = index == ends.Count - 1 ? nodes : ends[index];
            blocks.Add(new Block(from, to, FastScatter.Scatter(solution, axis, from, to)));
        }

        return blocks;
    }

    /// <summary>The block before is covered too, since the onset may lie in its last readings or in a turn.</summary>
    private static void Cover(AxisSolution axis, List<Block> blocks, int index, double variance)
    {
        for (int k = blocks[Math.Max(0, index - 1)].From; k < blocks[index].To; k++)
            axis.Unresolved[k] = Math.Max(axis.Unresolved[k], variance);
    }

    private readonly record struct Block(int From, int To, double Scatter);
}
