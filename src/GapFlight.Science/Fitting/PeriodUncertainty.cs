using GapFlight.Science.Noise;
using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// The sigma of a period's means, against the true means over the whole period. It comes from the residuals, and is
/// never less than the noise model gives.
/// </summary>
internal sealed class PeriodUncertainty
{
    // At 0 and 180 degrees a sensor axis has next to no weight in the other component.
    private const double NegligibleShare = 1e-6;

    // With an estimated variance the error follows Student's t, which is wider by 2 over the degrees of freedom.
    // Only some contrasts lie near the flip frequency, and fewer still tell of a disturbance.
    private const double DegreesPerContrast = 0.45;

    // Real noise is not steady, so even a long memory does not fix its variance to better than about a sixth.
    private const double MostDegrees = 64;

    // Within dwells, the bins keep all but a far smaller share of the weights' power.
    private const double SpinningShare = 0.2;

    // The model stands until the residuals would raise sigma by a tenth.
    private const double NotableVariance = 1.2;

    private readonly DemodulatorSettings settings;
    private readonly NoiseShapes shapes;
    private readonly AxisNoise[] axes;
    private readonly NoiseCovariance[]? covariance;
    private readonly RecentSteps recentSteps = new();
    private Basis basis = new();
    private double[] weightBuffer = [];
    private double lastCentreS = double.NaN;

    public PeriodUncertainty(DemodulatorSettings settings, int slotsPerPeriod)
    {
        this.settings = settings;
        if (settings.Noise is not null)
        {
            NoiseCovariance y = NoiseCovariance.Of(settings.Noise, settings.StepS, slotsPerPeriod);
            NoiseCovariance z = settings.NoiseZ is null
                ? y
                : NoiseCovariance.Of(settings.NoiseZ, settings.StepS, slotsPerPeriod);
            covariance = [y, z];
        }

        shapes = new NoiseShapes(covariance, Interval.WholePeriod.Width * settings.StepS / settings.PeriodS);
        RecentSteps? steps = settings.FindGlitches ? recentSteps : null;
        axes = [new(shapes, 0, steps), new(shapes, 1, steps)];
    }

    public ModelAgreement Agreement { get; private set; } = new();

    public Landings Landings { get; } = new();

    /// <summary>Whether a sigma of this period lies above the model's.</summary>
    public bool Raised { get; private set; }

    public AxisNoise NoiseOf(int axis) => axes[axis];

    /// <summary>Goes on from what another has learnt of the sensor, perhaps in periods of another length.</summary>
    public void Inherit(PeriodUncertainty earlier)
    {
        Agreement = earlier.Agreement;
        recentSteps.CopyFrom(earlier.recentSteps);
        for (int axis = 0; axis < 2; axis++)
            axes[axis].Inherit(earlier.axes[axis], settings.PeriodS / earlier.settings.PeriodS);
    }

    public void StartPeriod(PeriodSamples samples, Basis terms, BiasModel model, List<int> stretchEnds, double centreS)
    {
        basis = terms;
        Raised = false;
        double shift = Interval.WholePeriod.Width * (centreS - lastCentreS) / settings.PeriodS;
        lastCentreS = centreS;
        shapes.Window.Advance(samples, basis, model, stretchEnds, shift);
        shapes.Update();
        Landings.StartPeriod(samples, stretchEnds);
        Vectors.Scratch(ref weightBuffer, 3 * basis.Count);
    }

    /// <summary>Learns from the residuals, a row for each axis. Returns whether they hold a lone bias step.</summary>
    public bool Observe(JointFit fit, ReadOnlySpan<double> residuals, double roundingMps2)
    {
        shapes.RoundingMps2 = roundingMps2;
        (double stepMps2, double suspectMps2) = (0, 0);
        for (int axis = 0; axis < 2; axis++)
        {
            if (!fit.Has(axis))
                continue;
            axes[axis].Observe(fit, residuals.Slice(axis * basis.Count, basis.Count));
            if (axes[axis].Step.Spoils(shapes.Window))
                stepMps2 = Math.Max(stepMps2, axes[axis].Step.SizeMps2);
            suspectMps2 = Math.Max(suspectMps2, axes[axis].SuspectMps2);
        }

        bool isLone = stepMps2 > 0 && recentSteps.IsLone(stepMps2);
        recentSteps.Add(Math.Max(stepMps2, suspectMps2));
        return isLone;
    }

    /// <summary>
    /// One standard deviation of a component's mean, which is a weighted sum of the samples of both axes. It includes
    /// the effect of the likeliest step, by its chance. With it comes the covariance with the period before.
    /// </summary>
    public (double SigmaMps2, double Shared) Of(JointFit fit, int component, ReadOnlySpan<int> slots)
    {
        for (int axis = 0; axis < 2; axis++)
        {
            if (fit.Has(axis))
                fit.GetWeights(component, axis, Weights(axis));
            else
                Weights(axis).Clear();
        }

        Span<double> binned = stackalloc double[shapes.Size];
        double bothSquares = Vectors.Dot(Weights(0), Weights(0)) + Vectors.Dot(Weights(1), Weights(1));
        (double fromModel, double fromData, double seen, double shared) = (0, 0, 0, 0);
        for (int axis = 0; axis < 2; axis++)
        {
            double squares = Vectors.Dot(Weights(axis), Weights(axis));
            if (squares * basis.Count < NegligibleShare)
                continue;
            AxisNoise noise = axes[axis];
            shapes.Window.Bin(Weights(axis), binned);
            (double ofLandings, double ofShared) = Landings.Response(component, axis, Weights(axis));
            double reseating = covariance?[axis].LandingVariance ?? 0;
            double modelled = (covariance?[axis].Variance(Weights(axis), slots) ?? 0) + (reseating * ofLandings);
            double fitted = FromBias(axis, binned, squares) + (squares / bothSquares * FromSignal(noise, component));
            fromModel += modelled;
            fromData += fitted * Widening(noise);
            shared += (reseating + noise.Levels[NoiseKinds.Landing]) * ofShared;
            (Step step, double chance) = noise.Likeliest;
            if (step.Exists && (axis == component || !step.InSignal))
                fromData += chance * step.SquaredError(shapes.Window.Bins, binned);
            seen += (modelled + fitted) * noise.SeenOverFitted;
        }

        if (covariance is null)
            return (Math.Sqrt(fromData), shared);
        Agreement.Add(component, seen, fromModel);
        bool raised = fromModel + fromData > NotableVariance * fromModel;
        Raised |= raised;
        return (Math.Sqrt(raised ? fromModel + fromData : fromModel), shared);
    }

    /// <summary>NaN if nothing is known of the noise.</summary>
    private double Widening(AxisNoise noise)
    {
        if (noise.Contrasts > 0)
            return 1 + (2 / Math.Clamp(DegreesPerContrast * noise.Contrasts, 1, MostDegrees));
        return shapes.HasModel ? 1 : double.NaN;
    }

    private Span<double> Weights(int axis) => weightBuffer.AsSpan(axis * basis.Count, basis.Count);

    /// <param name="squares">Of the samples' own weights.</param>
    private double FromBias(int axis, ReadOnlySpan<double> binned, double squares)
    {
        ReadOnlySpan<double> levels = axes[axis].Levels;
        double variance = levels[NoiseKinds.White] * squares;

        // A stage that spins within a bin gives weights that the bins lose. Those meet the noise within the bins.
        double lost = squares - Vectors.Dot(binned, binned);
        if (lost > SpinningShare * squares && !shapes.HasModel)
            variance += lost * (axes[axis].VarianceWithinBins - levels[NoiseKinds.White]);
        for (int kind = NoiseKinds.White + 1; kind < NoiseKinds.Model; kind++)
        {
            if (levels[kind] > 0 && NoiseKinds.Unturned(kind) is null)
                variance += levels[kind] * shapes.Response(kind, binned);
        }

        return variance;
    }

    /// <summary>What a moving signal adds: the fit sees it only in the dwells, but the period has turns too.</summary>
    private double FromSignal(AxisNoise noise, int component)
    {
        if (noise.Levels[NoiseKinds.SignalWalk] + Vectors.Sum(noise.Levels[NoiseKinds.FirstSignalBand..^1]) == 0)
            return 0;
        Span<double> binned = stackalloc double[shapes.Size];
        double variance = 0;
        for (int source = 0; source < 2; source++)
        {
            if (source != component && !shapes.Window.SeesBothComponents)
                continue;
            BinInFixedFrame(source, binned);
            binned[shapes.Window.Bins.Length] = source == component ? -1 : 0;
            for (int kind = 0; kind < NoiseKinds.Count; kind++)
            {
                if (noise.Levels[kind] > 0 && NoiseKinds.Unturned(kind) is { } plain)
                    variance += noise.Levels[kind] * shapes.Response(plain, binned);
            }
        }

        return variance;
    }

    /// <summary>The weights that the two axes together give to one component of the signal.</summary>
    private void BinInFixedFrame(int source, Span<double> binned)
    {
        Span<double> product = weightBuffer.AsSpan(2 * basis.Count, basis.Count);
        Span<double> crossed = stackalloc double[binned.Length];
        Vectors.Multiply(Weights(source), basis[Term.Cos], product);
        shapes.Window.Bin(product, binned);
        Vectors.Multiply(Weights(1 - source), basis[Term.Sin], product);
        shapes.Window.Bin(product, crossed);
        Vectors.AddScaled(binned, source == 0 ? -1 : 1, crossed);
    }
}
