using System.Text.RegularExpressions;
using GapFlight.Recordings.Text;

namespace GapFlight.Recordings.Layout;

/// <summary>Finds the line that names a table's columns, and adds the units that another line gives them.</summary>
/// <param name="width">The usual number of cells in a row.</param>
internal sealed partial class HeaderFinder(IReadOnlyList<string> lines, char separator, int width)
{
    public static bool IsForRemarks(string name) => Remarks().IsMatch(name);

    /// <param name="rows">The indices of the lines that look like rows.</param>
    public (List<string>? Header, int FirstRow) Find(int[] rows)
    {
        // A preamble may hold a block of numbers, such as a calibration, above the real header.
        int firstRow = rows[0];
        bool NamesColumns(int index) => CouldBeHeader(index) && CellsAt(index).Exists(ColumnName.IsKnown);
        if (!Enumerable.Range(0, firstRow).Any(NamesColumns))
        {
            int later = Enumerable
                .Range(firstRow, rows[^1] - firstRow)
                .Except(rows)
                .FirstOrDefault(index => !Cells.IsComment(lines[index]) && NamesColumns(index), -1);
            firstRow = rows.First(row => row > later);
        }

        // These run upward from the rows, so a line of units comes before its line of names.
        int[] candidates = [.. Enumerable.Range(0, firstRow).Reverse().Where(CouldBeHeader)];
        if (candidates.Length == 0)
            return (null, firstRow);
        if (candidates is [var units, var names, ..] && AreUnitsOf(units, names))
            return (WithUnits(names, units), units + 1);

        // Of those that rank alike, the nearest to the rows wins.
        int Rank(int index)
        {
            List<string> cells = CellsAt(index);
            if (!cells.Exists(ColumnName.IsKnown) || ColumnName.AreUnits(cells))
                return 0;
            return cells.Exists(ColumnName.IsTime) || !Cells.IsComment(lines[index]) ? 2 : 1;
        }

        return At(candidates.MaxBy(Rank), firstRow);
    }

    /// <summary>Takes the names from this line. Lines of words between it and the rows belong to the header.</summary>
    public (List<string>? Header, int FirstRow) At(int names, int firstRow)
    {
        int end = names + 1;
        while (end < firstRow && !CellsAt(end).Exists(Cells.LooksLikeData))
            end++;

        // A comment of another width only ends the preamble.
        bool fits = CellsAt(names).Count == width || CellsAt(names).Exists(ColumnName.IsKnown);
        if (Cells.IsComment(lines[names]) && !fits)
            return (null, end);
        int units = Enumerable.Range(names + 1, end - names - 1).FirstOrDefault(line => AreUnitsOf(line, names), -1);
        if (units >= 0)
            return (WithUnits(names, units), end);

        // A line of settings such as "Unit  g  g" has its key where the time would be.
        List<string> header = CellsAt(names);
        List<string>? setting = Enumerable
            .Range(0, end)
            .Where(line => line != names)
            .Select(CellsAt)
            .LastOrDefault(cells => cells.Count >= width && UnitKey().IsMatch(cells[0]));
        for (int column = 1; column < Math.Min(header.Count, setting?.Count ?? 0); column++)
        {
            if (!ColumnName.StatesAUnit(header[column]))
                header[column] = ColumnName.WithUnit(header[column], setting![column]);
        }

        return (header, end);
    }

    private bool AreUnitsOf(int units, int names) =>
        CellsAt(units).Count == CellsAt(names).Count
        && ColumnName.AreUnits(CellsAt(units))
        && !UnitKey().IsMatch(CellsAt(units)[0]);

    private List<string> WithUnits(int names, int units) =>
        [.. CellsAt(names).Zip(CellsAt(units), ColumnName.WithUnit)];

    private List<string> CellsAt(int index)
    {
        string uncommented = lines[index].TrimStart(' ').TrimStart('#', '%', '/').TrimStart(' ');
        if (Cells.IsComment(lines[index]))
            uncommented = uncommented.TrimStart();
        List<string> cells = Cells.Split(uncommented, separator);

        // In "Columns: time, ay, az" the first word is no column.
        if (cells.Count == width + 1 && ColumnsKey().IsMatch(cells[0]))
            cells.RemoveAt(0);

        // Between blanks, a unit in brackets belongs to the name before it.
        for (int i = cells.Count - 1; i > 0 && separator == Cells.Blanks; i--)
        {
            if (cells[i] is ['(' or '[', ..] && cells[i - 1] is not ['(' or '[', ..])
            {
                cells[i - 1] += " " + cells[i];
                cells.RemoveAt(i);
            }
        }

        return cells;
    }

    private bool CouldBeHeader(int index)
    {
        List<string> cells = CellsAt(index);
        if (cells.Count == 0 || cells.Exists(Cells.LooksLikeData) || IsProse(cells))
            return false;
        if (width == 1)
            return cells.Count == 1 && cells[0] != "" && (!Cells.IsComment(lines[index]) || !cells[0].Contains(' '));

        // A line of another width than the rows is believed only if it has a known name, and is no comment.
        // One of less than half the width is a setting, such as "[TIMEFORMAT] DATETIME".
        bool known = cells.Exists(cells.Count > width ? ColumnName.IsKnown : ColumnName.IsTime);
        known &= 2 * cells.Count >= width;
        bool endsInRemarks = cells.Count == width + 1 && IsForRemarks(cells[^1]);
        bool widthFits = cells.Count == width || ((known || endsInRemarks) && !Cells.IsComment(lines[index]));
        return widthFits && (cells.Count(cell => !Cells.IsMissing(cell)) > 1 || ColumnName.AreUnits(cells));
    }

    /// <summary>Any sentence splits at its blanks, but no column is named "=" or "units:".</summary>
    private bool IsProse(List<string> cells) =>
        separator == Cells.Blanks
        && (cells[0] == "-" || cells.Exists(cell => cell is "=" or [.., ':']))
        && !ColumnName.AreUnits(cells);

    [GeneratedRegex(@"(?i)^(\w*_|\w+ )?units?([_ ]\w+)?:?$")]
    private static partial Regex UnitKey();

    [GeneratedRegex(@"(?i)^\W*(header|column|field|name)s?\W*$")]
    private static partial Regex ColumnsKey();

    [GeneratedRegex(@"(?i)^(comment|note|remark|event|mark|label)")]
    private static partial Regex Remarks();
}
