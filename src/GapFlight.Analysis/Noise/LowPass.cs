using MathNet.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>The filter that a sensor or its logger applies, as far as a spectrum shows it.</summary>
/// <param name="CornerHz">Where it passes half the power.</param>
/// <param name="Shape">The power passed at a frequency, given the corner.</param>
internal sealed record LowPass(double CornerHz, Func<double, double, double> Shape)
{
    // Deeper in the stop band lie nulls, aliases and rounding, which no simple shape follows.
    private const double LeastGainCompared = 0.1;

    // A band that a model follows adds about 1 to the deviance. One in the stop band counts for at most this.
    private const double MostCostOfStoppedBand = 3;

    // What the corner and the shape must gain in deviance: a little more than one term of the model.
    private const double CostOfFilter = 7;

    // A filter cannot be told from a random walk unless this many bands below its corner show the level part.
    private const int FewestLevelBands = 3;

    // Corners are tried this far apart, up to where the droop is too slight to matter.
    private const double CornerRatio = 1.04;
    private const double HighestCornerInRates = 2;

    // Past half the power, the shape found is too rough a guide to the noise before the filter.
    private const double LeastGainFitted = 0.5;

    // The share of the loss at a frequency by which a real filter may differ from the shape found.
    private const double ShapeError = 0.2;

    // Where the square of sin(πx)/(πx) is a half.
    private const double SincHalfPower = 0.443;

    private const int IntegrationSteps = 100_000;

    private static readonly double[] ButterworthOrders = [1, 1.5, 2, 3, 5, 10];

    /// <summary>The filter that explains the spectrum better than slow noise does, or null.</summary>
    public static LowPass? Find(IReadOnlyList<SpectrumBand> bands, double stepS)
    {
        LowPass? best = null;
        double bestCost = NoiseFit.Cost(bands);
        foreach (LowPass filter in Candidates(bands[FewestLevelBands].FrequencyHz, stepS))
        {
            SpectrumBand[] passed = [.. bands.Where(band => filter.Gain(band.FrequencyHz) >= LeastGainCompared)];
            SpectrumBand[] undone = [.. passed.Select(filter.Undo)];
            if (NoiseFit.BestLevelAt(undone, filter.CornerHz) is not { } levels)
                continue;
            double ownCost = CostOfFilter + NoiseFit.Cost(undone, levels);
            IEnumerable<double> stopped = bands
                .Skip(passed.Length)
                .Select(band => NoiseFit.Deviance(filter.Undo(band), levels));
            double cost =
                ownCost + stopped.Sum(deviance => deviance < MostCostOfStoppedBand ? deviance : MostCostOfStoppedBand);

            // Leaving awkward bands out must not be all that speaks for the filter.
            if (cost < bestCost && ownCost < NoiseFit.Cost(passed))
            {
                best = filter;
                bestCost = cost;
            }
        }

        return best;
    }

    public double Gain(double frequencyHz) => Shape(frequencyHz, CornerHz);

    /// <summary>The bands below the corner, as they were before the filter.</summary>
    public List<SpectrumBand> PassBand(IEnumerable<SpectrumBand> bands)
    {
        SpectrumBand Doubted(SpectrumBand band)
        {
            double error = ShapeError * (1 - Gain(band.FrequencyHz));
            return band with { Averages = 1 / ((1 / band.Averages) + (error * error)) };
        }

        return [.. bands.Where(band => Gain(band.FrequencyHz) >= LeastGainFitted).Select(Undo).Select(Doubted)];
    }

    /// <summary>The width of the ideal filter that passes as much white noise.</summary>
    public double NoiseBandwidthHz(double stepS)
    {
        double widthHz = 0.5 / stepS / IntegrationSteps;
        return widthHz * Enumerable.Range(0, IntegrationSteps).Sum(i => Gain((i + 0.5) * widthHz));
    }

    private static IEnumerable<LowPass> Candidates(double lowestHz, double stepS)
    {
        // A running mean and a held value give a sinc, and many gentle stages a Gaussian.
        // Smoothing in software levels off at half the rate.
        double RunningMean(double hz, double cornerHz) =>
            Math.Pow(Trig.Sinc(Math.Min(1, SincHalfPower * hz / cornerHz)), 2);
        double TwoStages(double hz, double cornerHz) =>
            Math.Pow(1 + ((Math.Sqrt(2) - 1) * Math.Pow(hz / cornerHz, 2)), -2);
        double Gaussian(double hz, double cornerHz) => Math.Pow(0.5, hz * hz / (cornerHz * cornerHz));
        double Smoothing(double hz, double cornerHz) =>
            1 / (1 + Math.Pow(double.SinPi(hz * stepS) / double.SinPi(cornerHz * stepS), 2));

        for (double cornerHz = lowestHz; cornerHz < HighestCornerInRates / stepS; cornerHz *= CornerRatio)
        {
            yield return new LowPass(cornerHz, RunningMean);
            yield return new LowPass(cornerHz, TwoStages);
            yield return new LowPass(cornerHz, Gaussian);
            if (cornerHz < 0.5 / stepS)
                yield return new LowPass(cornerHz, Smoothing);
            foreach (double order in ButterworthOrders)
                yield return new LowPass(cornerHz, (hz, halfHz) => 1 / (1 + Math.Pow(hz / halfHz, 2 * order)));
        }
    }

    private SpectrumBand Undo(SpectrumBand band) => band with { Psd = band.Psd / Gain(band.FrequencyHz) };
}
