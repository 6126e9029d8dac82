using System.Text.Json.Nodes;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Web.Plots;

internal enum LineStyle
{
    Line,
    Dashed,
    Points,

    /// <summary>For a line that the next one may run along, and would hide.</summary>
    Wide,
}

/// <param name="Colour">0 for Y, 1 for Z, and then others.</param>
/// <param name="Errors">One sigma for each value.</param>
internal sealed record Series(
    string Label,
    IEnumerable<double> Values,
    int Colour,
    LineStyle Style = LineStyle.Line,
    IEnumerable<double>? Errors = null
)
{
    /// <summary>The extremes of what each value stands for, drawn as a pale band.</summary>
    public IEnumerable<(double Low, double High)>? Band { get; init; }

    /// <summary>What has been taken off each value to show its detail, in the same unit.</summary>
    public double Level { get; init; }
}

/// <summary>A plot as data. One script draws these, in the console and in every page.</summary>
internal sealed record Chart(
    string Id,
    string Title,
    string XLabel,
    string YLabel,
    IEnumerable<double> X,
    IReadOnlyList<Series> Series
)
{
    // With nothing to show, the axis is in pm/s².
    private const double EmptySizeMps2 = 1e-12;

    // More than a screen shows. Rounding to them halves the page.
    private const int DigitsOfDetail = 7;
    private const int MostDigits = 15;

    public string Note { get; init; } = "";

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    public IEnumerable<(double From, double To)> Shaded { get; init; } = [];

    /// <summary>Values of x that are marked and named.</summary>
    public IEnumerable<(double X, string Label)> Rules { get; init; } = [];

    /// <summary>Set if <see cref="X"/> and <see cref="Shaded"/> are run times in seconds.</summary>
    public TimeAxis? Time { get; init; }

    public (double Min, double Max)? XRange { get; init; }

    public (double Min, double Max)? YRange { get; init; }

    /// <summary>A linear y axis covers at least this much, so that something still does not look wild.</summary>
    public double LeastYSpan { get; init; }

    /// <summary>A unit of acceleration in which values of this size read well, and its size.</summary>
    public static (double Scale, string Unit) UnitFor(IEnumerable<double> valuesMps2)
    {
        double largestMps2 = valuesMps2.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty(EmptySizeMps2).Max();
        (double scale, string prefix) = Figures.Prefix(largestMps2);
        return (scale, $"{prefix}m/s²");
    }

    /// <summary>A unit of time in which an axis that reaches so far reads well, and its size.</summary>
    public static (double ScaleS, string Unit) TimeUnitFor(double longestS) =>
        longestS switch
        {
            < 300 => (1, "s"),
            < 7200 => (60, "min"),
            _ => (3600, "h"),
        };

    public JsonObject ToJson() =>
        new()
        {
            ["id"] = Id,
            ["title"] = Title,
            ["note"] = Note,
            ["xLabel"] = XLabel,
            ["yLabel"] = YLabel,
            ["logX"] = LogX,
            ["logY"] = LogY,
            ["x"] = Figures.Json(X),
            ["clock"] = Time?.ToJson(),
            ["xRange"] = RangeToJson(XRange),
            ["yRange"] = RangeToJson(YRange),
            ["leastYSpan"] = LeastYSpan,
            ["shaded"] = new JsonArray([.. Shaded.Select(span => Figures.Json([span.From, span.To]))]),
            ["rules"] = new JsonArray([.. Rules.Select(at => new JsonObject { ["x"] = at.X, ["label"] = at.Label })]),
            ["series"] = new JsonArray([.. Series.Select(SeriesToJson)]),
        };

    private static JsonArray? RangeToJson((double Min, double Max)? range) =>
        range is var (min, max) && max > min ? Figures.Json([min, max]) : null;

    private JsonObject SeriesToJson(Series series) =>
        new()
        {
            ["label"] = series.Label,
            ["colour"] = series.Colour,
            ["style"] = Names.Of(series.Style),
            ["level"] = double.IsFinite(series.Level) ? series.Level : 0,
            ["values"] = Rounded(series.Values.Select(value => LogY && value <= 0 ? double.NaN : value)),
            ["errors"] = series.Errors is null ? null : Rounded(series.Errors),
            ["lows"] = series.Band is null ? null : Rounded(series.Band.Select(band => band.Low)),
            ["highs"] = series.Band is null ? null : Rounded(series.Band.Select(band => band.High)),
        };

    /// <summary>Values that differ by little, such as tilts under gravity, keep more digits.</summary>
    private static JsonArray Rounded(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double[] known = [.. all.Where(double.IsFinite).DefaultIfEmpty()];
        double leadingDigits = Math.Ceiling(Math.Log10(known.Max(Math.Abs) / (known.Max() - known.Min())));
        string format = $"G{double.MinNumber(MostDigits, DigitsOfDetail + Math.Max(0, leadingDigits))}";
        return Figures.Json(all.Select(value => double.Parse(value.ToString(format, null), provider: null)));
    }
}
