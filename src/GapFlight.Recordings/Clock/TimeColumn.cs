using System.Globalization;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Clock;

/// <summary>
/// Reads times as counts from an origin. A double holds a Unix time only to a quarter of a microsecond,
/// so calendar and Unix times have the first whole count taken off while they are still decimal.
/// </summary>
internal sealed class TimeColumn
{
    // Three years in seconds. A first time past this is a date, and not the time since the logger started.
    private const decimal Large = 1e8m;

    // A larger number could overflow a decimal when it is multiplied by its unit.
    private const decimal LargestNumber = 1e22m;

    private readonly int dateColumn;
    private readonly int dateParts;
    private readonly DateOrder? order;
    private decimal originS;
    private double offsetS;
    private double unitS = 1;
    private double countsPerS = 1;

    /// <param name="column">-1 for a record whose rows are counted.</param>
    /// <param name="dateColumn">The column that holds the date of a time of day, or -1.</param>
    public TimeColumn(TableReader reader, int column, int dateColumn, DateOrder? givenOrder)
    {
        Column = column;
        this.dateColumn = dateColumn;
        if (column < 0)
            return;
        string[] cells = [.. reader.FirstCells(column)];
        if (dateColumn >= 0)
            cells = [.. reader.FirstCells(dateColumn).Zip(cells, Join)];
        dateParts = DateColumns.Count(reader, column);
        if (dateParts > 0)
            cells = [DateColumns.Join(Enumerable.Range(column, dateParts).Select(reader.FirstCell))];
        string first = cells.FirstOrDefault("");
        order = givenOrder ?? cells.Select(CalendarText.OrderOf).FirstOrDefault(found => found is not null);
        IsCalendar = CalendarText.TellsTime(first);
        IsTimeOfDay = CalendarText.IsTimeOfDay(first);
        bool comma = reader.HasDecimalComma(column);
        if (!TryExact(first, comma, out decimal count))
            throw new InputException($"{reader.FirstPlace}: {WhyUnreadable(first)}");

        // A wild first stamp must not cost the others their digits.
        if (TryExact(cells.ElementAtOrDefault(1) ?? "", comma, out decimal second) && count > 2 * Math.Abs(second))
            count = second;
        OriginCount = Math.Abs(count) >= Large ? decimal.Floor(count) : 0;
    }

    public int Column { get; }

    /// <summary>Whether the cells are dates or times of day, which count in seconds.</summary>
    public bool IsCalendar { get; }

    public bool IsTimeOfDay { get; }

    public decimal OriginCount { get; }

    public double OriginS => (double)originS;

    /// <summary>Whether the times, with their origin, are Unix times.</summary>
    public bool HasDates => IsCalendar ? !IsTimeOfDay : unitS <= 1 && ClockUnit.IsUnix(OriginS);

    /// <summary>Says what a count is worth, once the first rows have shown it.</summary>
    public void SetUnit(double sizeS, double firstCount)
    {
        decimal exactS = (decimal)sizeS;
        decimal firstS = (OriginCount + (decimal)firstCount) * exactS;
        originS = Math.Abs(firstS) >= Large ? decimal.Floor(firstS) : 0;
        offsetS = (double)((OriginCount * exactS) - originS);

        // Dividing by 1000 rounds as the decimal text would, and multiplying by 0.001 does not.
        bool divides = sizeS < 1 && decimal.IsInteger(1 / exactS);
        unitS = divides ? 1 : sizeS;
        countsPerS = divides ? (double)(1 / exactS) : 1;
    }

    public double ToSeconds(double count) => (count * unitS / countsPerS) + offsetS;

    public bool TryRead(IReadOnlyList<string> row, bool decimalComma, out double count)
    {
        string cell = dateColumn < 0 ? row[Column] : Join(row[dateColumn], row[Column]);
        if (dateParts > 0)
            cell = DateColumns.Join(row.Skip(Column).Take(dateParts));
        if (OriginCount == 0 && !IsCalendar && Cells.TryNumber(cell, decimalComma, out count))
            return Math.Abs(count) <= (double)LargestNumber;
        bool read = TryExact(cell, decimalComma, out decimal exact);
        count = (double)(exact - OriginCount);
        return read;
    }

    public double FromOrigin(decimal timeS) => (double)(timeS - originS);

    private static string Join(string date, string time) => $"{date} {time}";

    private static string WhyUnreadable(string cell)
    {
        if (CalendarText.TryInstant(cell, DateOrder.Dmy, out _) && CalendarText.TryInstant(cell, DateOrder.Mdy, out _))
        {
            return $"in \"{cell}\" the day or the month may come first. "
                + $"Give {Setting.DateOrder} dmy or {Setting.DateOrder} mdy, or use ISO 8601.";
        }

        return $"cannot read \"{cell}\" as a time. "
            + $"Use seconds or ISO 8601, name another column with {Setting.Time}, "
            + $"or count the rows with {Setting.RateHz}.";
    }

    private bool TryExact(string cell, bool decimalComma, out decimal count)
    {
        if (IsTimeOfDay)
            return CalendarText.TryTimeOfDay(cell, out count);
        string plain = Cells.Plain(cell, decimalComma);
        bool isNumber = decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out count);
        return (isNumber && Math.Abs(count) <= LargestNumber) || CalendarText.TryInstant(cell, order, out count);
    }
}
