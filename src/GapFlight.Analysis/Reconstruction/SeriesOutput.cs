namespace GapFlight.Analysis.Reconstruction;

/// <summary>Turns solved nodes into points: one for each sample, or the mean over each span.</summary>
internal sealed class SeriesOutput(Cadence cadence, ReconstructionTotals totals, Action<SeriesPoint> pointMade)
{
    private readonly SpanMeans? means = cadence.EveryS is null ? null : new SpanMeans(cadence, pointMade);

    /// <param name="timesS">The times of the samples still to be given out. Those given are taken off.</param>
    public void AddEmpty(ReadOnlySpan<Node> nodes, ref ReadOnlySpan<double> timesS)
    {
        foreach (ref readonly Node node in nodes)
        {
            totals.Empty += node.Samples;
            totals.Restarts += node.AfterRestart ? 1 : 0;
            means?.AddEmpty(node.TimeS);
            for (int i = 0; means is null && i < node.Samples; i++)
                pointMade(SeriesPoint.Empty(timesS[i]));
            timesS = timesS[node.Samples..];
        }
    }

    public void Add(Solution solution, ref ReadOnlySpan<double> timesS)
    {
        ReadOnlySpan<Node> nodes = solution.Nodes;
        for (int k = solution.From; k < solution.To; k++)
        {
            bool bridged = !nodes[k].Used || solution.Dropped[k];
            totals.Bridged += bridged ? nodes[k].Samples : 0;
            totals.Restarts += nodes[k].AfterRestart ? 1 : 0;
            totals.Spikes += solution.Dropped[k] ? 1 : 0;
            totals.CoveredS += solution.WidthS(k);
            means?.Add(solution, k, bridged);
            for (int i = 0; means is null && i < nodes[k].Samples; i++)
            {
                AxisPoint y = At(nodes, solution.Axes[0], k, timesS[i]);
                AxisPoint z = At(nodes, solution.Axes[1], k, timesS[i]);
                pointMade(new SeriesPoint(timesS[i], y, z, bridged ? 1 : 0));
            }

            timesS = timesS[nodes[k].Samples..];
        }
    }

    public void Complete() => means?.Flush();

    private static AxisPoint At(ReadOnlySpan<Node> nodes, AxisSolution? axis, int k, double timeS)
    {
        if (axis is null)
            return AxisPoint.Unknown;
        bool towardsEarlier = k == nodes.Length - 1 || (k > 0 && timeS < nodes[k].TimeS);
        int other = towardsEarlier ? k - 1 : k + 1;
        double share = (timeS - nodes[k].TimeS) / (nodes[other].TimeS - nodes[k].TimeS);
        double variance = double.Lerp(axis.Variance[k], axis.Variance[other], Math.Max(0, share));
        return new AxisPoint(
            double.Lerp(axis.SignalMps2[k], axis.SignalMps2[other], share),
            Math.Sqrt(variance + axis.Unresolved[k]),
            double.Lerp(axis.BiasMps2[k], axis.BiasMps2[other], share)
        );
    }
}
