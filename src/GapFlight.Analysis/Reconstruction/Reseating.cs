using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Takes the size of the landings' offsets from the demodulator's description of the noise. The smoother only refines
/// it, since with landings of any size it could take any wander of the bias for signal.
/// </summary>
internal static class Reseating
{
    private const int FlipsPerPeriod = 4;

    // Of what the periods show. It is blind to a few loud ones, and covers reseating that begins late.
    private const double UsualQuantile = 0.75;

    // The smoother sees more of each landing than the demodulator does, and may find up to so many times the variance.
    private const double Leeway = 6;

    /// <summary>Sets the variance of a landing, which is no less than the noise model's.</summary>
    public static void Learn(ReadOnlySpan<Node> nodes, AxisModel[] axes, ReconstructionSettings settings, double nodeS)
    {
        int[] starts = [0, .. Coverage.Flips(nodes).Where((_, i) => i % FlipsPerPeriod == FlipsPerPeriod - 1)];
        List<double>[] learnt = Demodulate(nodes, [.. starts, nodes.Length], settings.Axes, nodeS);
        foreach (AxisModel axis in axes)
        {
            double modelled = Math.Pow(settings.NoiseOf(axis.Axis)?.ReseatingMps2 ?? 0, 2);
            Span<double> seen = CollectionsMarshal.AsSpan(learnt[axis.Axis]);
            double usual = Vectors.OrderStatistic(seen, (int)(UsualQuantile * (seen.Length - 1)));
            axis.LandingBounds = (modelled, Leeway * usual);
            for (int block = 0; block < axis.Blocks; block++)
                axis.VariancesAt(block * AxisModel.BlockNodes)[Source.Landing] = usual;
            axis.KeepAboveFloors();
        }
    }

    /// <summary>Gives up a variance below its own error. None is negative, so chance would add to sigma.</summary>
    public static void DropIfDoubtful(AxisModel axis, Evidence evidence)
    {
        double squaredSigmas = 0;
        for (int block = 0; block < axis.Blocks; block++)
            squaredSigmas += Math.Pow(evidence.Expected[(block * Source.Count) + Source.Landing], 2) / 2;
        if (squaredSigmas < 1)
            axis.LandingBounds = axis.LandingBounds with { Most = 0 };
        axis.KeepAboveFloors();
    }

    /// <summary>For each axis, what has been learnt by the end of each period.</summary>
    private static List<double>[] Demodulate(ReadOnlySpan<Node> nodes, int[] edges, SensorAxes axes, double nodeS)
    {
        double longestS = nodeS;
        for (int i = 1; i < edges.Length; i++)
            longestS = Math.Max(longestS, nodes[edges[i] - 1].TimeS - nodes[edges[i - 1]].TimeS);
        var settings = new DemodulatorSettings
        {
            PeriodS = longestS + nodeS,
            StepS = nodeS,
            StartS = nodes[0].TimeS,
            Axes = axes,
        };
        var demodulator = new Demodulator(settings, _ => { });
        List<double>[] learnt = [[], []];
        List<Sample> samples = [];
        for (int i = 1; i < edges.Length; i++)
        {
            ReadOnlySpan<Node> period = nodes[edges[i - 1]..edges[i]];
            samples.Clear();
            foreach (ref readonly Node node in period)
            {
                double angleRad = Math.Atan2(node.Sin, node.Cos);
                if (node.Used)
                    samples.Add(new Sample(node.TimeS, angleRad, node.ReadingMps2[0], node.ReadingMps2[1]));
            }

            demodulator.AddPeriod(period[0].TimeS, period[^1].TimeS + nodeS, CollectionsMarshal.AsSpan(samples));
            for (int axis = 0; axis < 2; axis++)
                learnt[axis].Add(demodulator.NoiseOf(axis).Levels[NoiseKinds.Landing]);
        }

        return learnt;
    }
}
