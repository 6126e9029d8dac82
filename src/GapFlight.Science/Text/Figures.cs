using System.Text.Json.Nodes;

namespace GapFlight.Science.Text;

/// <summary>Numbers for people and for JSON.</summary>
internal static class Figures
{
    /// <summary>Such as "100.0003 nm/s² ± 1.0 pm/s²": the value to the digit that its sigma deserves.</summary>
    public static string Of(Estimate estimate, string unit = "m/s²")
    {
        if (!double.IsFinite(estimate.Value))
            return "unknown";
        if (!(estimate.Sigma > 0 && double.IsFinite(estimate.Sigma)))
            return Of(estimate.Value, unit, 7);
        (double scale, string prefix) = Prefix(Math.Max(Math.Abs(estimate.Value), estimate.Sigma));
        int decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(estimate.Sigma / scale)), 0, 12);
        string digits = (estimate.Value / scale).ToString($"F{decimals}", null);
        return $"{digits} {prefix}{unit} ± {Of(estimate.Sigma, unit, 2)}";
    }

    public static string Of(double value, string unit = "m/s²", int digits = 4)
    {
        if (!double.IsFinite(value))
            return "unknown";
        (double scale, string prefix) = Prefix(Math.Abs(value));
        int decimals = value == 0 ? 0 : digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value) / scale));
        return decimals > digits + 2
            ? $"{value:0.0e0} {unit}"
            : $"{(value / scale).ToString($"F{Math.Max(0, decimals)}", null)} {prefix}{unit}";
    }

    /// <summary>JSON has no NaN, so a value that is not known is null.</summary>
    public static JsonNode? Json(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    public static JsonArray Json(IEnumerable<double> values) => [.. values.Select(Json)];

    public static (double Scale, string Prefix) Prefix(double size) =>
        size switch
        {
            0 or >= 1 => (1, ""),
            >= 1e-3 => (1e-3, "m"),
            >= 1e-6 => (1e-6, "µ"),
            >= 1e-9 => (1e-9, "n"),
            >= 1e-14 => (1e-12, "p"),
            _ => (1e-15, "f"),
        };
}
