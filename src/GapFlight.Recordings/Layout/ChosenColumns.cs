using GapFlight.Recordings.Clock;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>
/// Which column holds what, from the options, the usual names and the cells. Each is -1 if none does.
/// </summary>
internal sealed class ChosenColumns
{
    private readonly TableReader reader;
    private readonly ColumnFinder finder;
    private readonly TableFormat options;

    public ChosenColumns(TableReader reader, TableFormat options)
    {
        this.reader = reader;
        this.options = options;
        finder = new ColumnFinder(reader);
        ChooseTime();
        Angle = finder.Find(options.Angle, Setting.Angle, ColumnName.Angle, Units.Angle.Words);
        if (Angle < 0 && options.Angle is null && options.Flips)
            Angle = finder.Find(null, Setting.Angle, ColumnName.Position, Units.Angle.Words);
        Valid = finder.Find(options.Valid, Setting.Valid, ["valid"], []);
        Temperature = finder.Find(
            options.Temperature, Setting.Temperature, ["temperature", "temp"], ["c", "degc", "k"]
        );
        ChooseAxes();
        if (Angle < 0 && options.Positions is not null)
            throw finder.Lacks("the angle (theta_rad)", $"Name it with {Setting.Angle}.");
        if (Time >= 0 && HoldsFraction(Time + 1))
            Fraction = Time + 1;
        if (options.RateHz is not null)
            Time = -1;
        bool isFree = !new[] { Time, Angle, Valid, Temperature, Fraction }.Contains(X);
        Witness = options.Flips && Y >= 0 && Z >= 0 && isFree ? X : -1;
    }

    public int Time { get; private set; } = -1;

    /// <summary>The date that goes with a time of day.</summary>
    public int Date { get; private set; } = -1;

    /// <summary>A column that may count the parts of each whole second.</summary>
    public int Fraction { get; } = -1;

    public int Angle { get; }

    public int Y { get; private set; }

    public int Z { get; private set; }

    /// <summary>The third axis.</summary>
    public int X { get; private set; } = -1;

    /// <summary>The third axis, if it is read to check that the sensor turns about it.</summary>
    public int Witness { get; }

    public int Valid { get; }

    public int Temperature { get; }

    /// <summary>Whether the axes were taken by their place or by another program's names.</summary>
    public bool AxesAssumed { get; private set; }

    private void ChooseTime()
    {
        if (options.RateHz is not null && reader.Header is not null)
            return;
        Time = finder.Find(options.Time, Setting.Time, ColumnName.Time, Units.Time.Words);
        if (Time < 0 && options.Time is null)
            Time = finder.LikelyTime();
        int year = AllColumns().FirstOrDefault(column => DateColumns.Count(reader, column) > 0, -1);
        bool inDate = Time >= year && Time < year + DateColumns.Count(reader, year);
        if (year >= 0 && (inDate || (Time < 0 && options.Time is null)))
            Time = year;
        if (Time < 0 && options.RateHz is null && ClockUnit.StatedRateHz(reader.Preamble) is null)
        {
            throw finder.Lacks(
                "time (t_s)", $"Name it with {Setting.Time}, or give the rows a second with {Setting.RateHz}."
            );
        }

        if (Time < 0)
            return;

        if (CalendarText.IsDate(reader.FirstCell(Time)) && CalendarText.IsTimeOfDay(reader.FirstCell(Time + 1)))
            Time++;
        if (CalendarText.IsTimeOfDay(reader.FirstCell(Time)))
            Date = AllColumns().FirstOrDefault(column => CalendarText.IsDate(reader.FirstCell(column)), -1);
    }

    private void ChooseAxes()
    {
        Y = finder.Find(options.Y, Setting.Y, ["m_y", "a_y"], Units.Acceleration.Words);
        Z = finder.Find(options.Z, Setting.Z, ["m_z", "a_z"], Units.Acceleration.Words);

        // A column that was asked for as one axis is not also found, by its name, as the other.
        bool sameColumn = Y == Z;
        if (sameColumn && options.Y is null)
            Y = -1;
        if (sameColumn && options.Z is null)
            Z = -1;
        if (Y < 0 && Z < 0)
            AssumeAxes();
        if (Y < 0 && Z < 0)
            throw finder.Lacks("acceleration (m_y, m_z)", $"Name it with {Setting.Y} and {Setting.Z}.");
        X = "xyz".Select(Third).FirstOrDefault(column => column >= 0 && column != Y && column != Z, -1);
        if (X < 0 && Y >= 0 && reader.Header is { } names && ColumnName.Stem(names[Y]) == "my")
            X = AllColumns().FirstOrDefault(column => column != Z && ColumnName.Stem(names[column]) == "mx", -1);
    }

    private int Third(char axis) =>
        AllColumns()
            .FirstOrDefault(
                column =>
                    reader.Header?[column] is { } name
                    && (ColumnName.AxisOf(name) == axis || ColumnName.Stem(name) == $"{axis}"),
                -1
            );

    private void AssumeAxes()
    {
        AxesAssumed = true;
        Y = options.Y is null ? finder.LikelyAxis('y') : -1;
        Z = options.Z is null ? finder.LikelyAxis('z') : -1;
        if (Y >= 0 || Z >= 0 || options.Y is not null)
            return;

        // One or two columns that nothing else claims can only be the axes.
        int[] left = [.. AllColumns().Except([Time, Date, Angle, Valid, Temperature])];
        left = [.. left.Except(Enumerable.Range(Time, DateColumns.Count(reader, Time)))];
        bool CouldBeAxis(int column) =>
            reader.Header is { } header
                ? reader.Width == 1 || ColumnName.SuggestsAcceleration(header[column])
                : !Rises(column) && IsNoisy(column);
        if (reader.Header is not null)
            left = [.. left.Where(CouldBeAxis)];
        if (left.Length is 0 or > 2 || !left.All(CouldBeAxis))
            return;
        Y = left[0];
        Z = left.Length == 2 && options.Z is null ? left[1] : -1;
    }

    /// <summary>An angle or a state takes one or two values in the first rows.</summary>
    private bool IsNoisy(int column) => reader.FirstNumbers(column).Distinct().Count() > 2;

    private bool Rises(int column)
    {
        double[] numbers = reader.FirstNumbers(column);
        return numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First);
    }

    /// <summary>Whether whole seconds stand beside a column that rises within each of them.</summary>
    private bool HoldsFraction(int column)
    {
        bool taken = column >= reader.Width || new[] { Angle, Y, Z, Valid, Temperature }.Contains(column);
        if (taken || options.RateHz is not null || DateColumns.Count(reader, Time) > 0)
            return false;
        double[] parts = reader.FirstNumbers(column);
        string[] seconds = [.. reader.FirstCells(Time)];
        if (parts.Length != seconds.Length || !parts.All(part => part >= 0 && double.IsInteger(part)))
            return false;
        int[] ties = [.. Enumerable.Range(1, Math.Max(0, seconds.Length - 1)).Where(i => seconds[i] == seconds[i - 1])];
        return ties.Length > 0 && ties.All(i => parts[i] > parts[i - 1]);
    }

    private IEnumerable<int> AllColumns() => Enumerable.Range(0, reader.Width);
}
