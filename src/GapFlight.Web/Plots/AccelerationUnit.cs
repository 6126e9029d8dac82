using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Web.Plots;

/// <summary>A unit in which to show accelerations. Only the SI one takes a prefix to suit the size.</summary>
internal sealed record AccelerationUnit(string Name, string Symbol, double SizeMps2)
{
    private const double StandardGravityMps2 = 9.80665;

    // A double holds no more that mean anything.
    private const int MostDecimals = 12;

    public static AccelerationUnit Si { get; } = new("si", "m/s²", 1);

    /// <summary>A small tilt of a level sensor adds that share of gravity, so a µrad is as large as a µg.</summary>
    public static IReadOnlyList<AccelerationUnit> All { get; } =
        [Si, new("ug", "µg", 1e-6 * StandardGravityMps2), Tilt(StandardGravityMps2)];

    public static AccelerationUnit Tilt(double gravityMps2) => new("urad", "µrad", 1e-6 * gravityMps2);

    /// <summary>A tilt by the local gravity, if that is known. Any other unit stays as it is.</summary>
    public AccelerationUnit Under(double gravityMps2) => Name == "urad" && gravityMps2 > 0 ? Tilt(gravityMps2) : this;

    /// <summary>The unit of an axis that shows these values, and its size in m/s².</summary>
    public (double Scale, string Unit) For(IEnumerable<double> valuesMps2) =>
        this == Si ? Chart.UnitFor(valuesMps2) : (SizeMps2, Symbol);

    public string Text(double valueMps2, int digits = 4) =>
        this == Si || !double.IsFinite(valueMps2)
            ? Figures.Of(valueMps2, digits: digits)
            : $"{(valueMps2 / SizeMps2).ToString($"G{digits}", null)} {Symbol}";

    /// <summary>The value to the second digit of its sigma.</summary>
    public string Text(Estimate estimate)
    {
        if (this == Si)
            return Figures.Of(estimate);
        double sigma = estimate.Sigma / SizeMps2;
        if (!double.IsFinite(estimate.Value + sigma) || sigma <= 0)
            return Text(estimate.Value);
        string format = $"F{Math.Clamp(1 - (int)Math.Floor(Math.Log10(sigma)), 0, MostDecimals)}";
        return $"{(estimate.Value / SizeMps2).ToString(format, null)} ± {sigma.ToString(format, null)} {Symbol}";
    }
}
