using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Calibration;

/// <summary>Drops the samples that lie far from the rest of their visit: knocks, and the ends of turns.</summary>
internal sealed class SpikeScreen
{
    // Noise alone goes this far once in 500 million samples.
    private const double SpikeSigmas = 6;

    // Half of Gaussian noise lies within this many sigmas.
    private const double MedianSigmas = 0.6745;

    // Fewer samples have no majority.
    private const int FewestSamples = 3;

    private readonly double[] noisesMps2 = new double[2];

    public SpikeScreen(TumbleModel model, List<Visit> visits, int[] axes)
    {
        Kept = visits;
        foreach (int axis in axes)
        {
            double[][] distances = [.. Kept.Select(visit => Distances(model, visit, axis))];
            double[] all = [.. distances.Where(visit => visit.Length >= FewestSamples).SelectMany(visit => visit)];
            if (all.Length == 0)
                continue;

            // A coarse converter repeats one count, so that the median says too little. The mean does not.
            double meanMps2 = all.Average();
            noisesMps2[axis] = Math.Max(Vectors.Median(all) / MedianSigmas, meanMps2);
            double limitMps2 = SpikeSigmas * noisesMps2[axis];
            Kept = [.. Kept.Select((visit, i) => Without(visit, distances[i], limitMps2))];
        }
    }

    public List<Visit> Kept { get; }

    /// <summary>The scatter of the samples within a visit. Zero if no visit is long enough to show it.</summary>
    public double NoiseMps2(int axis) => noisesMps2[axis];

    private static double[] Distances(TumbleModel model, Visit visit, int axis)
    {
        double[] residuals = [.. visit.Samples.Select(sample => model.ResidualMps2(sample, axis))];
        double median = Vectors.Median([.. residuals]);
        return Array.ConvertAll(residuals, residual => Math.Abs(residual - median));
    }

    private static Visit Without(Visit visit, double[] distancesMps2, double limitMps2)
    {
        List<Sample> kept = [.. visit.Samples.Where((_, i) => distancesMps2[i] <= limitMps2)];
        bool isMinority = 2 * kept.Count <= visit.Samples.Count;
        return isMinority || kept.Count == visit.Samples.Count ? visit : new Visit(kept);
    }
}
