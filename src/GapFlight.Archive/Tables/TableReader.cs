using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace GapFlight.Archive.Tables;

/// <summary>Streams the numbers of a text table, in whatever form it was saved. Plain rows are parsed as bytes, and the rest as text.</summary>
internal sealed class TableReader : IDisposable
{
    private const int RowsToLookAt = 40, LinesToLookAt = 2000;

    private readonly LineReader lines;
    private readonly TableLayout layout;
    private readonly List<string> firstLines = [];
    private readonly List<string>[] firstRows;
    private int nextFirstLine;
    private bool? decimalComma;
    private int[] slots = [];
    private int truthColumn = -1, timeColumn = -1;

    public TableReader(string path)
    {
        Name = TextInput.NameOf(path);
        lines = new LineReader(TextInput.Open(path), Name);
        try
        {
            for (int rows = 0; rows < RowsToLookAt && firstLines.Count < LinesToLookAt && lines.TryRead(out ReadOnlySpan<byte> line);)
            {
                if (line.Contains((byte)0))
                    throw new InputException($"{Name}, line {lines.Number}: this is not a text table.");
                firstLines.Add(TextInput.Decode(line));
                rows += TableLayout.IsData(firstLines[^1]) ? 1 : 0;
            }

            layout = TableLayout.Find(firstLines, Name);
        }
        catch
        {
            lines.Dispose();
            throw;
        }

        (nextFirstLine, decimalComma) = (layout.FirstRow, layout.DecimalComma);
        firstRows = [.. firstLines.Skip(layout.FirstRow).Where(line => !Cells.IsComment(line)).Select(line => Cells.Split(line, layout.Separator))];
    }

    public string Name { get; }

    public IReadOnlyList<string>? Header => layout.Header;

    public int Width => layout.Width;

    public long Line { get; private set; }

    public string Place => $"{Name}, line {Line}";

    public TimeColumn? Time { get; private set; }

    public bool LastLineWasCut { get; private set; }

    /// <summary>Set to keep <see cref="RowCells"/>, for a table with words in it. It is slower.</summary>
    public bool KeepsCells { get; init; }

    public IReadOnlyList<string> RowCells { get; private set; } = [];

    /// <summary>Chooses the columns that <see cref="TryReadRow"/> gives, in this order. A column of -1 always reads as NaN.</summary>
    /// <param name="truth">A column that may also say true or false.</param>
    public void Select(ReadOnlySpan<int> columns, int truth = -1)
    {
        (slots, truthColumn) = ([.. Enumerable.Repeat(-1, Width)], truth);
        for (int slot = 0; slot < columns.Length; slot++)
        {
            if (columns[slot] >= 0 && slots[columns[slot]] >= 0)
                throw new InputException($"{Name}: column {Describe(columns[slot])} is given two meanings.");
            if (columns[slot] >= 0)
                slots[columns[slot]] = slot;
        }
    }

    public void SelectTime(int column, double? unitS)
    {
        string first = firstRows.Select(row => row.ElementAtOrDefault(column) ?? "").FirstOrDefault(cell => !Cells.IsMissing(cell), "");
        (timeColumn, Time) = (column, new TimeColumn(first, decimalComma ?? false, unitS, $"{Name}, line {layout.FirstRow + 1}"));
    }

    public string Describe(int column) => Header is null ? $"{column + 1}" : $"\"{Header[column]}\"";

    /// <summary>Reads the next row. A missing value is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryReadRow(Span<double> values)
    {
        while (nextFirstLine < firstLines.Count)
        {
            Line = ++nextFirstLine;
            if (TryParseText(firstLines[nextFirstLine - 1], values, lines.Unterminated && Line == lines.Number))
                return true;
        }

        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            Line = lines.Number;
            if ((!lines.Unterminated && TryParsePlain(line, values)) || TryParseText(TextInput.Decode(line), values, lines.Unterminated))
                return true;
        }

        return false;
    }

    public void Dispose() => lines.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryParsePlain(ReadOnlySpan<byte> line, Span<double> values)
    {
        if (KeepsCells || decimalComma is null || Time is { IsPlain: false } || (decimalComma.Value && layout.Separator == ',') || line is [] or [(byte)'#' or (byte)'%' or (byte)'/', ..])
            return false;
        byte separator = (byte)layout.Separator, mark = (byte)(decimalComma.Value ? ',' : '.');
        int position = 0;
        foreach (int slot in slots)
        {
            if (position >= line.Length)
                return false;
            ReadOnlySpan<byte> rest = line[position..];
            int length;
            if (slot < 0)
            {
                length = rest.IndexOfAny(separator, (byte)'"', (byte)'\'') is int found and >= 0 ? found : rest.Length;
                if (length == 0 && layout.Separator == Cells.Blanks)
                    return false;
            }
            else if (rest[0] is not ((>= (byte)'0' and <= (byte)'9') or (byte)'-')
                || !FastDoubleParser.TryParseDouble(rest, out length, out values[slot], NumberStyles.Float, mark) || !double.IsFinite(values[slot]))
            {
                return false;
            }

            if (length < rest.Length && rest[length] != separator)
                return false;
            position += length + 1;
        }

        return position >= line.Length;
    }

    private bool TryParseText(string line, Span<double> values, bool unterminated)
    {
        List<string> cells = Cells.Split(line, layout.Separator);
        if (Cells.IsComment(line) || cells.All(cell => cell.Length == 0))
            return false;
        if (unterminated && IsCutOff(cells))
        {
            LastLineWasCut = true;
            return false;
        }

        if (cells.Count < Width - (Header is [.., ""] ? 1 : 0) || cells.Skip(Width).Any(cell => cell.Length > 0))
            return RefuseUnlessLast(cells.Count);
        RowCells = cells;
        for (int column = 0; column < Math.Min(Width, cells.Count); column++)
        {
            if (slots[column] >= 0)
                values[slots[column]] = Parse(cells[column], column);
        }

        return true;
    }

    /// <summary>A short row is an error, except as the last line, where a logger was stopped in mid-row.</summary>
    private bool RefuseUnlessLast(int count)
    {
        string place = Place;
        bool more = count > Width || firstLines.Skip(nextFirstLine).Any(line => line.Trim().Length > 0);
        while (!more && lines.TryRead(out ReadOnlySpan<byte> line))
            more = !line.Trim(" \t"u8).IsEmpty;
        if (more)
            throw new InputException($"{place}: the row has {count} cells, and the table has {Width} columns.");
        LastLineWasCut = true;
        return false;
    }

    /// <summary>Many files lack their last line end, so a last cell counts as cut only if it has lost the form of those above it.</summary>
    private bool IsCutOff(List<string> cells)
    {
        if (cells.Count != Width || slots[^1] < 0)
            return cells.Count < Width;
        static int ExponentLength(string cell) => cell.AsSpan().IndexOfAny('e', 'E') is int at and > 0 && Cells.LooksLikeData(cell) ? cell.Length - at : 0;
        string last = cells[^1];
        string[] above = [.. firstRows.Where(row => row.Count == Width && !row.SequenceEqual(cells)).Select(row => row[^1]).Where(cell => !Cells.IsMissing(cell))];
        return !(Cells.LooksLikeData(last) || Cells.Truth(last) is not null)
            || (above.Length > 0 && (last.Length < above.Min(cell => cell.Length) - 3 || ExponentLength(last) < above.Min(ExponentLength)));
    }

    private double Parse(string cell, int column)
    {
        if (Cells.IsMissing(cell))
            return double.NaN;
        if (decimalComma is null && cell.AsSpan().ContainsAny(",.") && !Cells.TryInstant(cell, out _))
            decimalComma = cell.Contains(',');
        bool comma = decimalComma ?? false;
        if (column == timeColumn ? Time!.TryRead(cell, comma, out double value) : Cells.TryNumber(cell, comma, out value))
            return value;
        if (column == truthColumn && Cells.Truth(cell) is { } truth)
            return truth ? 1 : 0;
        string shown = string.Concat(cell.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter));
        string hint = cell.Contains(comma ? '.' : ',') ? $" The table's decimal mark is a {(comma ? "comma" : "point")}, and digits may not be grouped." : "";
        throw new InputException($"{Place}: cannot read \"{shown}\" in column {Describe(column)} as a {(column == timeColumn ? "time" : "number")}.{hint}");
    }
}
