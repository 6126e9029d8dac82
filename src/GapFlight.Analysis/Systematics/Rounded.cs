using System.Globalization;

namespace GapFlight.Analysis.Systematics;

/// <summary>Numbers of few digits, fit to be typed into a profile.</summary>
internal static class Rounded
{
    public static double Near(double value, int digits = 2) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>To two digits.</summary>
    public static double Up(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Near(Math.Ceiling(value / unit) * unit);
    }
}
