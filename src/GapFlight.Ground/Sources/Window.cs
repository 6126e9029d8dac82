using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Ground.Sources;

/// <summary>The part of a run, or of a table of periods, that is to be used.</summary>
internal readonly record struct Window(double FromS, double ToS)
{
    // A period that starts or ends at the very limit must not be lost to the rounding of a date.
    private const double RoundingS = 1e-3;

    // No run lasts sixteen years, so a larger number is Unix time.
    private const double LeastUnixS = 5e8;

    public static Window All { get; } = new(double.MinValue, double.PositiveInfinity);

    /// <param name="startS">From which a time with a plus sign counts.</param>
    /// <param name="ofUnixS">Turns Unix time into the record's own. Null if it has no dates.</param>
    public static Window Parse(string? from, string? to, double startS, Func<double, double>? ofUnixS)
    {
        var window = new Window(
            from is null ? All.FromS : TimeS(Setting.From, from, startS, ofUnixS),
            to is null ? All.ToS : TimeS(Setting.To, to, startS, ofUnixS)
        );
        return window.ToS >= window.FromS
            ? window
            : throw new InputException($"{Setting.To} {to} must come after {Setting.From} {from}.");
    }

    public bool Holds(double timeS) => timeS >= FromS - RoundingS && timeS <= ToS + RoundingS;

    public bool Holds(PeriodResult period) => Holds(period.StartS) && Holds(period.EndS);

    private static double TimeS(string setting, string text, double startS, Func<double, double>? ofUnixS)
    {
        bool isNumber = Durations.TryParseExact(text, out decimal seconds);
        if (!isNumber && !Cells.TryInstant(text, out seconds))
            throw new InputException($"{setting} {text}: a time is in seconds, or like 10min or 3h, or ISO 8601.");
        if (isNumber && ((double)seconds < LeastUnixS || ofUnixS is null))
            return (double)seconds + (text[0] == '+' ? startS : 0);
        return ofUnixS?.Invoke((double)seconds)
            ?? throw new InputException(
                $"{setting} {text}: this record has no dates, so give its own time, such as 90min. "
                    + "A simulated run has dates if it is flown with sim.start_utc."
            );
    }
}
