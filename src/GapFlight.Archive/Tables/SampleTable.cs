using System.Runtime.CompilerServices;
using GapFlight.Science;

namespace GapFlight.Archive.Tables;

/// <summary>Which columns to read, by name or by number from 1, and their units. What is null is taken from the header.</summary>
internal sealed record SampleColumns
{
    public string? Time { get; init; }

    public string? Angle { get; init; }

    public string? Y { get; init; }

    public string? Z { get; init; }

    public string? Valid { get; init; }

    public string? Temperature { get; init; }

    public string? TimeUnit { get; init; }

    public string? AngleUnit { get; init; }

    public string? Unit { get; init; }

    public bool SkipBackwards { get; init; }

    public bool NeedsAngle { get; init; } = true;

    /// <summary>A valid sample this large is saturated.</summary>
    public double RangeMps2 { get; init; } = double.PositiveInfinity;
}

/// <summary>A table of samples, in SI units.</summary>
internal sealed class SampleTable : IDisposable
{
    // Two turns. A stage on cables goes no further, so a larger angle is probably in degrees.
    private const double LargestAngleRad = 13;

    private readonly TableReader reader;
    private readonly SampleColumns options;
    private readonly double[] row = [double.NaN, 0, 0, 0, 1, double.NaN];
    private readonly double angleUnitRad,
        yUnitMps2,
        zUnitMps2,
        largestAngleRad;
    private double lastTimeS = double.NegativeInfinity;
    private long gaps,
        firstGapLine,
        backwards;

    public SampleTable(string path, SampleColumns columns)
    {
        (reader, options) = (new TableReader(path), columns);
        try
        {
            int time = Require(Find(columns.Time, "--time", ColumnName.Time, ColumnName.TimeUnitsS.Keys), "time (t_s)", "--time");
            int angle = Find(columns.Angle, "--angle", ["theta", "angle"], ColumnName.AngleUnitsRad.Keys);
            int y = Find(columns.Y, "--y", ["m_y", "a_y"], ColumnName.AccelerationUnitsMps2.Keys);
            int z = Find(columns.Z, "--z", ["m_z", "a_z"], ColumnName.AccelerationUnitsMps2.Keys);
            int valid = Find(columns.Valid, "--valid", ["valid"], []);
            int temperature = Find(columns.Temperature, "--temperature", ["temperature", "temp"], ["c", "degc", "k"]);
            (y, z) = (y == z && columns.Y is null ? -1 : y, y == z && columns.Z is null ? -1 : z);
            Require(Math.Max(y, z), "acceleration (m_y, m_z)", "--y and --z");
            Require(columns.NeedsAngle ? angle : 0, "the angle (theta_rad)", "--angle");

            reader.Select([time, angle, y, z, valid, temperature], valid);
            reader.SelectTime(time, Unit(columns.TimeUnit, "--time-unit", time, ColumnName.TimeUnitsS));
            angleUnitRad = Unit(columns.AngleUnit, "--angle-unit", angle, ColumnName.AngleUnitsRad) ?? 1;
            yUnitMps2 = Unit(columns.Unit, "--unit", y, ColumnName.AccelerationUnitsMps2) ?? 1;
            zUnitMps2 = Unit(columns.Unit, "--unit", z, ColumnName.AccelerationUnitsMps2) ?? 1;
            largestAngleRad = columns.AngleUnit is null && angleUnitRad == 1 ? LargestAngleRad : double.PositiveInfinity;
            (Axes, HasValid, HasTemperature) = (
                y < 0 ? SensorAxes.ZOnly
                : z < 0 ? SensorAxes.YOnly
                : SensorAxes.Both,
                valid >= 0,
                temperature >= 0
            );
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public string Name => reader.Name;

    public string Place => reader.Place;

    public long Line => reader.Line;

    public TimeColumn Time => reader.Time!;

    public SensorAxes Axes { get; }

    public bool HasValid { get; }

    public bool HasTemperature { get; }

    /// <summary>What was left out, once the table has been read.</summary>
    public IEnumerable<string> Warnings()
    {
        if (gaps > 0)
            yield return $"{Name}: {gaps} row(s) with an empty or NaN cell count as gaps, the first on line {firstGapLine}.";
        if (reader.LastLineWasCut)
            yield return $"{Name}: 1 row counts as a gap, since the last line (line {reader.Line}) is cut off.";
        if (backwards > 0)
            yield return $"{Name}: {backwards} row(s) at which time did not advance were skipped.";
    }

    /// <summary>A row with a missing value comes as a masked sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out Sample sample)
    {
        while (reader.TryReadRow(row))
        {
            (double timeS, double angleRad, double y, double z, double valid) = (
                row[0],
                row[1] * angleUnitRad,
                row[2] * yUnitMps2,
                row[3] * zUnitMps2,
                row[4]
            );
            bool missing = double.IsNaN(timeS + angleRad + y + z + valid);
            if (missing && valid != 0 && gaps++ == 0)
                firstGapLine = reader.Line;
            if (!(timeS > lastTimeS) || Math.Abs(angleRad) > largestAngleRad || (valid != 1 && valid != 0 && !missing))
            {
                RefuseOrSkip(timeS, angleRad, valid);
                continue;
            }

            lastTimeS = timeS;
            SampleStatus status =
                missing || valid == 0 ? SampleStatus.Masked
                : Math.Abs(y) >= options.RangeMps2 || Math.Abs(z) >= options.RangeMps2 ? SampleStatus.Saturated
                : SampleStatus.Valid;
            sample = new Sample(timeS, angleRad, y, z, status, row[5]);
            return true;
        }

        sample = default;
        return false;
    }

    public void Dispose() => reader.Dispose();

    private void RefuseOrSkip(double timeS, double angleRad, double valid)
    {
        if (double.IsNaN(timeS))
            return;
        if (Math.Abs(angleRad) > largestAngleRad)
        {
            throw new InputException(
                $"{Place}: the angle {angleRad:G6} looks like degrees. Give --angle-unit deg, or --angle-unit rad if it is not."
            );
        }

        if (timeS > lastTimeS)
        {
            throw new InputException(
                $"{Place}: valid must be 0 or 1, and is {valid}. Name another column with --valid, or give --valid none."
            );
        }

        if (!options.SkipBackwards)
        {
            throw new InputException(
                $"{Place}: time {(timeS == lastTimeS ? "stands still" : "runs backwards")}, from {lastTimeS + Time.OriginS} s "
                    + $"to {timeS + Time.OriginS} s. Sort the rows, or drop such rows with --skip-backwards."
            );
        }

        backwards++;
    }

    private int Find(string? given, string option, string[] names, IEnumerable<string> units)
    {
        IReadOnlyList<string> header = reader.Header ?? [];
        if (given == "none")
            return -1;
        if (int.TryParse(given, out int number))
        {
            return number >= 1 && number <= reader.Width
                ? number - 1
                : throw new InputException($"{Name}: {option} {given}: the columns are 1 to {reader.Width}.");
        }

        int[] Matching(Func<string, bool> test) => [.. Enumerable.Range(0, header.Count).Where(column => test(header[column]))];
        int[] found =
            given is null
                ? names
                    .Select(name => Matching(cell => ColumnName.Matches(cell, [name], units)))
                    .FirstOrDefault(columns => columns.Length > 0, [])
            : Matching(cell => cell == given) is [_, ..] exact ? exact
            : Matching(cell => ColumnName.Matches(cell, [ColumnName.Normalise(given)], units));
        if (found.Length > 1)
        {
            throw new InputException(
                $"{Name}: columns {found[0] + 1} and {found[1] + 1} both fit {reader.Describe(found[0])}. Choose one by number with {option}."
            );
        }

        if (found.Length == 0 && given is not null)
            throw new InputException($"{Name}: {option} {given}: there is no such column. {ColumnsText()}");

        // Taking one axis of two, or SI for another unit, would give a wrong number without a word.
        if (
            found.Length == 0
            && option is "--y" or "--z"
            && Matching(cell => ColumnName.Normalise(cell).StartsWith(names[0] + "_", StringComparison.Ordinal)) is [int near, ..]
        )
        {
            throw new InputException(
                $"{Name}: the unit of column {reader.Describe(near)} is unknown. Give {option} {near + 1}, and its unit with --unit."
            );
        }

        return found.Length == 0 ? -1 : found[0];
    }

    private int Require(int column, string what, string option) =>
        column >= 0 ? column : throw new InputException($"{Name}: no column for {what}. Name it with {option}. {ColumnsText()}");

    private string ColumnsText() =>
        reader.Header is { } header
            ? $"The columns are: {string.Join(", ", header.Take(30))}."
            : $"The table has no header, so give columns by number, 1 to {reader.Width}.";

    private double? Unit(string? given, string option, int column, IReadOnlyDictionary<string, double> units)
    {
        string known = string.Join(", ", units.Keys).Replace("ps2", "/s2", StringComparison.Ordinal);
        if (given is not null)
        {
            return units.TryGetValue(ColumnName.Normalise(given), out double size)
                ? size
                : throw new InputException($"{option} {given}: the unit must be one of {known}.");
        }

        if (column < 0 || reader.Header is not { } header)
            return null;
        if (ColumnName.UnitOf(header[column], units) is { } named)
            return units[named];
        return ColumnName.StatesAUnit(header[column])
            ? throw new InputException($"{Name}: the unit of column {reader.Describe(column)} is unknown. Give {option} as one of {known}.")
            : null;
    }
}
