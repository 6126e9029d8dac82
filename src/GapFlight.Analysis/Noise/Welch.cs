using System.Numerics;
using GapFlight.Science.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GapFlight.Analysis.Noise;

/// <summary>The mean one-sided density, in m²/s⁴/Hz, over a band of frequencies.</summary>
/// <param name="Averages">About how many independent values went into it.</param>
internal readonly record struct SpectrumBand(double FrequencyHz, double Psd, double Averages);

/// <summary>
/// Welch's estimate with half-overlapping Hann windows, gathered into bands of equal logarithmic width.
/// </summary>
internal static class Welch
{
    public const int FewestValues = 128;
    public const int FewestInPart = 64;

    // A segment is at most a quarter of the record, so that there are several to average.
    private const int FewestSegmentsEndToEnd = 4;
    private const int LongestSegment = 1 << 18;

    // About sixteen bands a decade.
    private const double BandRatio = 1.15;

    // A drifting bias is far larger than the noise, so each segment loses its cubic trend.
    // That spoils the first few bins.
    private const int TrendTerms = 4;
    private const int FirstBin = 4;

    /// <param name="powerGain">Of a filter that the values have been through, to be divided out.</param>
    public static List<SpectrumBand> Of(ReadOnlySpan<double> values, double stepS, Func<double, double> powerGain) =>
        Of(values, SegmentLength(values.Length / FewestSegmentsEndToEnd), stepS, powerGain);

    /// <summary>Of a record in unbroken parts. Each counts at the frequencies that it is long enough to show.</summary>
    public static List<SpectrumBand> OfParts(List<double[]> parts, double stepS, Func<double, double> powerGain)
    {
        if (parts.Count == 1)
            return Of(parts[0], stepS, powerGain);
        int longest = parts.Sum(part => part.Length) / FewestSegmentsEndToEnd;
        return
        [
            .. parts
                .SelectMany(part => Of(part, SegmentLength(Math.Min(longest, part.Length / 2)), stepS, powerGain))
                .GroupBy(band => Math.Floor(Math.Log(band.FrequencyHz * stepS, BandRatio)))
                .OrderBy(group => group.Key)
                .Select(Merge),
        ];
    }

    private static SpectrumBand Merge(IEnumerable<SpectrumBand> bands)
    {
        double averages = bands.Sum(band => band.Averages);
        return new SpectrumBand(
            bands.Sum(band => band.Averages * band.FrequencyHz) / averages,
            bands.Sum(band => band.Averages * band.Psd) / averages,
            averages
        );
    }

    private static int SegmentLength(int atMost) => Math.Min(LongestSegment, 1 << BitOperations.Log2((uint)atMost));

    private static List<SpectrumBand> Of(
        ReadOnlySpan<double> values,
        int length,
        double stepS,
        Func<double, double> powerGain
    )
    {
        double[] power = MeanPower(values, length, out int segments);
        List<SpectrumBand> bands = [];
        double binHz = 1 / (length * stepS);
        int first = FirstBin;
        while (first < length / 2)
        {
            int end = Math.Min(length / 2, Math.Max(first + 1, (int)(first * BandRatio)));
            double meanPower = Enumerable.Range(first, end - first).Average(bin => power[bin] / powerGain(bin * binHz));
            double centreHz = (first + end - 1) * binHz / 2;

            // The window makes about two neighbouring bins move as one.
            double averages = segments * (end - first) / 2.0;
            bands.Add(new SpectrumBand(centreHz, meanPower * 2 * stepS, averages));
            first = end;
        }

        return bands;
    }

    private static double[] MeanPower(ReadOnlySpan<double> values, int length, out int segments)
    {
        double[] window = MathNet.Numerics.Window.HannPeriodic(length);
        double[] segment = new double[length];
        double[] power = new double[length / 2];
        double[][] trends = OrthonormalPolynomials(length);
        var spectrum = new Complex[length];
        segments = ((values.Length - length) / (length / 2)) + 1;
        double scale = 1 / (Vectors.Dot(window, window) * segments);
        for (int index = 0; index < segments; index++)
        {
            Vectors.Rescale(values.Slice(index * (length / 2), length), values[0], 1, segment);
            foreach (double[] trend in trends)
                Vectors.AddScaled(segment, -Vectors.Dot(segment, trend), trend);
            for (int i = 0; i < length; i++)
                spectrum[i] = segment[i] * window[i];
            Fourier.Forward(spectrum, FourierOptions.NoScaling);
            for (int bin = 0; bin < power.Length; bin++)
            {
                Complex value = spectrum[bin];
                power[bin] += scale * ((value.Real * value.Real) + (value.Imaginary * value.Imaginary));
            }
        }

        return power;
    }

    private static double[][] OrthonormalPolynomials(int length)
    {
        double[][] trends = new double[TrendTerms][];
        for (int degree = 0; degree < TrendTerms; degree++)
        {
            double[] trend = [.. Enumerable.Range(0, length).Select(i => Math.Pow((2.0 * i / length) - 1, degree))];
            foreach (double[] lower in trends[..degree])
                Vectors.AddScaled(trend, -Vectors.Dot(trend, lower), lower);
            Vectors.Rescale(trend, 0, 1 / Math.Sqrt(Vectors.Dot(trend, trend)), trend);
            trends[degree] = trend;
        }

        return trends;
    }
}
