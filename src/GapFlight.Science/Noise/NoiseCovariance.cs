using System.Numerics;
using GapFlight.Science.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GapFlight.Science.Noise;

/// <summary>
/// The covariance of evenly spaced samples, behind an ideal filter at half their rate. 1/f noise has no finite
/// variance, so it holds only up to a constant, which weights that reject the bias do not see.
/// </summary>
internal sealed class NoiseCovariance
{
    // Above this many slots, a transform beats the double sum.
    private const int DirectSumSlots = 4096;

    // Frequencies eight times finer than the record resolves make a sum over them as good as the integral.
    private const int BinsPerSlot = 8;
    private const int FewestBins = 1024;

    // Weights that differ by this share give the same variance to more digits than a table holds.
    private const double SameShare = 1e-9;

    private readonly double[] byLag;

    // The covariance summed twice over the lag, from which that of two means follows in four look-ups.
    private readonly double[] twiceSummed;
    private double[] spread = [];
    private double[] lastSpread = [];
    private (int Length, double Variance) last;
    private Complex[] spectrum = [];

    private NoiseCovariance(NoiseModel noise, Func<double, double> oneSidedPsd, double stepS, int slots)
    {
        bool cornersValid = noise is { FlickerCornerHz: >= 0, RandomWalkCornerHz: >= 0, F4CornerHz: >= 0 };
        if (!(noise.DensityMps2PerRtHz > 0 && cornersValid))
            throw new ArgumentException("A noise model needs a positive density, and no negative corner.");
        if (!(noise.ReseatingMps2 >= 0 && double.IsFinite(noise.ReseatingMps2)))
            throw new ArgumentException($"A reseating of {noise.ReseatingMps2} m/s² must be finite, and not negative.");
        LandingVariance = noise.ReseatingMps2 * noise.ReseatingMps2;

        // The covariance is the Fourier transform of the two-sided spectrum.
        var bins = new Complex[BitOperations.RoundUpToPowerOf2((uint)Math.Max(BinsPerSlot * slots, FewestBins))];
        double binHz = 1 / (stepS * bins.Length);
        for (int k = 0; k < bins.Length; k++)
        {
            // The density may be infinite at zero, so the first bin takes that of its edge.
            double frequencyHz = Math.Max(0.5, Math.Min(k, bins.Length - k)) * binHz;
            bins[k] = oneSidedPsd(frequencyHz) * binHz / 2;
        }

        Fourier.Forward(bins, FourierOptions.NoScaling);

        byLag = new double[(4 * slots) + 1];
        twiceSummed = new double[byLag.Length + 1];
        double summed = 0;
        for (int lag = 0; lag < byLag.Length; lag++)
        {
            byLag[lag] = bins[lag].Real;
            summed += lag == 0 ? byLag[0] / 2 : byLag[lag];
            twiceSummed[lag + 1] = twiceSummed[lag] + summed;
        }
    }

    /// <summary>What samples of one dwell have in common besides. Nothing else here includes it.</summary>
    public double LandingVariance { get; }

    /// <summary>For samples up to four times <paramref name="slots"/> steps apart.</summary>
    public static NoiseCovariance Of(NoiseModel noise, double stepS, int slots) =>
        new(noise, noise.OneSidedPsd, stepS, slots);

    public static NoiseCovariance ForWeighting(NoiseModel noise, double stepS, int slots) =>
        new(noise, noise.CautiousPsd, stepS, slots);

    /// <summary>The covariance between the means of two half-open ranges of slots.</summary>
    public double OfMeans(int from, int to, int otherFrom, int otherTo)
    {
        if (to - from == 1 && otherTo - otherFrom == 1)
            return byLag[Math.Abs(from - otherFrom)];
        double sum = Twice(to - otherFrom) - Twice(to - otherTo) - Twice(from - otherFrom) + Twice(from - otherTo);
        return sum / (to - from) / (otherTo - otherFrom);
    }

    /// <summary>The variance of a weighted sum of the samples in these slots.</summary>
    public double Variance(ReadOnlySpan<double> weights, ReadOnlySpan<int> slots)
    {
        Span<double> even = Vectors.Scratch(ref spread, slots[^1] + 1);
        even.Clear();
        for (int i = 0; i < slots.Length; i++)
            even[slots[i]] = weights[i];

        // Most periods are weighted like the one before, and then its variance still holds.
        double squares = Vectors.Dot(even, even);
        if (even.Length == last.Length && Vectors.SquaredDistance(even, lastSpread) < SameShare * SameShare * squares)
            return last.Variance;
        double sum = even.Length > DirectSumSlots ? Covariances(even, shiftSlots: 0, count: 1)[0] : 0;
        for (int slot = 0; slot < even.Length && even.Length <= DirectSumSlots; slot++)
        {
            if (even[slot] != 0)
                sum += even[slot] * ((2 * Vectors.Dot(even[slot..], byLag)) - (even[slot] * byLag[0]));
        }

        (spread, lastSpread, last) = (lastSpread, spread, (even.Length, sum));
        return sum;
    }

    /// <summary>
    /// The covariance of a weighted sum with the same sum 0, 1, 2, … times <paramref name="shiftSlots"/> later.
    /// </summary>
    public double[] Covariances(ReadOnlySpan<double> evenWeights, int shiftSlots, int count)
    {
        // Two transforms leave the weights' autocorrelation in the buffer.
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * evenWeights.Length));
        if (spectrum.Length != size)
            spectrum = new Complex[size];
        for (int i = 0; i < size; i++)
            spectrum[i] = i < evenWeights.Length ? evenWeights[i] : 0;
        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        for (int i = 0; i < size; i++)
            spectrum[i] *= Complex.Conjugate(spectrum[i]) / size;
        Fourier.Forward(spectrum, FourierOptions.NoScaling);

        double[] covariances = new double[count];
        for (int k = 0; k < count; k++)
        {
            for (int lag = 1 - evenWeights.Length; lag < evenWeights.Length; lag++)
                covariances[k] += spectrum[Math.Abs(lag)].Real * byLag[Math.Abs((k * shiftSlots) + lag)];
        }

        return covariances;
    }

    private double Twice(int lag) => twiceSummed[Math.Abs(lag)];
}
