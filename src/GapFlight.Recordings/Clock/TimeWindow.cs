using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Recordings.Clock;

/// <summary>Gives the rows between two times, and reads no further.</summary>
internal sealed class TimeWindow : RowSource
{
    // A row at the very limit must not be lost to rounding.
    private const double RoundingS = 1e-9;

    private readonly Lookahead rows;
    private readonly TimeColumn time;
    private readonly string name;
    private readonly double unixOffsetS;
    private readonly double firstS;
    private readonly double fromS;
    private readonly double toS;
    private double lastS;
    private bool any;

    public TimeWindow(Lookahead rows, TimeColumn time, TableFormat options, string name, double unixOffsetS)
    {
        this.unixOffsetS = unixOffsetS;
        this.rows = rows;
        this.time = time;
        this.name = name;
        firstS = rows.Peek(1) is [var first] ? first.Time : 0;
        fromS = Parse(Setting.From, options.From) ?? double.NegativeInfinity;
        toS = Parse(Setting.To, options.To) ?? double.PositiveInfinity;
        if (toS <= fromS)
            throw new InputException($"{Setting.To} {options.To} must come after {Setting.From} {options.From}.");
    }

    /// <summary>Hears the rows before the window.</summary>
    public required Action<Row> Passed { get; init; }

    public override bool TryRead(out Row row)
    {
        while (lastS <= toS + RoundingS || !any)
        {
            if (!rows.TryRead(out row))
                break;
            lastS = row.Time;
            if (lastS > toS + RoundingS)
                break;
            if (lastS < fromS - RoundingS)
            {
                Passed(row);
                continue;
            }

            any = true;
            return true;
        }

        row = default;
        return any
            ? false
            : throw new InputException(
                $"{name}: no row lies between {Setting.From} and {Setting.To}. "
                    + $"Those read span {firstS + time.OriginS} to {lastS + time.OriginS} s."
            );
    }

    /// <summary>A time on the record's clock, or with a plus sign the time since its first row.</summary>
    private double? Parse(string option, string? text)
    {
        if (text is null)
            return null;
        double startS = firstS + time.OriginS;
        if (CalendarText.TryTimeOfDay(text, out decimal ofDayS))
        {
            double aheadS = Math.IEEERemainder((double)ofDayS - startS, CalendarText.DayS);
            return firstS + aheadS;
        }

        if (Cells.TryInstant(text, out decimal unixS) && !time.HasDates)
        {
            return double.IsNaN(unixOffsetS)
                ? throw new InputException($"{name}: {option} {text}: the table has no dates, so give its own time.")
                : (double)unixS - unixOffsetS;
        }

        if (!Durations.TryParseExact(text, out decimal seconds) && !Cells.TryInstant(text, out seconds))
            throw new InputException($"{option} {text}: a time is like 90, 10min, +10min or 10:05:00, or ISO 8601.");
        if (text[0] == '+')
            return firstS + (double)seconds;
        if (seconds > 0 && startS > 1 && (double)seconds < startS / 2)
        {
            throw new InputException(
                $"{name}: {option} {text} lies long before the first row, at {startS} s. "
                    + $"To count from that row, give {option} +{text}."
            );
        }

        return time.FromOrigin(seconds);
    }
}
