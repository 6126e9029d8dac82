using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>
/// Finds the narrow peaks of hum and vibration, which would pass for a higher noise at every frequency.
/// </summary>
internal static class SpectrumPeaks
{
    // A band is judged against the median of itself and this many on each side.
    private const int Neighbours = 4;

    // A peak has at least this many times that power, and stands this many of its own sigmas above it.
    private const double LeastRatio = 2;
    private const double LeastSigmas = 8;

    public static List<SpectrumBand> Of(List<SpectrumBand> bands)
    {
        List<SpectrumBand> peaks = [];
        for (int i = 1; i < bands.Count - 1; i++)
        {
            // With as many neighbours on each side, no band of a mere slope stands above the median.
            int reach = Math.Min(Neighbours, Math.Min(i, bands.Count - 1 - i));
            double usual = Vectors.Median([.. bands.GetRange(i - reach, (2 * reach) + 1).Select(band => band.Psd)]);
            double leastRatio = Math.Max(LeastRatio, 1 + (LeastSigmas / Math.Sqrt(bands[i].Averages)));
            if (bands[i].Psd > leastRatio * usual)
                peaks.Add(bands[i]);
        }

        return peaks;
    }
}
