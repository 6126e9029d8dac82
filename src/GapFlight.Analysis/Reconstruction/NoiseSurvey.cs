using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Starts the smoother from the demodulator's description of the noise. Within a dwell, a moving bias looks like a
/// moving signal, so the smoother's own learning tends to stay with whichever it began with.
/// </summary>
internal static class NoiseSurvey
{
    // Of what the periods show. It is blind to a few loud ones, and covers reseating that begins late.
    private const double UsualQuantile = 0.75;

    // In doubt the demodulator blames the bias, so most periods have to agree on that.
    private const double SureQuantile = 0.3;

    // The smoother sees more of each landing than the demodulator does, and may find up to so many times the variance.
    // With landings of any size it could take any wander of the bias for signal.
    private const double Leeway = 6;

    // The demodulator takes some periods to learn a noise, so a period is judged by so many that follow after those.
    private const int LearningPeriods = 3;
    private const int JudgingPeriods = 16;

    /// <summary>Surveys the readings less the bias's known jumps, and starts each axis afresh from that.</summary>
    public static void Apply(ReadOnlySpan<Node> nodes, AxisModel[] axes, ReconstructionSettings settings, double nodeS)
    {
        const int Flips = SurveyedPeriod.Flips;
        int[] edges = [0, .. Coverage.Flips(nodes).Where((_, i) => i % Flips == Flips - 1), nodes.Length];
        List<SurveyedPeriod>[] surveyed = Demodulate(nodes, edges, axes, settings.Axes, nodeS);
        foreach (AxisModel axis in axes)
        {
            axis.StartAfresh();
            List<SurveyedPeriod> periods = surveyed[axis.Axis];
            double landing = Quantile(UsualQuantile, periods.Select(period => period.LandingVariance));
            axis.LandingBounds = (Math.Pow(settings.NoiseOf(axis.Axis)?.ReseatingMps2 ?? 0, 2), Leeway * landing);
            for (int block = 0, period = 0; block < axis.Blocks; block++)
            {
                while (edges[period + 1] <= block * AxisModel.BlockNodes)
                    period++;
                axis.Start(block, UsualAfter(period, periods) with { LandingVariance = landing });
            }

            axis.KeepAboveFloors();
        }
    }

    private static SurveyedPeriod UsualAfter(int period, List<SurveyedPeriod> periods)
    {
        int count = Math.Min(JudgingPeriods, periods.Count);
        int first = Math.Min(period + LearningPeriods, periods.Count - count);
        List<SurveyedPeriod> judges = periods.GetRange(first, count);
        return new SurveyedPeriod
        {
            BiasOverSignal = Quantile(SureQuantile, judges.Select(judge => judge.BiasOverSignal)),
            BiasAtFlips = Quantile(SureQuantile, judges.Select(judge => judge.BiasAtFlips)),
        };
    }

    private static double Quantile(double share, IEnumerable<double> values)
    {
        double[] all = [.. values];
        return Vectors.OrderStatistic(all, (int)(share * (all.Length - 1)));
    }

    /// <summary>For each axis, what has been learnt by the end of each period.</summary>
    private static List<SurveyedPeriod>[] Demodulate(
        ReadOnlySpan<Node> nodes,
        int[] edges,
        AxisModel[] models,
        SensorAxes axes,
        double nodeS
    )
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
        List<SurveyedPeriod>[] surveyed = [[], []];
        List<Sample> samples = [];
        var jumps = new PriorityQueue<(int Axis, double Mps2), int>(
            models.SelectMany(model => model.Jumps.Select(jump => ((model.Axis, jump.BiasMps2), jump.Last)))
        );
        AxisPair jumpedMps2 = default;
        for (int i = 1; i < edges.Length; i++)
        {
            samples.Clear();
            for (int k = edges[i - 1]; k < edges[i]; k++)
            {
                while (jumps.TryPeek(out (int Axis, double Mps2) jump, out int last) && last <= k)
                    jumpedMps2[jump.Axis] += jumps.Dequeue().Mps2;
                ref readonly Node node = ref nodes[k];
                (double y, double z) = (node.ReadingMps2[0] - jumpedMps2[0], node.ReadingMps2[1] - jumpedMps2[1]);
                if (node.Used)
                    samples.Add(new Sample(node.TimeS, Math.Atan2(node.Sin, node.Cos), y, z));
            }

            double endS = nodes[edges[i] - 1].TimeS + nodeS;
            demodulator.AddPeriod(nodes[edges[i - 1]].TimeS, endS, CollectionsMarshal.AsSpan(samples));
            for (int axis = 0; axis < 2; axis++)
                surveyed[axis].Add(SurveyedPeriod.Of(demodulator.NoiseOf(axis).Levels, settings.PeriodS, nodeS));
        }

        return surveyed;
    }
}
