using GapFlight.Analysis.Bearing;
using GapFlight.Analysis.Systematics;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;

namespace GapFlight.Web.Pages;

/// <summary>What noise, the calibration, the bearing and the errors that were found leave in a run's mean.</summary>
internal sealed class ErrorBudget
{
    private const string Heading = "Error budget";

    private readonly Source[] stated;
    private readonly Source[] sources;

    public ErrorBudget(FlightSettings settings, RunningMean mean, IEnumerable<Finding> findings)
    {
        stated = Calibrated(settings, mean);
        sources =
        [
            new("Noise", "", mean.Mean(0).Sigma, mean.Mean(1).Sigma),
            .. stated,
            .. MovedBias(settings.Calibration, mean),
            Wobble(settings),
            Hysteresis(settings),
            .. findings.Select(Found),
        ];
        HasMean = mean.Used > 0;
    }

    public bool HasMean { get; }

    public bool IsWhole => sources.All(source => double.IsFinite(source.YMps2 + source.ZMps2));

    /// <summary>Of the parts that are known, in quadrature.</summary>
    public double TotalMps2(int axis) =>
        Math.Sqrt(sources.Select(source => source[axis]).Where(double.IsFinite).Sum(error => error * error));

    public Page AddTo(Page page)
    {
        if (!HasMean)
            return page.Table(Heading, "There is no mean, and so no budget.", [], []);
        var total = new Source(IsWhole ? "Total" : "Total of the known parts", "", TotalMps2(0), TotalMps2(1));
        string note = stated.All(source => source.Sigma == Source.NotStated)
            ? "This run has no calibration with sigmas. gapflight calibrate gives them."
            : "One sigma of the mean. Only the noise averages down. "
                + "An error in the gravity given to calibrate adds to both scales, and is not counted here.";
        return page.Table(
            Heading,
            $"{note} The bearing's terms hold on the ground, where gravity lies along the axis.",
            ["Source", "Sigma of the term", "In Y", "In Z"],
            [.. sources.Append(total).Select(source => source.Cells)]
        );
    }

    /// <summary>The mean is not corrected for it, so it counts at its full size.</summary>
    private static Source Found(Finding finding)
    {
        double In(int axis) => axis == finding.Component ? Math.Abs(finding.ShiftMps2) : 0;
        return new($"Found in this run: {Names.Of(finding.Kind).Replace('_', ' ')}", "", In(0), In(1));
    }

    private static Source[] Calibrated(FlightSettings settings, RunningMean mean)
    {
        CalibrationSettings known = settings.Calibration;
        double y = Math.Abs(mean.Mean(0).Value);
        double z = Math.Abs(mean.Mean(1).Value);
        double size = double.Hypot(y, z);
        if (settings.Sequence.BuildPattern().OnlyFlips)
        {
            // A flip takes the quadratic terms for bias, and the sine of the eccentricity is zero at both ends.
            return
            [
                Source.Of("Scale of y", known.SigmaScaleErrorY, "", y, 0),
                Source.Of("Scale of z", known.SigmaScaleErrorZ, "", 0, z),
                Source.Of("Skew", known.SigmaSkewRad, "rad", 0, y),
                Source.Of("Eccentricity", known.SigmaEccentricityCosRad, "rad", z, y),
                Source.Of("Encoder offset", known.SigmaEncoderOffsetRad, "rad", z, y),
            ];
        }

        // At other angles each axis sees both components, so these are upper bounds.
        return
        [
            Source.Of("Scale of y, at most", known.SigmaScaleErrorY, "", size, size),
            Source.Of("Scale of z, at most", known.SigmaScaleErrorZ, "", size, size),
            Source.Of("Skew, at most", known.SigmaSkewRad, "rad", size, size),
            Source.Of("Quadratic y, at most", known.SigmaQuadraticYPerMps2, "s²/m", size * size, size * size),
            Source.Of("Quadratic z, at most", known.SigmaQuadraticZPerMps2, "s²/m", size * size, size * size),
            Source.Of("Eccentricity (cosine), at most", known.SigmaEccentricityCosRad, "rad", size, size),
            Source.Of("Eccentricity (sine), at most", known.SigmaEccentricitySinRad, "rad", size, size),
            Source.Of("Encoder offset", known.SigmaEncoderOffsetRad, "rad", z, y),
        ];
    }

    /// <summary>A quadratic term that counts from the wrong reading changes the scale by twice their product.</summary>
    private static Source[] MovedBias(CalibrationSettings known, RunningMean mean)
    {
        if (known.QuadraticYPerMps2 == 0 && known.QuadraticZPerMps2 == 0)
            return [];
        double rawY = mean.BiasMps2(0) * (1 + known.ScaleErrorY);
        double leaningZ = (mean.BiasMps2(1) * Math.Cos(known.SkewRad)) + (mean.BiasMps2(0) * Math.Sin(known.SkewRad));
        double rawZ = leaningZ * (1 + known.ScaleErrorZ);
        double y = 2 * known.QuadraticYPerMps2 * (rawY - known.BiasYMps2) * mean.Mean(0).Value;
        double z = 2 * known.QuadraticZPerMps2 * (rawZ - known.BiasZMps2) * mean.Mean(1).Value;
        return [new("Change of bias since the calibration", "", Math.Abs(y), Math.Abs(z))];
    }

    private static Source Wobble(FlightSettings settings)
    {
        double wobbleRad = settings.Bearing.WobblePeakToPeakRad;
        if (wobbleRad == 0)
            return new("Wobble", Source.NotStated, double.NaN, double.NaN);
        (string name, double share) =
            settings.Sequence.Pattern == PatternKind.Carousel
                ? ("Wobble, if its harmonics fall as 1/k²", BearingBudget.CarouselShare(settings.Sequence.Positions))
                : ("Wobble, at most", 1);
        double errorMps2 = share * BearingBudget.WobbleMps2(wobbleRad);
        return new(name, $"{wobbleRad:0.0e0} rad, peak to peak", errorMps2, errorMps2);
    }

    private static Source Hysteresis(FlightSettings settings)
    {
        const string Name = "Direction of arrival";
        double rotorMps2 = settings.Bearing.RotorHysteresisMps2;
        double baseMps2 = settings.Bearing.BaseHysteresisMps2;
        if (rotorMps2 == 0 || baseMps2 == 0)
            return new(Name, Source.NotStated, double.NaN, double.NaN);
        Pattern pattern = settings.Sequence.BuildPattern();
        double errorMps2 = BearingBudget.HysteresisMps2(pattern, settings.Stage.OvershootRad > 0, rotorMps2, baseMps2);
        return new(Name, "", errorMps2, errorMps2);
    }

    /// <summary>An error that is not known is NaN.</summary>
    private sealed record Source(string Name, string Sigma, double YMps2, double ZMps2)
    {
        public const string NotStated = "not stated";

        public double this[int axis] => axis == 0 ? YMps2 : ZMps2;

        public string[] Cells => [Name, Sigma, Figures.Of(YMps2, digits: 2), Figures.Of(ZMps2, digits: 2)];

        public static Source Of(string name, double sigma, string unit, double perUnitY, double perUnitZ) =>
            sigma > 0
                ? new(name, $"{sigma:0.0e0} {unit}".TrimEnd(), sigma * perUnitY, sigma * perUnitZ)
                : new(name, NotStated, double.NaN, double.NaN);
    }
}
