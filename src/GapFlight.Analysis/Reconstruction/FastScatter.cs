using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// The smoother takes all fast scatter for the sensor's noise, since no flip can tell. Where there is far more of it
/// than such noise explains, as with microseism, it may be signal, and sigma must cover it.
/// </summary>
internal static class FastScatter
{
    private const int BlockNodes = 1024;

    // Beyond chance for a block, and beyond the error of a fitted model.
    private const double TimesModel = 2;

    // With no model, the scatter is compared with its own level at a low frequency. The paper's rising noise comes to
    // 3.4 times that level.
    private const double TimesSlowLevel = 10;
    private const int ProbeLength = 32;
    private const int ProbeCycles = 2;
    private const int FewestProbes = 8;

    private static readonly double[] Probe =
    [
        .. Enumerable
            .Range(0, ProbeLength)
            .Select(i => (i + 0.5) / ProbeLength)
            .Select(x => double.SinPi(x) * double.SinPi(x) * double.CosPi(2 * ProbeCycles * x)),
    ];

    private static readonly double ProbePower = Probe.Sum(weight => weight * weight);

    public static void Find(Solution solution, AxisModel axis, NoiseModel? noise, Cadence cadence)
    {
        ReadOnlySpan<Node> nodes = solution.Nodes;
        double modelVariance = noise is null ? double.NaN : VarianceOf(noise, cadence.StepS);
        int blocks = Math.Max(1, nodes.Length / BlockNodes);
        for (int block = 0; block < blocks; block++)
        {
            int from = block * BlockNodes;
            int to = block == blocks - 1 ? nodes.Length : from + BlockNodes;
            double scatter = Scatter(solution, axis, from, to);
            double explained = noise is null ? SlowLevel(nodes, axis, from, to) : modelVariance;
            bool tooMuch = scatter > explained * (noise is null ? TimesSlowLevel : TimesModel);
            solution.Axes[axis.Axis]!.Unresolved.AsSpan(from..to).Fill(tooMuch ? scatter - explained : 0);
        }
    }

    private static double VarianceOf(NoiseModel noise, double stepS)
    {
        const int Bands = 256;
        double bandHz = 0.5 / stepS / Bands;
        return Enumerable.Range(0, Bands).Sum(i => noise.CautiousPsd((i + 0.5) * bandHz)) * bandHz;
    }

    /// <summary>The mean square of single samples about the solution.</summary>
    public static double Scatter(Solution solution, AxisModel axis, int from, int to)
    {
        ReadOnlySpan<Node> nodes = solution.Nodes;
        AxisSolution own = solution.Axes[axis.Axis]!;
        AxisSolution? other = solution.Axes[1 - axis.Axis];
        double squares = 0;
        int count = 0;
        for (int k = from; k < to; k++)
        {
            if (double.IsNaN(axis.ReadingsMps2[k]))
                continue;
            double seenMps2 = (nodes[k].Cos * own.SignalMps2[k]) + (axis.Cross(nodes[k]) * (other?.SignalMps2[k] ?? 0));
            double residualMps2 = nodes[k].ReadingMps2[axis.Axis] - seenMps2 - own.BiasMps2[k];
            squares += (residualMps2 * residualMps2) + nodes[k].Scatter[axis.Axis];
            count++;
        }

        return squares / count;
    }

    /// <summary>The variance of white noise that has the readings' power at the probe's frequency, or NaN.</summary>
    private static double SlowLevel(ReadOnlySpan<Node> nodes, AxisModel axis, int from, int to)
    {
        double power = 0;
        int probes = 0;
        int first = from;
        for (int k = from; k < to; k++)
        {
            if (double.IsNaN(axis.ReadingsMps2[k]))
                first = k + 1;
            if (k + 1 - first < ProbeLength)
                continue;
            double sum = Vectors.Dot(Probe, axis.ReadingsMps2.AsSpan(first));
            power += sum * sum * nodes[first + (ProbeLength / 2)].Samples / ProbePower;
            probes++;
            first += ProbeLength / 4;
        }

        return probes < FewestProbes ? double.NaN : power / probes;
    }
}
