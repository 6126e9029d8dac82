using GapFlight.Recordings.Clock;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>Finds a table's columns and their units, from the options given and from the header.</summary>
internal sealed class ColumnFinder(TableReader reader)
{
    private const int MostColumnsListed = 30;
    private const string OtherHeaderAdvice = $" If another line names them, give its number with {Setting.Header}.";

    private string Name => reader.Name;

    /// <summary>The column's index, or -1 if it was not asked for and the header has none of the names.</summary>
    public int Find(string? given, string option, string[] names, IEnumerable<string> units)
    {
        if (given == "none")
            return -1;
        if (int.TryParse(given, out int number))
        {
            return number >= 1 && number <= reader.Width
                ? number - 1
                : throw new InputException($"{Name}: {option} {given}: the columns are 1 to {reader.Width}.");
        }

        int[] found = given is null ? WithUsualName(names, units) : WithGivenName(given, units);
        if (found.Length > 1)
            throw Ambiguous(found, option);
        if (found.Length == 1)
            return found[0];
        if (given is not null)
            throw new InputException($"{Name}: {option} {given}: there is no such column. {ColumnsText()}");

        if (option is Setting.Y or Setting.Z)
            RefuseUnknownUnit(names[0], option);
        return -1;
    }

    public InputException Lacks(string what, string advice) =>
        new($"{Name}: no column for {what}. {advice} {ColumnsText()}");

    /// <summary>The unit that the option or else the header states, or SI as an assumption.</summary>
    public Unit Unit(string? given, int column, Units units)
    {
        if (given is not null)
            return units.Parse(given);
        if (column < 0 || reader.Header is not { } header)
            return units.Assumed;
        if (ColumnName.UnitOf(header[column], units) is { } named)
            return named;
        return ColumnName.StatesAUnit(header[column])
            ? throw new InputException(
                $"{Name}: the unit of column {reader.Describe(column)} is unknown. "
                    + $"Give {units.Option} as {units.Choices}."
            )
            : units.Assumed;
    }

    /// <summary>The first column that has a name like a clock's, and holds times that change, or -1.</summary>
    public int LikelyTime()
    {
        // Whole Unix seconds may not change within the first rows.
        bool Ticks(int column) =>
            reader.FirstCells(column).Distinct().Count(Cells.LooksLikeData) > 1
            || reader.FirstNumbers(column).FirstOrDefault() > ClockUnit.EarliestUnixS;
        int[] named = Matching(ColumnName.SuggestsTime);
        IEnumerable<int> calendars = Enumerable
            .Range(0, reader.Width)
            .Where(column => CalendarText.TellsTime(reader.FirstCell(column)));
        return named.Where(Ticks).Concat(calendars).FirstOrDefault(-1);
    }

    /// <summary>The column of an axis under a name that other programs give it, or -1.</summary>
    public int LikelyAxis(char axis)
    {
        int[] found = Matching(cell => ColumnName.AxisOf(cell) == axis);
        if (Matching(cell => ColumnName.AxisOf(cell) is not null).Length == 0)
            found = Matching(cell => ColumnName.Stem(cell) == $"{axis}");
        if (found.Length == 0)
            found = Matching(cell => ColumnName.IsAxisInSi(cell, axis));

        // Beside Acc_Y, a longer name such as FreeAcc_Y is something derived.
        int Length(int column) => ColumnName.Stem(reader.Header![column]).Length;
        found = [.. found.Where(column => Length(column) == found.Min(Length))];
        if (found.Length > 1 && axis != 'x')
            throw Ambiguous(found, $"--{axis}");
        return found.FirstOrDefault(-1);
    }

    private InputException Ambiguous(int[] found, string option) =>
        new(
            $"{Name}: columns {found[0] + 1} and {found[1] + 1} both fit {reader.Describe(found[0])}. "
                + $"Choose one by number with {option}."
        );

    private int[] Matching(Func<string, bool> test)
    {
        IReadOnlyList<string> header = reader.Header ?? [];
        return [.. Enumerable.Range(0, header.Count).Where(column => test(header[column]))];
    }

    /// <summary>The columns that bear the first of these names to occur.</summary>
    private int[] WithUsualName(string[] names, IEnumerable<string> units) =>
        names
            .Select(name => Matching(cell => ColumnName.Matches(cell, [name], units)))
            .FirstOrDefault(columns => columns.Length > 0, []);

    private int[] WithGivenName(string given, IEnumerable<string> units)
    {
        int[] exact = Matching(cell => cell == given);
        if (exact.Length > 0)
            return exact;
        string name = ColumnName.Normalise(given);
        int[] alike = Matching(cell => ColumnName.Matches(cell, [name], units));
        return alike.Length > 0
            ? alike
            : Matching(cell => ColumnName.Normalise(ColumnName.WithoutBrackets(cell)) == name);
    }

    /// <summary>
    /// Refuses a column that bears an axis's name with a strange ending.
    /// Leaving that axis out, or taking it for SI, would give a wrong number without a word.
    /// </summary>
    private void RefuseUnknownUnit(string name, string option)
    {
        int[] near = Matching(cell => ColumnName.Normalise(cell).StartsWith(name + "_", StringComparison.Ordinal));
        if (near.Length == 0)
            return;
        throw new InputException(
            $"{Name}: the unit of column {reader.Describe(near[0])} is unknown. "
                + $"Give {option} {near[0] + 1}, and its unit with {Setting.Unit}."
        );
    }

    private string ColumnsText() =>
        reader.Header is { } header
            ? $"The columns are: {string.Join(", ", header.Take(MostColumnsListed))}."
                + (reader.Preamble.Count > 1 ? OtherHeaderAdvice : "")
            : $"The table has no header, so give columns by number, 1 to {reader.Width}.";
}
