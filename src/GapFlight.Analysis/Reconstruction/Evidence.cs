using System.Runtime.CompilerServices;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>What may be odd about one node.</summary>
internal enum Oddity
{
    Spike,
    SignalStep,
    BiasStep,
    SignalKink,
    Landing,
}

/// <summary>
/// What the readings say about each random input of one axis. An input's score is the slope of the log-likelihood
/// with respect to it, and its information is the variance that the model expects of that score.
/// </summary>
internal sealed class Evidence
{
    public const int Oddities = 5;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(Span<double> ofNode, Oddity kind, double score, double information)
    {
        ofNode[Index(0, kind)] = score;
        ofNode[Index(0, kind) + 1] = information;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Sums SumsAt(int node)
    {
        int first = node / AxisModel.BlockNodes * Source.Count;
        return new Sums(Observed.AsSpan(first, Source.Count), Expected.AsSpan(first, Source.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> OdditiesAt(int node) => oddities.AsSpan(Index(node, 0), 2 * Oddities);

    public double Score(int node, Oddity kind) => oddities[Index(node, kind)];

    public double Information(int node, Oddity kind) => oddities[Index(node, kind) + 1];

    private static int Index(int node, Oddity kind) => 2 * ((node * Oddities) + (int)kind);

    /// <summary>Those of one block.</summary>
    public readonly ref struct Sums(Span<double> observed, Span<double> expected)
    {
        private readonly Span<double> observed = observed;
        private readonly Span<double> expected = expected;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int source, double variance, double squaredScore, double information)
        {
            observed[source] += variance * squaredScore;
            expected[source] += variance * information;
        }
    }
}
