using System.Runtime.CompilerServices;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Clock;

/// <summary>
/// Turns a clock's counts into seconds that never run backwards. It unwraps a counter and drops a wild stamp.
/// It looks ahead only where the time jumps, so a live pipe is not held up.
/// </summary>
/// <param name="cadence">In counts.</param>
/// <param name="countsPerPart">What one of <see cref="Row.Fraction"/> is worth.</param>
internal sealed class StampRepair(
    Lookahead rows,
    TimeColumn time,
    Cadence cadence,
    double countsPerPart,
    string name,
    bool skipBackwards
) : RowSource
{
    // A longer step is looked into. It is a pause if the rows after it go on from there.
    private const double JumpIntervals = 3.5;
    private const int WitnessRows = 4;

    // A stamp that lies less far back may be a row out of order, which the user can sort.
    private const double WildIntervals = 200;

    // A first stamp has nothing before it, so only one this far from the rest is wild.
    private const double WildFirstIntervals = 1e5;

    // A wrapped counter goes on within this many intervals of where it would have been.
    private const double WrapSlackIntervals = 10;

    // A clock that stays behind for this many rows has started again.
    private const int CatchUpRows = 64;

    private static readonly double[] CounterWraps = [1 << 8, 1 << 16, 1 << 24, 1 << 30, 1L << 31, 1L << 32, 1e6, 1e9];
    private static readonly double[] ClockWraps = [3600, CalendarText.DayS / 2, CalendarText.DayS];

    private readonly double jump = JumpIntervals * cadence.Interval;
    private readonly RowTally wild = new();
    private readonly RowTally wraps = new();
    private readonly RowTally backwards = new();
    private double unwrapped;
    private double last = double.NegativeInfinity;

    public IEnumerable<string> Warnings()
    {
        if (wraps.Count > 0)
            yield return $"the clock was unwrapped {wraps.Count} time(s), first on line {wraps.FirstLine}.";
        if (wild.Count > 0)
        {
            yield return $"{wild.Count} row(s) with a time far from those around were dropped, "
                + $"the first on line {wild.FirstLine}.";
        }

        if (backwards.Count > 0)
            yield return $"{backwards.Count} row(s) at which time did not advance were skipped.";
    }

    public override int ReadPlain(Span<Row> plain)
    {
        ReadOnlySpan<Row> atHand = rows.PeekAtHand(plain.Length);
        int taken = 0;
        for (; taken < atHand.Length && IsUsualStep(atHand[taken]); taken++)
        {
            plain[taken] = atHand[taken];
            plain[taken].Time = Accept(atHand[taken]);
        }

        rows.Skip(taken);
        return taken;
    }

    public override bool TryRead(out Row row)
    {
        while (rows.TryRead(out row))
        {
            if (IsUsualStep(row) || Admits(row))
            {
                row.Time = Accept(row);
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsUsualStep(in Row row)
    {
        double step = CountOf(row) - last;
        return step > 0 && step <= jump;
    }

    /// <summary>Returns the row's time in seconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Accept(in Row row)
    {
        last = CountOf(row);
        return time.ToSeconds(last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CountOf(in Row row) => row.Time + (row.Fraction * countsPerPart) + unwrapped;

    private bool Admits(in Row row)
    {
        double count = CountOf(row);
        if (count == last && cadence.WithinBunch is not null)
            return true;
        if (IsWild(count, row.Time))
        {
            wild.Add(row.Line);
            return false;
        }

        if (count > last)
            return true;
        if (WrapOf(last - count) is { } wrap)
        {
            unwrapped += wrap;
            wraps.Add(row.Line);
            return true;
        }

        if (!skipBackwards)
            throw Backwards(count, row.Line);
        backwards.Add(row.Line);
        return false;
    }

    private bool IsWild(double count, double written)
    {
        if (double.IsNegativeInfinity(last))
            return IsWildFirst(count);
        bool farBack = last - count > WildIntervals * cadence.Interval || (written == 0 && last - count > jump);
        if (count <= last && !farBack)
            return false;

        // It is wild if the clock goes on as though it had not been there.
        foreach (Row later in rows.Peek(WitnessRows))
        {
            double step = CountOf(later) - last;
            if (step >= 0 && step < Math.Abs(count - last) / 2)
                return true;
        }

        return false;
    }

    private bool IsWildFirst(double count)
    {
        if (rows.Peek(2) is not [var second, var third])
            return false;
        double step = CountOf(second) - count;
        bool isFar = step > WildFirstIntervals * cadence.Interval || step < -WildIntervals * cadence.Interval;
        return isFar && Math.Abs(CountOf(third) - CountOf(second)) <= jump && WrapOf(-step) is null;
    }

    private double? WrapOf(double fall)
    {
        foreach (double wrap in time.IsTimeOfDay ? ClockWraps : CounterWraps)
        {
            bool goesOn = wrap > fall && wrap - fall <= WrapSlackIntervals * cadence.Interval && fall > wrap / 2;
            if (goesOn && (time.IsTimeOfDay || !time.IsCalendar))
                return wrap;
        }

        // A pause may span midnight.
        return time.IsTimeOfDay && fall > CalendarText.DayS / 2 && fall < CalendarText.DayS ? CalendarText.DayS : null;
    }

    private InputException Backwards(double count, long line)
    {
        ReadOnlySpan<Row> later = rows.Peek(CatchUpRows);
        bool staysBehind = later.Length > WitnessRows && CountOf(later[^1]) <= last;
        string trouble = count == last ? "stands still" : "runs backwards";
        double rateHz = 1 / (time.ToSeconds(cadence.Step) - time.ToSeconds(0));
        string rate = double.IsFinite(rateHz) ? $"{Setting.RateHz} {rateHz:0.####}" : Setting.RateHz;
        string advice = staysBehind
            ? $"It stays behind, as after a restart. Sort the rows or split the file here, or count them with {rate}."
            : $"Sort the rows, or drop such rows with {Setting.SkipBackwards}.";
        return new InputException(
            $"{name}, line {line}: time {trouble}, from {time.ToSeconds(last) + time.OriginS} s "
                + $"to {time.ToSeconds(count) + time.OriginS} s. {advice}"
        );
    }
}
