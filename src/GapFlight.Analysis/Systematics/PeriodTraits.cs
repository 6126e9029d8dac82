using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>What a period's result might go with.</summary>
/// <param name="LandingRad">How far the dwells lay from a multiple of 90 degrees, on average.</param>
/// <param name="SignedLandingRad">The part of that which changes sign with the dwell.</param>
/// <param name="Y">What temperature does on the sensor's y axis.</param>
internal sealed record PeriodTraits(
    PeriodResult Result,
    double TemperatureC,
    double LandingRad,
    double SignedLandingRad,
    ThermalTraits Y,
    ThermalTraits Z
)
{
    private const double QuarterTurnRad = Math.PI / 2;

    public ThermalTraits Thermal(int axis) => axis == 0 ? Y : Z;

    public static PeriodTraits Of(PeriodCells period)
    {
        double count = 0;
        double temperatureC = 0;
        double landingRad = 0;
        double signedRad = 0;
        foreach (ref readonly Cell cell in period.Cells)
        {
            double offRad = cell.AngleRad - (QuarterTurnRad * Math.Round(cell.AngleRad / QuarterTurnRad));
            count += cell.Count;
            temperatureC += cell.Count * cell.TemperatureC;
            landingRad += cell.Count * offRad;
            signedRad += cell.Count * cell.Sign * offRad;
        }

        temperatureC /= count;
        (ThermalTraits y, ThermalTraits z) = double.IsFinite(temperatureC) ? Thermal(period, temperatureC) : default;
        return new PeriodTraits(period.Result, temperatureC, landingRad / count, signedRad / count, y, z);
    }

    private static (ThermalTraits Y, ThermalTraits Z) Thermal(PeriodCells period, double meanC)
    {
        ReadOnlySpan<Cell> cells = period.Cells;
        double[] rough = new double[cells.Length];
        double passedYK = 0;
        double passedZK = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            double aboveK = cells[i].TemperatureC - meanC;
            rough[i] = period.Roots[i] * aboveK;
            passedYK += cells[i].WeightY * aboveK;
            passedZK += cells[i].WeightZ * aboveK;
        }

        period.Clean(rough);
        double square = Vectors.Dot(rough, rough);
        return (
            new ThermalTraits(passedYK, square, Vectors.Dot(rough, period.Cleaned(0))),
            new ThermalTraits(passedZK, square, Vectors.Dot(rough, period.Cleaned(1)))
        );
    }
}

/// <param name="PassedK">What the fit would give as the signal if the sensor read the temperature.</param>
/// <param name="Square">The sum of squares of the temperature, less all that is smooth.</param>
/// <param name="TimesResidual">The product of that temperature with the residuals.</param>
internal readonly record struct ThermalTraits(double PassedK, double Square, double TimesResidual);
