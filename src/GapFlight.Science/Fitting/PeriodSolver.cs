using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>Everything that happens to one period's samples: dwells, model, spikes, fit, sigma and flags.</summary>
internal sealed class PeriodSolver
{
    // A fit is weak when it magnifies noise tenfold, which is a hundredfold in variance.
    private const double WeakInflation = 100;

    // A temperature term that multiplies the variance by this much is following the flips.
    private const double ConfoundedInflation = 10;

    // A large outlier bends the fit and hides smaller ones, hence several passes.
    private const int OutlierPasses = 5;

    // A footstep lasts up to ten seconds and the filter's span, and the hole that it leaves is seldom under half a one.
    private const double LongestBurstS = 13;
    private const double ShortestBurstS = 0.5;

    // A hole ends a stretch of samples only if it is long beside both the period and the step.
    private const double HolesPerPeriod = 50;
    private const double ShortestHoleSteps = 4;

    // Tables round in about the tenth digit.
    private const double RoundingShare = 1e-9;

    // An outlier is harmless below the white noise that the model leaves in a mean over one such part of the period.
    private const double QuietPartsPerPeriod = 100;

    private readonly DemodulatorSettings settings;
    private readonly int slotsPerPeriod;
    private readonly double quietMps2;
    private readonly Basis basis = new();
    private readonly JointFit fit;
    private readonly OutlierFinder outlierFinder;
    private readonly PeriodUncertainty uncertainty;
    private readonly DwellFinder? dwellFinder;
    private readonly GlsWeighting? weightingY;
    private readonly GlsWeighting? weightingZ;
    private readonly List<int> stretchEnds = [];
    private OutlierTally outliers;
    private double[] residualBuffer = [];
    private bool[] markBuffer = [];
    private int[] slotBuffer = [];

    public PeriodSolver(DemodulatorSettings settings)
    {
        this.settings = settings;
        slotsPerPeriod = (int)Math.Ceiling(settings.PeriodS / settings.StepS);
        double lowestDensityMps2PerRtHz = Math.Min(
            settings.NoiseOf(0)?.DensityMps2PerRtHz ?? 0,
            settings.NoiseOf(1)?.DensityMps2PerRtHz ?? 0
        );
        quietMps2 = lowestDensityMps2PerRtHz * Math.Sqrt(QuietPartsPerPeriod / settings.PeriodS);
        fit = new JointFit(settings.Axes);
        outlierFinder = new OutlierFinder(settings.StepS, LongestBurstS);
        uncertainty = new PeriodUncertainty(settings, slotsPerPeriod);
        if (settings.DwellsFromAngle is { } rule)
            dwellFinder = new DwellFinder(rule, settings.PeriodS, settings.StepS);
        if (settings is { Method: FitMethod.Gls, Noise: { } noise })
        {
            weightingY = new GlsWeighting(noise, settings.StepS, slotsPerPeriod);
            if (settings.NoiseZ is { } noiseZ)
                weightingZ = new GlsWeighting(noiseZ, settings.StepS, slotsPerPeriod);
        }
    }

    public PeriodUncertainty Uncertainty => uncertainty;

    /// <summary>The last period's fit, for its weights.</summary>
    public JointFit Fit => fit;

    public PeriodResult Solve(PeriodSamples samples, long index, double startS, double endS, PeriodFlags flags)
    {
        dwellFinder?.RemoveMoving(samples);
        double centreS = (startS + endS) / 2;
        Outcome outcome = FitWithoutOutliers(samples, centreS);
        flags |= outcome.Flags | outliers.Flags;
        if (!outcome.Solved)
        {
            AxisResult unknown = AxisResult.Unknown;
            return new PeriodResult(index, startS, endS, samples.Count, unknown, unknown, flags, PeriodNotes.None);
        }

        if (fit.VarianceInflation() > WeakInflation)
            flags |= PeriodFlags.Weak;
        ReadOnlySpan<int> slots = settings.Noise is null ? [] : Slots(samples.TimesS);
        uncertainty.StartPeriod(samples, basis, outcome.Model, stretchEnds, centreS);
        if (uncertainty.Observe(fit, residualBuffer, RoundingMps2(samples)))
            flags |= PeriodFlags.BiasStep;
        if (weightingY is not null && !TryGls(samples, weightingY, slots))
        {
            // Plain least squares has to stand, and the failed attempt has overwritten it.
            fit.TrySolve(samples);
            flags |= PeriodFlags.Weak;
        }

        (AxisResult y, double sharedY) = Result(0, slots, ref flags);
        (AxisResult z, double sharedZ) = Result(1, slots, ref flags);
        PeriodNotes notes = outcome.Notes | outliers.Notes;
        if (settings.Noise is null)
            notes |= PeriodNotes.SigmaFromData;
        if (uncertainty.Raised)
            notes |= PeriodNotes.SigmaRaised;
        return new PeriodResult(index, startS, endS, samples.Count, y, z, flags, notes)
        {
            Shared = new SharedLanding(sharedY, sharedZ),
        };
    }

    private Outcome FitWithoutOutliers(PeriodSamples samples, double centreS)
    {
        double holeS = Math.Max(settings.PeriodS / HolesPerPeriod, ShortestHoleSteps * settings.StepS);
        outliers = default;
        for (int pass = 0; ; pass++)
        {
            Outcome outcome = FitLeastSquares(samples, centreS);
            if (!outcome.Solved)
                return outcome;
            samples.FindStretchEnds(holeS, stretchEnds);
            Vectors.Scratch(ref residualBuffer, 2 * samples.Count);
            Span<bool> marks = Vectors.Scratch(ref markBuffer, samples.Count);
            marks.Clear();
            double harmlessMps2 = Math.Max(quietMps2, RoundingMps2(samples));
            for (int axis = 0; axis < 2; axis++)
            {
                if (!fit.Has(axis))
                    continue;
                Span<double> residuals = residualBuffer.AsSpan(axis * samples.Count, samples.Count);
                fit.GetResiduals(axis, residuals);
                if (!settings.FindGlitches || pass == OutlierPasses)
                    continue;
                outlierFinder.Mark(residuals, stretchEnds, harmlessMps2, marks);
                if (outlierFinder.Jumps)
                    outcome = outcome with { Notes = outcome.Notes | PeriodNotes.Jumped };
            }

            if (!marks.Contains(true))
                return outcome;
            outliers.Add(marks, stretchEnds);
            samples.Remove(marks);

            // The samples on either side of a burst are no neighbours.
            if (outliers.Notes.HasFlag(PeriodNotes.BurstMasked))
                holeS = Math.Min(holeS, Math.Max(ShortestBurstS, ShortestHoleSteps * settings.StepS));
        }
    }

    private Outcome FitLeastSquares(PeriodSamples samples, double centreS)
    {
        basis.Build(samples, centreS, settings.PeriodS / 2);
        BiasModel model = settings.Model == BiasModel.Constant ? BiasModel.Constant : BiasModel.Affine;
        fit.Prepare(basis, model);
        int equations = samples.Count * (settings.Axes == SensorAxes.Both ? 2 : 1);
        if (equations < fit.UnknownCount)
            return new Outcome(Solved: false, model, PeriodFlags.TooFewSamples);
        if (!fit.TrySolve(samples))
            return new Outcome(Solved: false, model, PeriodFlags.NoFlip);
        return settings.Model == BiasModel.Thermal ? FitTemperature(samples) : new Outcome(Solved: true, model);
    }

    /// <summary>Adds the temperature term to a solved affine fit, or says why the affine fit has to stand.</summary>
    private Outcome FitTemperature(PeriodSamples samples)
    {
        if (!double.IsFinite(Vectors.Sum(samples.TemperaturesC)))
            return new Outcome(Solved: true, BiasModel.Affine, PeriodFlags.NoTemperature);
        if (!basis.TrySetTemperature(samples.TemperaturesC))
            return new Outcome(Solved: true, BiasModel.Affine, Notes: PeriodNotes.TemperatureFlat);

        double affineInflation = fit.VarianceInflation();
        fit.Prepare(basis, BiasModel.Thermal);
        if (fit.TrySolve(samples) && fit.VarianceInflation() < ConfoundedInflation * affineInflation)
            return new Outcome(Solved: true, BiasModel.Thermal);
        fit.Prepare(basis, BiasModel.Affine);
        return new Outcome(fit.TrySolve(samples), BiasModel.Affine, PeriodFlags.ThermalConfounded);
    }

    private bool TryGls(PeriodSamples samples, GlsWeighting weighting, ReadOnlySpan<int> slots)
    {
        List<int> dwellEnds = uncertainty.Landings.DwellEnds;
        Basis? y = weighting.Apply(basis, slots, stretchEnds, dwellEnds);
        Basis? z = weightingZ is null ? y : weightingZ.Apply(basis, slots, stretchEnds, dwellEnds);
        return y is not null && z is not null && fit.TrySolve(samples, y, z);
    }

    private (AxisResult Result, double Shared) Result(int axis, ReadOnlySpan<int> slots, ref PeriodFlags flags)
    {
        (double sigmaMps2, double shared) = fit.Solves(axis) ? uncertainty.Of(fit, axis, slots) : (double.NaN, 0);
        if (fit.Solves(axis) && !double.IsFinite(sigmaMps2))
            flags |= PeriodFlags.NoSigma;
        return (fit.Result(axis, sigmaMps2, settings.PeriodS / 2), shared);
    }

    /// <summary>The size below which a residual is lost in a table's rounding.</summary>
    private double RoundingMps2(PeriodSamples samples)
    {
        double sizeYMps2 = fit.Has(0) ? SizeAtEnds(samples.Measured(0)) : 0;
        double sizeZMps2 = fit.Has(1) ? SizeAtEnds(samples.Measured(1)) : 0;
        return RoundingShare * (sizeYMps2 + sizeZMps2);
    }

    private static double SizeAtEnds(ReadOnlySpan<double> values) => Math.Abs(values[0]) + Math.Abs(values[^1]);

    /// <summary>
    /// Places the samples on the even grid of the noise covariance. No two share a slot, however they jitter.
    /// </summary>
    private Span<int> Slots(ReadOnlySpan<double> timesS)
    {
        Span<int> slots = Vectors.Scratch(ref slotBuffer, timesS.Length);
        slots[0] = 0;
        for (int i = 1; i < slots.Length; i++)
            slots[i] = Math.Max(slots[i - 1] + 1, (int)Math.Round((timesS[i] - timesS[0]) / settings.StepS));
        if (slots[^1] >= 2 * slotsPerPeriod)
        {
            throw new ArgumentException(
                $"The samples near {timesS[0]} s come over twice as fast as the step of {settings.StepS} s."
            );
        }

        return slots;
    }

    private readonly record struct Outcome(
        bool Solved,
        BiasModel Model,
        PeriodFlags Flags = PeriodFlags.None,
        PeriodNotes Notes = PeriodNotes.None
    );
}
