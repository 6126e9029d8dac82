using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>How a table is written, as its first lines show.</summary>
/// <param name="Header">Null if the table has none.</param>
/// <param name="FirstRow">The index, among the lines looked at, of the first row of data.</param>
/// <param name="DecimalCommas">For each column. Null while only whole numbers have been seen.</param>
internal sealed record TableLayout(
    char Separator,
    bool?[] DecimalCommas,
    int Width,
    IReadOnlyList<string>? Header,
    int FirstRow
)
{
    public const int MaxColumns = 1000;

    // A time and one more.
    private const int FewestDataCells = 2;

    // This many numbers make a line a row, however many words stand beside them.
    private const int ConvincingDataCells = 3;

    // The first wins a tie, so the comma comes after the separators that may go with a decimal comma.
    private static readonly char[] Separators = [';', '\t', '|', ',', Cells.Blanks];

    /// <summary>A row may lack the columns after this many.</summary>
    public int FewestCells { get; private init; }

    /// <summary>The cells of the lines above the rows.</summary>
    private List<string>[] Above { get; init; } = [];

    public static bool IsData(string line) => IsLoneNumber(line) || Separators.Any(separator => IsRow(line, separator));

    /// <param name="headerLine">From 1, or 0 if there is no header, or null to find it.</param>
    public static TableLayout Find(IReadOnlyList<string> lines, string name, int? headerLine)
    {
        (char separator, int[] rows) = FindRows(lines, headerLine ?? 0);
        if (rows.Length < TableHead.RowsToLookAt)
        {
            (char Separator, int[] Rows) wordy = WordyRows.Find(lines, Separators, headerLine);
            if (wordy.Rows.Length > 2 * rows.Length)
                (separator, rows) = wordy;
        }

        if (lines.Count == 0)
            throw new InputException($"{name}: it is empty, so there are no rows of numbers.");
        if (rows.Length == 0)
        {
            throw new InputException(
                $"{name}: no rows of numbers in the first {lines.Count} lines. "
                    + "If they come later, or are mostly words, "
                    + $"give the line that names the columns with {Setting.Header}."
            );
        }

        // The last rows are the furthest from any preamble.
        List<string> CellsAt(int index) => Cells.Split(lines[index], separator);
        List<string>[] cells = [.. rows.TakeLast(TableHead.RowsToLookAt).Select(CellsAt)];
        int width = cells.GroupBy(row => row.Count).MaxBy(group => group.Count())!.Key;
        if (width > MaxColumns)
        {
            throw new InputException(
                $"{name}, line {rows[0] + 1}: {width} columns are more than the limit of {MaxColumns}."
            );
        }

        // Lines above the header that hold numbers, such as a logger's settings, are of another width than the rows,
        // or start with a word.
        bool startsWithData = 2 * cells.Count(row => IsWord(row[0])) < cells.Length;
        bool IsLikeTheRest(List<string> row) => row.Count == width && !(startsWithData && IsWord(row[0]));
        int[] alike = [.. rows.Where(index => IsLikeTheRest(CellsAt(index))).DefaultIfEmpty(rows[0])];
        var finder = new HeaderFinder(lines, separator, width);
        (List<string>? header, int firstRow) = headerLine switch
        {
            null => finder.Find(alike),
            0 => (null, alike[0]),
            _ => finder.At(headerLine.Value - 1, alike[0]),
        };

        int fullWidth = header?.Count ?? width;
        List<string>[] body = [.. rows.Where(index => index >= firstRow).Select(CellsAt)];
        return new TableLayout(separator, FindDecimalCommas(body, fullWidth), fullWidth, header, firstRow)
        {
            FewestCells = Math.Min(fullWidth, FindFewestCells(body, header, separator, width)),
            Above = startsWithData ? [.. Enumerable.Range(0, firstRow).Select(CellsAt)] : [],
        };
    }

    /// <summary>
    /// Whether a line among the rows says again what stood above them, as when a logger starts a new part.
    /// A setting may have a new value, but the header must be the same.
    /// </summary>
    public bool Repeats(List<string> cells)
    {
        if (cells.Count == 0 || !IsWord(cells[0]) || (cells.Count == Width && cells.Skip(1).All(Cells.LooksLikeData)))
            return false;
        bool namesColumns = cells.Count >= FewestCells && cells.Exists(IsColumnName);
        namesColumns &= !cells.Exists(Cells.LooksLikeData);
        return Above.Any(line => namesColumns ? line.SequenceEqual(cells) : line.FirstOrDefault() == cells[0]);
    }

    /// <summary>Whether a line holds no number, and several names that columns have here or elsewhere.</summary>
    public bool IsHeaderLike(List<string> cells) =>
        cells.Count(IsColumnName) >= Math.Min(Width, 2) && !cells.Exists(Cells.LooksLikeData);

    private bool IsColumnName(string cell)
    {
        // A name in the header may have gained a unit from another line.
        bool IsThis(string name) => name == cell || name.StartsWith($"{cell} (", StringComparison.Ordinal);
        return ColumnName.IsKnown(cell) || (cell != "" && Header?.Any(IsThis) == true);
    }

    private static bool IsWord(string cell) => !Cells.IsMissing(cell) && !Cells.LooksLikeData(cell);

    private static (char Separator, int[] Rows) FindRows(IReadOnlyList<string> lines, int skipped)
    {
        int[] data = [.. Enumerable.Range(0, lines.Count).Skip(skipped).Where(index => IsData(lines[index]))];
        string[] last = [.. data.TakeLast(TableHead.RowsToLookAt).Select(index => lines[index])];
        char separator = Separators.MaxBy(candidate => last.Count(line => IsRow(line, candidate)));

        // 0,05 is one number, since no whole number starts with a zero. 12,34 is taken for two.
        bool LeadingZero(string line) => line.Split(',') is [_, ['0', _, ..]];
        bool mostlyLone = 2 * last.Count(IsLoneNumber) > last.Length;
        bool splitsInTwo = 2 * last.Count(line => IsRow(line, separator)) > last.Length && !last.Any(LeadingZero);
        if (mostlyLone && !splitsInTwo)
        {
            // Where the clock's column is left empty, each number follows a tab.
            separator = last[^1].StartsWith('\t') ? '\t' : Separators[0];
            return (separator, [.. data.Where(index => IsLoneNumber(lines[index]))]);
        }

        return (separator, [.. data.Where(index => IsRow(lines[index], separator))]);
    }

    private static bool IsLoneNumber(string line) =>
        Cells.Split(line, Separators[0]) is [var cell] && Cells.LooksLikeData(cell);

    /// <summary>
    /// Last columns may be absent if they hold no numbers, or if several of the first rows lack them.
    /// Any other short row may have lost a cell in its middle.
    /// </summary>
    private static int FindFewestCells(List<string>[] rows, List<string>? header, char separator, int width)
    {
        if (header is null)
            return width;

        // Between blanks, a name of two words would pass for one more column.
        if (separator == Cells.Blanks && header.Count > width && !HeaderFinder.IsForRemarks(header[width]))
            return header.Count;
        int numbers = rows.Select(row => row.FindLastIndex(Cells.LooksLikeData) + 1).DefaultIfEmpty(width).Max();
        return rows.CountBy(row => row.Count)
            .Where(group => group.Value > 2)
            .Select(group => group.Key)
            .Append(Math.Min(width, numbers))
            .Min();
    }

    /// <summary>
    /// A column that does not show a decimal mark of its own takes the one that is usual in the table.
    /// </summary>
    private static bool?[] FindDecimalCommas(List<string>[] rows, int width)
    {
        // In 1,234 the comma could as well group the thousands.
        static bool MayBeGrouped(string cell) => cell is [.., ',' or '.', _, _, _];
        IEnumerable<string> TellingCells(int column) =>
            rows.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => !MayBeGrouped(cell));

        bool? usual = MostlyCommas(rows.SelectMany(row => row));
        return [.. Enumerable.Range(0, width).Select(column => MostlyCommas(TellingCells(column)) ?? usual)];
    }

    private static bool? MostlyCommas(IEnumerable<string> cells)
    {
        int commas = cells.Count(cell => cell.Contains(',') && Cells.TryNumber(cell, decimalComma: true, out _));
        int points = cells.Count(cell => cell.Contains('.') && Cells.TryNumber(cell, decimalComma: false, out _));
        return commas + points == 0 ? null : commas > points;
    }

    private static bool IsRow(string line, char separator) =>
        !Cells.IsComment(line) && !Cells.IsListItem(line) && DataCells(Cells.Split(line, separator)) >= FewestDataCells;

    /// <summary>Zero for a line that is mostly words, or that this separator has cut in the wrong places.</summary>
    private static int DataCells(List<string> cells)
    {
        int data = cells.Count(Cells.LooksLikeData);
        int words = cells.Count(cell => !Cells.IsMissing(cell) && Cells.Truth(cell) is null) - data;
        bool labelledReading = data == words && Cells.LooksLikeData(cells.FirstOrDefault("")) && data > 1;
        return data > words || data >= ConvincingDataCells || labelledReading ? data : 0;
    }
}
