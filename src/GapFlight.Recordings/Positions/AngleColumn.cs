using System.Runtime.CompilerServices;
using GapFlight.Recordings.Clock;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Turns what the angle column holds into radians: an angle, a label or one of two states, in every row or only in
/// those where it changes.
/// </summary>
internal sealed class AngleColumn
{
    // Two turns. A stage on cables goes no further, so a larger angle is probably not in radians.
    private const double LargestAngleRad = 13;

    // As many rows as are searched for a period.
    private const int MostRows = 500_000;

    // An encoder that is read now and then gives nearly the same angle again. One that reports changes does not.
    private const double SmallChangeRad = 0.02;
    private const int FewestReadings = 4;

    // Codes for positions are small whole numbers.
    private const int LargestCode = 8;

    private readonly TableReader reader;
    private readonly int column;
    private readonly PositionLabels? labels;
    private readonly Unit unit;
    private readonly double largestRad = double.PositiveInfinity;
    private (double Upright, double Turned)? states;
    private bool holds;
    private double held = double.NaN;

    /// <summary>Must be made before the first row is read.</summary>
    public AngleColumn(TableReader reader, int column, TableFormat options)
    {
        this.reader = reader;
        this.column = column;
        string[] cells = column < 0 ? [] : [.. reader.FirstCells(column)];
        bool hasWords = 2 * cells.Count(cell => !Cells.LooksLikeData(cell)) > cells.Length;
        if (options.Positions is not null || hasWords)
        {
            labels = new PositionLabels(reader, options.Positions);
            reader.SelectLabels(column, labels.AngleRad);
            unit = new Unit(1, "rad");
            return;
        }

        unit = new ColumnFinder(reader).Unit(options.AngleUnit, column, Units.Angle);
        if (options.AngleUnit is null && unit.Size == 1)
            largestRad = LargestAngleRad;
    }

    public Doubt? Doubt { get; private set; }

    /// <summary>Whether the column names positions, and does not measure them.</summary>
    public bool IsNominal => labels is not null || states is not null;

    public bool UnitIsAssumed => unit.Assumed;

    public string Description
    {
        get
        {
            string meaning = labels is null ? $"in {unit}" : $"as {labels}";
            if (states is var (upright, turned))
                meaning = $"as {upright}=0,{turned}=180 (assumed, unless {Setting.Positions})";
            return $"angle {reader.Label(column)} {meaning}{(holds ? ", held where it is empty" : "")}";
        }
    }

    /// <summary>Looks as far ahead as it takes to see what kind of column this is.</summary>
    public void Study(Lookahead rows, bool flips)
    {
        if (column < 0)
            return;
        int count = RecordClock.FewestRows;
        bool hasBlanks = rows.Peek(count).Values(row => row.Angle).Length < rows.Peek(count).Length;
        holds = hasBlanks && IsWrittenOnChange([.. rows.Peek(count)]);
        while (flips && IsUndecided(rows.Peek(count)) && !rows.Ended && count < MostRows)
            count = Math.Min(2 * count, MostRows);
        if (flips && unit.Assumed)
            FindStates([.. Changes(rows.Peek(count)).Distinct().Order()]);
    }

    /// <summary>Notes the angle of a row that is not read, since it may still hold later.</summary>
    public void Pass(in Row row)
    {
        if (!double.IsNaN(row.Angle))
            held = row.Angle;
    }

    /// <summary>Whether the row's angle needs nothing but its unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPlain(in Row row) => !holds && states is null && Math.Abs(row.Angle) <= largestRad;

    public double PlainRad(in Row row) => row.Angle * unit.Size;

    /// <param name="rows">Those that follow, for advice on an angle that cannot be in radians.</param>
    public double AngleRad(in Row row, Lookahead rows) => IsPlain(row) ? PlainRad(row) : UnusualAngleRad(row, rows);

    private double UnusualAngleRad(in Row row, Lookahead rows)
    {
        double value = row.Angle;
        if (holds)
        {
            Pass(row);
            value = held;
        }

        if (states is not null)
            return StateRad(value, row.Line);
        if (Math.Abs(value) > largestRad)
        {
            string advice = AngleAdvice.For(value, rows.Peek(MostRows));
            throw new InputException($"{reader.Name}, line {row.Line}: {advice}");
        }

        return value * unit.Size;
    }

    private static List<double> Changes(ReadOnlySpan<Row> rows)
    {
        List<double> values = [];
        foreach (Row row in rows)
        {
            if (!double.IsNaN(row.Angle) && (values.Count == 0 || values[^1] != row.Angle))
                values.Add(row.Angle);
        }

        return values;
    }

    private static bool IsCode(double value) => double.IsInteger(value) && value is >= -1 and <= LargestCode;

    private bool IsUndecided(ReadOnlySpan<Row> rows)
    {
        if (labels is not null)
            return !labels.KnowsBothSides;
        if (!unit.Assumed)
            return false;
        List<double> values = Changes(rows);
        return values.TrueForAll(IsCode) && values.Distinct().Count() == values.Count;
    }

    private bool IsWrittenOnChange(Row[] head)
    {
        Row[] measured = [.. head.Where(row => row.Valid != 0 && !double.IsNaN(row.Y + row.Z))];
        Row[] written = [.. measured.Where(row => !double.IsNaN(row.Angle))];
        if (written.Length == 0 || 2 * written.Length >= measured.Length)
            return false;
        if (written.Length < FewestReadings)
            return true;
        double[] changes = [.. written.Skip(1).Zip(written, (later, earlier) => Math.Abs(later.Angle - earlier.Angle))];
        double[] lines = [.. written.Skip(1).Zip(written, (later, earlier) => (double)(later.Line - earlier.Line))];
        double changeRad = Vectors.Median(changes) * unit.Size;
        return changeRad > 0 && (changeRad > SmallChangeRad || Vectors.Median(lines) == 1);
    }

    private void FindStates(double[] values)
    {
        bool areCodes = values.Length > 1 && values.All(IsCode);
        if (!areCodes || (values[^1] - values[0] != values.Length - 1 && values is not [-1, 1]))
            return;
        (double upright, double turned) = values is [-1, 1] ? (1, -1) : (values[0], values[1]);
        string example = values switch
        {
            [_, _] => $"{upright}=0,{turned}=180",
            [-1, 0, 1] => "1=0,-1=180,0=skip",
            _ => string.Join(',', values.Select((value, index) => $"{value}={360 * index / values.Length}")),
        };
        bool namedAngle = reader.Header is { } header && ColumnName.Matches(header[column], ColumnName.Angle, []);
        if (values.Length == 2 && !namedAngle)
        {
            states = (upright, turned);
            return;
        }

        Doubt = new Doubt(
            $"column {reader.Describe(column)} holds only {string.Join(", ", values)}. If these name positions, "
                + $"give their degrees, as in {Setting.Positions} {example}. "
                + $"If they are angles, give {Setting.AngleUnit}.",
            IsFatal: !namedAngle
        );
    }

    private double StateRad(double value, long line)
    {
        (double upright, double turned) = states!.Value;
        if (value == upright || value == turned)
            return value == upright ? 0 : Math.PI;
        return double.IsNaN(value)
            ? value
            : throw new InputException(
                $"{reader.Name}, line {line}: {value} is a third state in column {reader.Describe(column)}. "
                    + $"Give each state its degrees with {Setting.Positions}, "
                    + $"or the angle's unit with {Setting.AngleUnit}."
            );
    }
}
