namespace GapFlight.Analysis.Reconstruction;

/// <summary>The smoothed state at each node of a stretch. Its arrays serve one stretch after another.</summary>
internal sealed class Solution(double stepS)
{
    public ArraySegment<Node> Stretch { get; set; }

    public ReadOnlySpan<Node> Nodes => Stretch.AsSpan();

    /// <summary>The first node to be given out. Those before it belong to the window before.</summary>
    public int From { get; set; }

    public int To { get; set; }

    /// <summary>Null for an axis that the record lacks.</summary>
    public AxisSolution?[] Axes { get; } = new AxisSolution?[2];

    /// <summary>Set where a node's reading was dropped as a spike.</summary>
    public bool[] Dropped { get; } = new bool[RecordWindow.MostNodes];

    /// <summary>The time for which a node stands in an integral.</summary>
    public double WidthS(int k) => EdgeS(k + 1) - EdgeS(k);

    /// <summary>Where a node's time begins. Its neighbour may hold more samples or fewer.</summary>
    public double EdgeS(int k)
    {
        ReadOnlySpan<Node> nodes = Nodes;
        if (k == 0)
            return nodes[0].TimeS - HalfS(nodes[0]);
        if (k == nodes.Length)
            return nodes[^1].TimeS + HalfS(nodes[^1]);
        if (nodes[k].Samples == 0 && nodes[k - 1].Samples > 0)
            return nodes[k - 1].TimeS + HalfS(nodes[k - 1]);
        if (nodes[k - 1].Samples == 0 && nodes[k].Samples > 0)
            return nodes[k].TimeS - HalfS(nodes[k]);
        double share = HalfS(nodes[k - 1]) / (HalfS(nodes[k - 1]) + HalfS(nodes[k]));
        return double.Lerp(nodes[k - 1].TimeS, nodes[k].TimeS, share);
    }

    private double HalfS(in Node node) => Math.Max(1, node.Samples) * stepS / 2;
}

internal sealed class AxisSolution
{
    public double[] SignalMps2 { get; } = new double[RecordWindow.MostNodes];

    public double[] Variance { get; } = new double[RecordWindow.MostNodes];

    public double[] BiasMps2 { get; } = new double[RecordWindow.MostNodes];

    /// <summary>What each node adds to the variance of the integral over its span, covariances included.</summary>
    public double[] SpanVariance { get; } = new double[RecordWindow.MostNodes];

    /// <summary>The variance of what may be signal, but is too fast to follow.</summary>
    public double[] Unresolved { get; } = new double[RecordWindow.MostNodes];
}
