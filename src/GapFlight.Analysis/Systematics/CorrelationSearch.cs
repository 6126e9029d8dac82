using GapFlight.Science;
using GapFlight.Science.Text;
using MathNet.Numerics.Statistics;

namespace GapFlight.Analysis.Systematics;

/// <summary>Looks for a result that goes with the temperature, or with how well the stage landed.</summary>
internal sealed class CorrelationSearch(Evidence evidence, int axis)
{
    // Beyond this, the dwells were meant to lie off the axes, and the distance is no landing error.
    private const double LargestLandingRad = 0.05;

    // The thermal model gives up once the flips explain nine tenths of the temperature, so this leaves a margin.
    private const double MostFlipShare = 0.85;

    private readonly PeriodTraits[] all = [.. evidence.Traits];
    private readonly PeriodTraits[] warm = [.. evidence.Traits.Where(period => double.IsFinite(period.TemperatureC))];

    public Trend AgainstTemperature => Trend.OfSteps(Of(warm, period => period.TemperatureC), Means(warm));

    public Trend AgainstLanding => Trend.OfSteps(Landings(), Means(all));

    /// <summary>A bias that follows the temperature, where the temperature changes in step with the flips.</summary>
    /// <param name="creepExplains">The sum of squares that creep explains in one period.</param>
    public Finding? FindThermalBias(double falseAlarm, double creepExplains)
    {
        if (warm.Length < 2)
            return null;

        // The bias shows its coefficient from period to period, or else within the periods.
        double[] squares = Of(warm, period => period.Thermal(axis).Square);
        Trend between = Trend.OfSteps(
            Of(warm, period => period.TemperatureC),
            Of(warm, period => period.Result[axis].BiasMps2)
        );
        Trend within = Trend.OfSums(squares, Of(warm, period => period.Thermal(axis).TimesResidual));

        // The heat of a turn fades as creep does, so within a period the temperature has to be the better explanation.
        bool creepFitsBetter = within.Slope * within.Slope * squares.Average() < creepExplains;
        Trend trend = between.Chance < falseAlarm || creepFitsBetter ? between : within;
        if (!(trend.Chance < falseAlarm))
            return null;

        // The thermometer's own noise also passes the fit, so only what the results confirm counts as scatter.
        double[] passedK = Of(warm, period => period.Thermal(axis).PassedK);
        (double meanK, double spreadK) = passedK.MeanStandardDeviation();
        bool repeats = Chance.Of(new Estimate(meanK, spreadK / Math.Sqrt(warm.Length)), warm.Length - 1) < falseAlarm;
        Trend confirmed = Trend.OfSteps(passedK, Means(warm));
        double shiftMps2 = repeats ? trend.Slope * meanK : 0;
        double scatterMps2 = confirmed.Chance < falseAlarm ? Math.Abs(confirmed.Slope) * spreadK : 0;

        double flipSquare = evidence.Stack.Samples * passedK.Average(passed => passed * passed);
        bool separable = flipSquare < MostFlipShare * (flipSquare + squares.Average());
        return IfItMatters(
            SystematicKind.ThermalBias,
            $"A bias that follows the temperature by {Figures.Of(trend.Slope, digits: 2)} a kelvin",
            shiftMps2,
            scatterMps2,
            separable
                ? null
                : "The temperature follows the flips too closely for the thermal model. "
                    + "Shield the sensor from what warms it in one position."
        );
    }

    public Finding? FindTemperature(double falseAlarm)
    {
        Trend trend = AgainstTemperature;
        if (!(trend.Chance < falseAlarm))
            return null;
        return IfItMatters(
            SystematicKind.Temperature,
            $"A change with the temperature, of {Figures.Of(trend.Slope, digits: 2)} a kelvin,",
            double.NaN,
            Math.Abs(trend.Slope) * warm.Select(period => period.TemperatureC).StandardDeviation(),
            "Unless the acceleration really does that, the mount tilts or the scale changes: steady the temperature."
        );
    }

    public Finding? FindLanding(double falseAlarm)
    {
        double[] landingsRad = Landings();
        Trend trend = Trend.OfSteps(landingsRad, Means(all));
        if (!(trend.Chance < falseAlarm) || landingsRad.RootMeanSquare() > LargestLandingRad)
            return null;
        double toleranceRad = Rounded.Near(evidence.SigmaMps2(axis) / Math.Abs(trend.Slope), 1);
        return IfItMatters(
            SystematicKind.LandingError,
            $"A change with the landing error, of {Figures.Of(trend.Slope, digits: 2)} a radian,",
            trend.Slope * landingsRad.Mean(),
            Math.Abs(trend.Slope) * landingsRad.StandardDeviation(),
            "Check that the angle is the measured one, with the right sign, and that both axes are recorded. "
                + $"Otherwise land within {toleranceRad:0e0} rad (stage.tolerance_rad)."
        );
    }

    private static double[] Of(PeriodTraits[] periods, Converter<PeriodTraits, double> value) =>
        Array.ConvertAll(periods, value);

    private double[] Means(PeriodTraits[] periods) =>
        Of(periods, period => period.Result[evidence.Component(axis)].MeanMps2);

    /// <summary>
    /// The part of the landing error that is common to the dwells, or the part that is not: the clearer one.
    /// </summary>
    private double[] Landings()
    {
        double[][] parts = [Of(all, period => period.LandingRad), Of(all, period => period.SignedLandingRad)];
        return parts.MinBy(part => Trend.OfSteps(part, Means(all)).Chance)!;
    }

    private Finding? IfItMatters(
        SystematicKind kind,
        string cause,
        double shiftMps2,
        double scatterMps2,
        string? remedy
    )
    {
        if (!evidence.ShiftMatters(axis, shiftMps2) && !evidence.ScatterMatters(axis, scatterMps2))
            return null;
        return new Finding(kind, evidence.Component(axis), shiftMps2, evidence.SigmaMps2(axis), cause)
        {
            ScatterMps2 = scatterMps2,
            Remedy = remedy,
        };
    }
}
