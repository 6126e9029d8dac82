using GapFlight.Recordings.Layout;
using GapFlight.Science;
using GapFlight.Science.Numerics;
using GapFlight.Science.Text;

namespace GapFlight.Recordings.Clock;

/// <summary>Studies the first stamps of a table, and sets up the stages that give every row its time.</summary>
internal sealed class RecordClock
{
    /// <summary>
    /// Somebody may be waiting at the end of a pipe, so no more rows than this are read without need.
    /// </summary>
    public const int FewestRows = 256;

    private const int UsualRows = 4096;
    private const int MostRows = 1 << 17;

    // Enough steps of a coarse clock to count the rows between them.
    private const int EnoughTicks = 12;

    // A step this many times the median may be the end of a batch, of which more must be seen.
    private const double JumpSteps = 20;

    // Links deliver their batches within a second or so. Bunches further apart were sampled that way.
    private const double LongestBatchS = 1.5;

    // Evenly spaced samples stay within a few bunches of their stamps, unless the rate is not steady.
    private const double LargestShiftIntervals = 10;

    private readonly StampRepair repair;
    private readonly EvenTimes? even;
    private readonly Cadence cadenceS;

    public RecordClock(TableReader reader, ChosenColumns columns, TableFormat options, Lookahead rows, bool live)
    {
        TimeColumn time = reader.Time!;
        ReadOnlySpan<Row> head = Head(rows, live);
        double countsPerPart = columns.Fraction < 0 ? 0 : CountsPerPart([.. head]);
        double[] stamps = head.Values(row => row.Time + (row.Fraction * countsPerPart));
        Cadence cadence = options.KeepStamps
            ? Cadence.Literal(stamps)
            : Cadence.Of(stamps, TiesAreSamples(head, options.SkipBackwards));
        Unit unit = ChooseUnit(reader, options, stamps, cadence.Step);
        if (cadence.WithinBunch > 0 && cadence.Interval * unit.Size > LongestBatchS)
            cadence = Cadence.Literal(stamps);
        time.SetUnit(unit.Size, stamps is [var first, var second, ..] ? Math.Min(first, second) : 0);
        cadenceS = cadence.Times(unit.Size);

        repair = new StampRepair(rows, time, cadence, countsPerPart, reader.Name, options.SkipBackwards);
        if (cadence.WithinBunch is not null)
            even = new EvenTimes(new Lookahead(repair), cadenceS);
        Description = Describe(reader, columns, unit, countsPerPart);
    }

    /// <summary>With their times in seconds from the origin, rising.</summary>
    public RowSource Rows => (RowSource?)even ?? repair;

    public double StepS => cadenceS.Step;

    public string Description { get; }

    public Doubt? Doubt { get; private set; }

    public IEnumerable<string> Warnings()
    {
        foreach (string warning in repair.Warnings())
            yield return warning;
        if (even?.LargestShiftS > LargestShiftIntervals * cadenceS.Interval)
        {
            yield return $"spacing the samples evenly moved some by {Durations.Format(even.LargestShiftS)}, "
                + $"so their rate may not be steady. Read a steady part with {Setting.From} and {Setting.To}.";
        }
    }

    private static ReadOnlySpan<Row> Head(Lookahead rows, bool live)
    {
        for (int count = live ? FewestRows : UsualRows; ; count *= 2)
        {
            ReadOnlySpan<Row> head = rows.Peek(count);
            double[] steps = RowColumns.SortedSteps(head.Values(row => row.Time));
            if (head.Length < count || count >= MostRows)
                return head;
            bool isSmooth = steps[0] > 0 && steps[^1] < JumpSteps * steps[steps.Length / 2];
            if (steps[^EnoughTicks] > 0 && (isSmooth || count >= UsualRows))
                return head;
        }
    }

    /// <summary>A row that is written twice is no sample, nor is the odd tie that the user asked to skip.</summary>
    private static bool TiesAreSamples(ReadOnlySpan<Row> head, bool skipBackwards)
    {
        int ties = 0;
        bool differ = false;
        for (int i = 1; i < head.Length; i++)
        {
            if (head[i].Time != head[i - 1].Time)
                continue;
            ties++;
            differ |= !head[i].Y.Equals(head[i - 1].Y) || !head[i].Z.Equals(head[i - 1].Z);
        }

        return differ && !(skipBackwards && 3 * ties < head.Length);
    }

    /// <summary>Parts of a second fall by nearly a power of ten as each second starts. Zero if these do not.</summary>
    private static double CountsPerPart(Row[] head)
    {
        (Row First, Row Second)[] pairs = [.. head.Zip(head.Skip(1))];
        double[] Changes(int seconds) =>
            [
                .. pairs
                    .Where(pair => pair.Second.Time - pair.First.Time == seconds)
                    .Select(pair => pair.Second.Fraction - pair.First.Fraction)
                    .DefaultIfEmpty(double.NaN),
            ];
        double exponent = Math.Log10(Vectors.Median(Changes(0)) - Vectors.Median(Changes(1)));
        double parts = Math.Pow(10, Math.Round(exponent));
        bool fits = Math.Abs(exponent - Math.Round(exponent)) < 0.05 && head.All(row => row.Fraction < parts);
        return fits ? 1 / parts : 0;
    }

    private Unit ChooseUnit(TableReader reader, TableFormat options, double[] stamps, double step)
    {
        TimeColumn time = reader.Time!;
        if (time.Column < 0)
        {
            double rateHz = options.RateHz ?? ClockUnit.StatedRateHz(reader.Preamble)!.Value;
            if (rateHz is < 1e-6 or > 1e9)
                throw new InputException($"{Setting.RateHz} {rateHz}: give the number of rows a second, 1e-6 to 1e9.");
            return new Unit(1 / rateHz, options.RateHz is null ? "the rate stated above them" : "the given rate");
        }

        if (time.IsCalendar)
            return new Unit(1, time.IsTimeOfDay ? "as the time of day" : "as date and time");
        Unit unit = new ColumnFinder(reader).Unit(options.TimeUnit, time.Column, Units.Time);
        double stamp = (double)time.OriginCount + (stamps.Length == 0 ? 0 : stamps[stamps.Length / 2]);
        if (unit.Assumed)
        {
            (unit, Doubt) = ClockUnit.Judge(
                reader,
                time.Column,
                stamp,
                step,
                Array.TrueForAll(stamps, double.IsInteger)
            );
        }

        if (Math.Abs(stamp) * unit.Size > ClockUnit.LargestS)
        {
            string advice = Doubt?.Text ?? $"give {Setting.TimeUnit} ms, us or ns.";
            throw new InputException($"{reader.FirstPlace}: the time {stamp:0} is too large for {unit.Name}: {advice}");
        }

        return unit;
    }

    private string Describe(TableReader reader, ChosenColumns columns, Unit unit, double countsPerPart)
    {
        if (columns.Time < 0)
            return $"time by counting rows at {unit}";
        string text = $"time {reader.Label(columns.Time)}";
        if (columns.Date >= 0)
            text += $" with {reader.Label(columns.Date)}";
        text += reader.Time!.IsCalendar ? $" {unit}" : $" in {unit}";
        if (countsPerPart > 0)
            text += $" with {reader.Label(columns.Fraction)} in parts of 1/{1 / countsPerPart:0}";
        if (even is null)
            return text;
        return cadenceS.IsCoarse
            ? $"{text}, with coarse stamps spaced evenly"
            : $"{text}, with batches spaced evenly (assumed, unless {Setting.KeepStamps})";
    }
}
