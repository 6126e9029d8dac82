using GapFlight.Analysis.Noise;
using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using MathNet.Numerics;

namespace GapFlight.Web.Plots;

/// <summary>
/// The spectrum of the dwells end to end, each less its own straight line. Slower noise does not show.
/// </summary>
internal static class DwellSpectrum
{
    // This bounds the time and memory that a long run's plot takes.
    private const int MostSamples = 500_000;

    // A straight line would take much of the noise out of a shorter dwell.
    private const int ShortestDwellSamples = 16;

    // Nearer to half the sample rate, the decimation filter passes too little to be divided out.
    private const double HighestShareOfRate = 0.4;

    public static Chart Of(IEnumerable<Sample> samples, FlightSettings settings)
    {
        double stepS = 1 / settings.Accelerometer.SampleRateHz;
        List<Sample[]> dwells = Dwells(samples);
        return NoiseCharts.Spectrum(
            [
                ("y", Bands(dwells, sample => sample.YMps2, stepS), settings.Noise),
                ("z", Bands(dwells, sample => sample.ZMps2, stepS), settings.NoiseZ),
            ],
            "Within the dwells, with the decimation filter divided out."
        );
    }

    private static List<Sample[]> Dwells(IEnumerable<Sample> samples)
    {
        List<Sample[]> dwells = [];
        List<Sample> dwell = [];
        int gathered = 0;
        foreach (Sample sample in samples.TakeWhile(_ => gathered < MostSamples))
        {
            if (sample.Status == SampleStatus.Valid && dwell.Count < MostSamples)
            {
                dwell.Add(sample);
                continue;
            }

            if (dwell.Count >= ShortestDwellSamples)
            {
                dwells.Add([.. dwell]);
                gathered += dwell.Count;
            }

            dwell.Clear();
        }

        return dwells;
    }

    private static SpectrumBand[] Bands(List<Sample[]> dwells, Func<Sample, double> axis, double stepS)
    {
        double[] noise = [.. dwells.SelectMany(dwell => Detrended([.. dwell.Select(axis)]))];
        if (noise.Length < Welch.FewestValues)
            return [];

        // The straight lines take power from anything slower than two cycles a dwell.
        double lowestHz = 2 * dwells.Count / (noise.Length * stepS);
        double highestHz = HighestShareOfRate / stepS;
        List<SpectrumBand> bands = Welch.Of(noise, stepS, hz => Decimator.PowerGain(hz, stepS));
        return [.. bands.Where(band => band.FrequencyHz >= lowestHz && band.FrequencyHz < highestHz)];
    }

    private static IEnumerable<double> Detrended(double[] values)
    {
        (double level, double slope) = Fit.Line([.. Enumerable.Range(0, values.Length).Select(i => (double)i)], values);
        return values.Select((value, i) => value - level - (slope * i));
    }
}
