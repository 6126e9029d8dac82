using GapFlight.Science.Fitting;
using GapFlight.Science.Noise;
using GapFlight.Science.Numerics;

namespace GapFlight.Science.Planning;

/// <summary>
/// What a pattern will give with a sensor.
/// It is worked out by the fit that flies, on the samples whose centre lies in a dwell.
/// </summary>
public sealed class Prediction
{
    // Periods further apart than this are as good as independent.
    private const int Lags = 8;

    // The correlations are small, so the search for an integration time settles well within this many passes.
    private const int SettlingPasses = 20;

    // Past this the prediction uses a coarser grid, to bound its cost.
    private const int MaxSlots = 60_000;

    private readonly double[] covariances = new double[Lags];

    /// <summary>Predicts one axis, as <c>gapflight design</c> does.</summary>
    /// <exception cref="ArgumentException">The dwells hold too few samples.</exception>
    public Prediction(
        Pattern pattern,
        NoiseModel noise,
        double sampleRateHz,
        BiasModel model = BiasModel.Affine,
        FitMethod method = FitMethod.Ls
    )
    {
        ArgumentNullException.ThrowIfNull(pattern);
        ArgumentNullException.ThrowIfNull(noise);
        if (!(sampleRateHz > 0))
            throw new ArgumentException($"The sample rate must be positive, and is {sampleRateHz} Hz.");
        PeriodS = pattern.PeriodS;
        int slots = (int)Math.Clamp(Math.Round(PeriodS * sampleRateHz), 2, MaxSlots);
        double stepS = PeriodS / slots;
        var samples = new PeriodSamples();
        for (int slot = 0; slot < slots; slot++)
        {
            double timeS = (slot + 0.5) * stepS;
            if (pattern.DwellAt(timeS) is { } dwell)
                samples.Add(new Sample(timeS, dwell.AngleRad, YMps2: 0, ZMps2: 0));
        }

        // The weights do not depend on what was measured, so a period of zeros gives them.
        var solver = new PeriodSolver(
            new()
            {
                PeriodS = PeriodS,
                StepS = stepS,
                Model = model,
                Method = method,
                Noise = noise,
            }
        );
        PeriodResult result = solver.Solve(samples, index: 0, startS: 0, endS: PeriodS, PeriodFlags.None);
        if (double.IsNaN(result.Y.MeanMps2))
        {
            throw new ArgumentException(
                $"At {sampleRateHz} Hz the dwells hold too few samples to tell signal from bias."
            );
        }

        NoiseCovariance covariance = NoiseCovariance.Of(noise, stepS, slots * (Lags + 1) / 2);
        double[] weights = new double[samples.Count];
        Landings landings = solver.Uncertainty.Landings;
        double[] even = new double[slots];
        for (int axis = 0; axis < 2; axis++)
        {
            solver.Fit.GetWeights(component: 0, axis, weights);
            for (int i = 0; i < weights.Length; i++)
                even[(int)(samples.TimesS[i] / stepS)] = weights[i];
            Vectors.AddScaled(covariances, 1, covariance.Covariances(even, slots, Lags));
            covariances[0] += covariance.LandingVariance * landings.Response(component: 0, axis, weights).Variance;
        }

        // A second period like the first shows what the two share.
        landings.StartPeriod(samples, [.. landings.DwellEnds]);
        for (int axis = 0; axis < 2; axis++)
        {
            solver.Fit.GetWeights(component: 0, axis, weights);
            covariances[1] += covariance.LandingVariance * landings.Response(component: 0, axis, weights).Shared;
        }
    }

    internal double PeriodS { get; }

    /// <summary>The variance of one period's mean, in m²/s⁴: the paper's R_d[0].</summary>
    internal double Variance => covariances[0];

    /// <summary>R_d[k] / R_d[0] for k = 1, 2, …. Later ones are negligible.</summary>
    internal double[] Correlations => [.. covariances[1..Lags].Select(covariance => covariance / Variance)];

    /// <summary>One standard deviation of the mean, in m/s², over a time of at least one period.</summary>
    public double SigmaAfter(double integrationS)
    {
        double periods = integrationS / PeriodS;
        double sum = Variance;
        for (int lag = 1; lag < Lags && lag < periods; lag++)
            sum += 2 * (1 - (lag / periods)) * covariances[lag];
        return Math.Sqrt(sum / periods);
    }

    /// <summary>How long the mean takes to reach this sigma: at least one period.</summary>
    public double TimeToReachS(double sigmaMps2)
    {
        double timeS = PeriodS;
        for (int pass = 0; pass < SettlingPasses; pass++)
            timeS = Math.Max(PeriodS, timeS * Math.Pow(SigmaAfter(timeS) / sigmaMps2, 2));
        return timeS;
    }
}
