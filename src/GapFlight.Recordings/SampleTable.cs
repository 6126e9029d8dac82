using System.Runtime.CompilerServices;
using GapFlight.Recordings.Clock;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Positions;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Numerics;
using GapFlight.Science.Text;

namespace GapFlight.Recordings;

/// <summary>A table of samples, in SI units and with rising times.</summary>
internal sealed class SampleTable : IDisposable
{
    // The first line speaks of this many rows of a file. It comes before the rest is read.
    private const int RowsToDescribe = 20_000;

    private readonly TableReader reader;
    private readonly TableFormat options;
    private readonly ChosenColumns columns;
    private readonly AngleColumn angle;
    private readonly RecordClock clock;
    private readonly Lookahead rows;
    private readonly Unit yUnit;
    private readonly Unit zUnit;
    private readonly RowTally gaps = new();
    private double thirdMps2;

    public SampleTable(string path, TableFormat options)
    {
        this.options = options;
        reader = new TableReader(path, options.Header)
        {
            OnDamage = options.SkipDamaged ? OnDamage.LeaveOut : OnDamage.RefuseAndAdvise,
        };
        try
        {
            columns = new ChosenColumns(reader, options);
            var cells = new Lookahead(new TableRows(reader, columns, gaps));
            reader.Time = new TimeColumn(reader, columns.Time, columns.Date, options.DateOrder);
            angle = new AngleColumn(reader, columns.Angle, options);
            var finder = new ColumnFinder(reader);
            yUnit = finder.Unit(options.Unit, columns.Y, Units.Acceleration);
            zUnit = finder.Unit(options.Unit, columns.Z, Units.Acceleration);

            bool live = path == TextInput.StandardInput;
            clock = new RecordClock(reader, columns, options, cells, live);
            rows = new Lookahead(clock.Rows);
            angle.Study(rows, options.Flips);
            UnixOffsetS = Time.HasDates ? Time.OriginS : OffsetOfDateColumn();
            if ((options.From ?? options.To) is not null)
            {
                var window = new TimeWindow(rows, Time, options, Name, UnixOffsetS) { Passed = row => angle.Pass(row) };
                rows = new Lookahead(window);
            }

            if (rows.Peek(RecordClock.FewestRows).Length < RecordClock.FewestRows)
                rows.ThrowIfBroken();
            if (options.Inform is not null)
                Introduce(live ? RecordClock.FewestRows : RowsToDescribe);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public string Name => reader.Name;

    public string Place => $"{Name}, line {Line}";

    /// <summary>The line of the sample last given.</summary>
    public long Line { get; private set; }

    /// <summary>Whether reading never waits for another program.</summary>
    public bool IsFile => reader.IsFile;

    public TimeColumn Time => reader.Time!;

    /// <summary>Added to a sample's time, this gives Unix time. NaN if the table has no dates.</summary>
    public double UnixOffsetS { get; }

    public SensorAxes Axes =>
        (columns.Y, columns.Z) switch
        {
            (_, -1) => SensorAxes.YOnly,
            (-1, _) => SensorAxes.ZOnly,
            _ => SensorAxes.Both,
        };

    public bool HasAngle => columns.Angle >= 0;

    /// <summary>Whether the angles were measured, and are not the names of positions.</summary>
    public bool HasEncoder => HasAngle && !angle.IsNominal;

    public bool AngleUnitIsAssumed => HasEncoder && angle.UnitIsAssumed;

    /// <summary>If set, this gets the third axis of each sample that is given, if the table has one.</summary>
    public Queue<double>? ThirdsMps2 { get; set; }

    public bool HasValid => columns.Valid >= 0;

    public bool HasTemperature => columns.Temperature >= 0;

    /// <summary>Whether it has the columns of a run's samples.</summary>
    public bool LooksExported => HasValid && HasTemperature;

    /// <summary>What was left out or repaired, once the table has been read.</summary>
    public IEnumerable<string> Warnings()
    {
        if (gaps.Count > 0)
        {
            yield return $"{Name}: {gaps.Count} row(s) with an empty or NaN cell count as gaps, "
                + $"the first on line {gaps.FirstLine}.";
        }

        if (reader.LastLineWasCut)
            yield return $"{Name}: 1 row counts as a gap, since the last line (line {reader.Line}) is cut off.";
        if (reader.SkippedLines is { Count: > 0 } skipped)
        {
            yield return $"{Name}: {skipped.Count} line(s) that repeat the header or hold no sample were skipped, "
                + $"the first on line {skipped.FirstLine}.";
        }

        if (reader.DamagedLines is { Count: > 0 } damaged)
        {
            yield return $"{Name}: {damaged.Count} damaged line(s) were left out, "
                + $"the first on line {damaged.FirstLine}.";
        }

        foreach (string warning in clock.Warnings())
            yield return $"{Name}: {warning}";
    }

    /// <summary>
    /// Gives the samples that are at hand and need no decision, with their lines, and returns their number.
    /// Any other is left to <see cref="TryRead"/>.
    /// </summary>
    public int ReadPlain(Span<Sample> samples, Span<long> lines)
    {
        ReadOnlySpan<Row> atHand = rows.PeekAtHand(samples.Length);
        int count = 0;
        foreach (ref readonly Row row in atHand)
        {
            Sample sample = ToSample(row, angle.PlainRad(row));
            if (!angle.IsPlain(row) || (sample.Status == SampleStatus.Masked && row.Valid != 0))
                break;
            samples[count] = sample;
            lines[count++] = row.Line;
        }

        for (int i = 0; columns.Witness >= 0 && i < count; i++)
            PassThird(atHand[i]);
        rows.Skip(count);
        if (count > 0)
            Line = lines[count - 1];
        return count;
    }

    /// <summary>A row with a missing value comes as a masked sample.</summary>
    public bool TryRead(out Sample sample)
    {
        if (!rows.TryRead(out Row row))
        {
            sample = default;
            return false;
        }

        Line = row.Line;
        if (columns.Witness >= 0)
            PassThird(row);
        sample = ToSample(row, angle.AngleRad(row, rows));
        if (sample.Status == SampleStatus.Masked && row.Valid != 0)
            sample = Explain(row, sample);
        return true;
    }

    public InputException LacksAngle(string advice) => new ColumnFinder(reader).Lacks("the angle", advice);

    /// <summary>The name by which an option can choose an axis: 0 is y, 1 is z and 2 is the third.</summary>
    public string AxisName(int axis)
    {
        int column = new[] { columns.Y, columns.Z, columns.X }[axis];
        string? name = reader.Header?[column];
        return name?.All(letter => char.IsLetterOrDigit(letter) || letter == '_') == true ? name : $"{column + 1}";
    }

    public void Dispose() => reader.Dispose();

    /// <summary>An export has its dates in a column beside the run time.</summary>
    private double OffsetOfDateColumn()
    {
        int column = reader.Header?.ToList().IndexOf("utc") ?? -1;
        return column >= 0 && Cells.TryInstant(reader.FirstCell(column), out decimal unixS) && rows.Peek(1) is [var row]
            ? (double)unixS - row.Time
            : double.NaN;
    }

    private void PassThird(in Row row)
    {
        thirdMps2 = double.IsFinite(row.X) ? row.X * yUnit.Size : thirdMps2;
        ThirdsMps2?.Enqueue(thirdMps2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sample ToSample(in Row row, double angleRad)
    {
        double y = row.Y * yUnit.Size;
        double z = row.Z * zUnit.Size;
        SampleStatus status = SampleStatus.Valid;
        if (row.Valid != 1 || !double.IsFinite(angleRad + y + z))
            status = SampleStatus.Masked;
        else if (Math.Abs(y) >= options.RangeMps2 || Math.Abs(z) >= options.RangeMps2)
            status = SampleStatus.Saturated;
        return new Sample(row.Time, angleRad, y, z, status, row.TemperatureC);
    }

    /// <summary>A masked sample that the table does not call invalid is a turn, a gap or a mistake.</summary>
    private Sample Explain(in Row row, Sample masked)
    {
        if (masked.AngleRad == PositionLabels.Moving)
            return masked with { AngleRad = double.NaN };
        if (row.Valid != 1 && !double.IsNaN(masked.AngleRad + row.Y + row.Z + row.Valid))
        {
            throw new InputException(
                $"{Place}: valid must be 0 or 1, and is {row.Valid}. "
                    + $"Name another column with {Setting.Valid}, or give {Setting.Valid} none."
            );
        }

        gaps.Add(row.Line);
        return masked;
    }

    /// <summary>Says in one line what was understood, and then what is in doubt.</summary>
    private void Introduce(int count)
    {
        bool isWhole = rows.Peek(count + 1).Length <= count && rows.IsSound;
        ReadOnlySpan<Row> head = rows.Peek(count);
        List<string> parts = [clock.Description];
        if (reader.Tag is { } tag)
            parts.Insert(0, $"only the rows that start with {tag}");
        if (HasAngle)
            parts.Add(angle.Description);
        parts.Add(DescribeAxes());
        if (HasValid)
            parts.Add($"valid {reader.Label(columns.Valid)}");
        if (HasTemperature)
            parts.Add($"temperature {reader.Label(columns.Temperature)}");
        if (head.Length > 1)
            parts.Add(DescribeExtent(head, isWhole));
        options.Inform!($"Reading {Name}: {string.Join("; ", parts)}.");

        bool unitAssumed = (columns.Y < 0 || yUnit.Assumed) && (columns.Z < 0 || zUnit.Assumed);
        double[] third = columns.X < 0 ? [] : [.. reader.FirstNumbers(columns.X).Where(double.IsFinite)];
        Doubt? level = unitAssumed ? LevelCheck.Judge(head, third.Length == 0 ? 0 : Vectors.Median(third)) : null;
        Doubt[] doubts = [.. new[] { clock.Doubt, angle.Doubt, level }.OfType<Doubt>()];
        foreach (Doubt doubt in doubts.Where(doubt => !doubt.IsFatal))
            options.Warn?.Invoke($"{Name}: {doubt.Text}");
        if (doubts.Any(doubt => doubt.IsFatal))
        {
            IEnumerable<string> fatal = doubts.Where(doubt => doubt.IsFatal).Select(doubt => doubt.Text);
            throw new InputException($"{Name}: {string.Join(" Also, ", fatal)}");
        }
    }

    private string DescribeAxes()
    {
        string y = $"y {reader.Label(columns.Y)}";
        string z = $"z {reader.Label(columns.Z)}";
        string text = Axes switch
        {
            SensorAxes.YOnly => $"{y} in {yUnit}",
            SensorAxes.ZOnly => $"{z} in {zUnit}",
            _ => yUnit == zUnit ? $"{y} and {z} in {yUnit}" : $"{y} in {yUnit} and {z} in {zUnit}",
        };
        if (!columns.AxesAssumed)
            return text;
        string turning = options.Flips && columns.X >= 0 ? $", turning about {reader.Label(columns.X)}" : "";
        return $"{text}{turning}, unless {Setting.Y} and {Setting.Z} name others";
    }

    private string DescribeExtent(ReadOnlySpan<Row> head, bool isWhole)
    {
        static string Mean(double[] values, Unit unit) => $"{Vectors.Sum(values) / values.Length * unit.Size:G4}";
        string y = Mean(head.Values(row => row.Y), yUnit);
        string z = Mean(head.Values(row => row.Z), zUnit);
        string level = Axes switch
        {
            SensorAxes.YOnly => y,
            SensorAxes.ZOnly => z,
            _ => $"{y} and {z}",
        };
        double spanS = head[^1].Time - head[0].Time + clock.StepS;
        string rate = $"{1 / clock.StepS:G4} Hz";
        string seen = $"{head.Length:#,0} rows over {Durations.Format(spanS)}";
        if (isWhole)
            return $"{rate}, {seen}; mean {level} m/s²";
        if (reader.EstimatedRows is { } all && (options.From ?? options.To) is null)
            rate += $", about {Durations.Format(spanS * all / head.Length)} in all";
        return $"{rate}; mean {level} m/s² in the first {seen}";
    }
}
