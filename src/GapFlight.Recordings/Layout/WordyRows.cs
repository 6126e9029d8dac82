using GapFlight.Recordings.Text;

namespace GapFlight.Recordings.Layout;

/// <summary>
/// Finds rows that hold as many words as numbers, such as "up,9.81". By themselves they look like a preamble's
/// settings, so only a header of their own width makes them a table.
/// </summary>
internal static class WordyRows
{
    /// <summary>The indices of the rows, and their separator. There may be none.</summary>
    /// <param name="headerLine">From 1, or 0 if there is no header, or null to find it.</param>
    public static (char Separator, int[] Rows) Find(IReadOnlyList<string> lines, char[] separators, int? headerLine) =>
        separators
            .Select(separator => (separator, Rows: Below(lines, separator, headerLine)))
            .MaxBy(found => found.Rows.Length);

    private static int[] Below(IReadOnlyList<string> lines, char separator, int? headerLine)
    {
        List<string>[] cells = [.. lines.Select(line => Cells.Split(line, separator))];
        int header = headerLine - 1 ?? Array.FindIndex(cells, NamesColumns);
        if (header < 0 || header >= cells.Length)
            return [];
        int[] below = [.. Enumerable.Range(0, cells.Length).Skip(header + 1).Where(IsFilled)];
        int[] rows = [.. below.Where(IsRow)];
        return 2 * rows.Length > below.Length ? rows : [];

        bool IsFilled(int index) => cells[index].Exists(cell => cell != "") && !Cells.IsComment(lines[index]);

        bool IsRow(int index) => cells[index].Count == cells[header].Count && cells[index].Exists(Cells.LooksLikeData);
    }

    // A name for the time is not enough, since "Time,local" could be a setting.
    private static bool NamesColumns(List<string> cells)
    {
        static bool IsAxis(string cell) => ColumnName.AxisOf(cell) is not null || ColumnName.Stem(cell) is "my" or "mz";
        return cells.Count > 1 && cells.Exists(IsAxis) && !cells.Exists(Cells.LooksLikeData);
    }
}
