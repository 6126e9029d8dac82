using System.Text.Json.Nodes;
using GapFlight.Science.Text;

namespace GapFlight.Web.Plots;

/// <summary>From this run time on, Unix time is run time plus the offset. That is NaN on a virtual clock.</summary>
internal readonly record struct ClockSpan(double FromS, double UtcOffsetS);

/// <summary>
/// Says that a chart's x values are run times in seconds. They are shown as dates where the wall clock is known, and as
/// days, hours and minutes where it is not.
/// </summary>
/// <param name="Spans">In rising order, since a restart can change the offset. The first also holds before it.</param>
internal sealed record TimeAxis(IReadOnlyList<ClockSpan> Spans)
{
    public static TimeAxis Durations { get; } = new([]);

    /// <param name="utcOffsetS">Unix time minus run time. Null or NaN on a virtual clock.</param>
    public static TimeAxis Of(double? utcOffsetS) => new([new ClockSpan(0, utcOffsetS ?? double.NaN)]);

    /// <summary>NaN where there is no date.</summary>
    public double UnixS(double timeS) =>
        Spans.Count == 0 ? double.NaN : timeS + Spans.LastOrDefault(span => span.FromS <= timeS, Spans[0]).UtcOffsetS;

    /// <summary>NaN if there are no dates.</summary>
    public double TimeS(double unixS) =>
        Spans
            .Select((span, i) => (TimeS: unixS - span.UtcOffsetS, FromS: i == 0 ? double.MinValue : span.FromS))
            .LastOrDefault(each => each.TimeS >= each.FromS, (TimeS: double.NaN, FromS: 0))
            .TimeS;

    public JsonArray ToJson() => new([.. Spans.Select(span => Figures.Json([span.FromS, span.UtcOffsetS]))]);
}
