using GapFlight.Flight.Records;

namespace GapFlight.Web.Live;

/// <summary>Each field of housekeeping and the latest period as a gauge, named as in the packets.</summary>
internal static class TelemetryMetrics
{
    public static string Of(Housekeeping? housekeeping, PeriodReport? period) =>
        (housekeeping is { } state ? Lines("gapflight_", Telemetry.Housekeeping, state) : "")
        + (housekeeping is { } now ? Lines("gapflight_safe_mode_", Telemetry.SafeMode, now.Safe) : "")
        + (housekeeping is { } used ? Lines("gapflight_wear_", Telemetry.Wear, used) : "")
        + (period is null ? "" : Lines("gapflight_science_", Telemetry.Science, period));

    private static string Lines<T>(string prefix, IEnumerable<Field<T>> fields, T source) =>
        string.Concat(fields.Select(field => Gauge(prefix + field.Name, field, field.Read(source))));

    /// <summary>An enumeration gets a line for each label, which is 1 for the one that holds.</summary>
    private static string Gauge<T>(string name, Field<T> field, double value)
    {
        string unit = field.Unit.Length > 0 ? $" ({field.Unit})" : "";
        string help = $"# HELP {name} {field.Description}{unit}\n# TYPE {name} gauge\n";
        if (field.Labels is null)
            return $"{help}{name} {value}\n";
        IEnumerable<string> lines = field.Labels.Select(label =>
            $"{name}{{{field.Name}=\"{label.Value}\"}} {(label.Key == value ? 1 : 0)}\n"
        );
        return help + string.Concat(lines);
    }
}
