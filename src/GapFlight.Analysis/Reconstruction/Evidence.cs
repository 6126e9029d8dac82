using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>What may be odd about one node.</summary>
internal enum Oddity
{
    Spike,
    SignalStep,
    BiasStep,
    SignalKink,
}

/// <summary>
/// What the readings say about each random input of one axis. An input's score is the slope of the log-likelihood
/// with respect to it, and its information is the variance that the model expects of that score.
/// </summary>
internal sealed class Evidence
{
    public const int Oddities = 4;

    private double[] oddities = [];

    /// <summary>For each block and source, the squared scores, scaled by the source's variance.</summary>
    public double[] Observed { get; } = new double[AxisModel.MostBlocks * Source.Count];

    /// <summary>What the model expects of <see cref="Observed"/>. These are the source's degrees of freedom.</summary>
    public double[] Expected { get; } = new double[AxisModel.MostBlocks * Source.Count];

    public void Clear(int nodes)
    {
        Array.Clear(Observed);
        Array.Clear(Expected);
        Vectors.Scratch(ref oddities, nodes * Oddities * 2).Clear();
    }

    public void Add(int node, int source, double observed, double expected)
    {
        int index = (node / AxisModel.BlockNodes * Source.Count) + source;
        Observed[index] += observed;
        Expected[index] += expected;
    }

    public void Set(int node, Oddity kind, double score, double information)
    {
        oddities[Index(node, kind)] = score;
        oddities[Index(node, kind) + 1] = information;
    }

    public double Score(int node, Oddity kind) => oddities[Index(node, kind)];

    public double Information(int node, Oddity kind) => oddities[Index(node, kind) + 1];

    private static int Index(int node, Oddity kind) => 2 * ((node * Oddities) + (int)kind);
}
