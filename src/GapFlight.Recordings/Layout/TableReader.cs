using GapFlight.Recordings.Clock;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>What becomes of a line with too few or too many cells, or with a cell that cannot be read.</summary>
internal enum OnDamage
{
    Refuse,

    /// <summary>The error names the option that leaves such lines out.</summary>
    RefuseAndAdvise,
    LeaveOut,
}

/// <summary>
/// Streams the numbers of a text table, in whatever form it was saved.
/// Plain rows are parsed as bytes, and the rest as text.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private const string SkipAdvice = $" If only a few lines are damaged, leave them out with {Setting.SkipDamaged}.";

    private readonly LineReader lines;
    private readonly TableLayout layout;
    private readonly CellParser cellParser;
    private readonly List<string> firstLines;
    private readonly List<string>[] firstRows;
    private readonly MonitorLines? monitor;
    private readonly TaggedLines? tagged;
    private readonly long? fileBytes;
    private RowBlocks? body;
    private int nextFirstLine;
    private long lastDamagedLine = -1;
    private int[] slots = [];
    private int optionalColumn = -1;

    /// <param name="header">The number of the line that names the columns, "none", or null to find it.</param>
    public TableReader(string path, string? header = null)
    {
        Name = TextInput.NameOf(path);
        int? headerLine = TableHead.ParseHeaderOption(header);
        lines = new LineReader(TextInput.Open(path, out fileBytes), Name);
        try
        {
            firstLines = TableHead.Read(lines, Name, headerLine ?? 0);
            Preamble = [.. firstLines];
            monitor = MonitorLines.Find([.. firstLines.Skip(headerLine ?? 0)]);
            tagged = monitor is null ? TaggedLines.Find(firstLines) : null;
            firstLines = [.. firstLines.Select(Rewrite)];
            layout = TableLayout.Find(firstLines, Name, headerLine);
            if (monitor?.Labels is { } labels)
                layout = layout with { Header = labels };
        }
        catch
        {
            lines.Dispose();
            throw;
        }

        cellParser = new CellParser(layout.DecimalCommas);
        nextFirstLine = layout.FirstRow;
        Preamble = [.. Preamble.Take(layout.FirstRow)];
        firstRows =
        [
            .. firstLines
                .Skip(layout.FirstRow)
                .Where(line => !Cells.IsComment(line))
                .Select(line => Cells.Split(line, layout.Separator))
                .Where(cells => !layout.Repeats(cells)),
        ];
    }

    public string Name { get; }

    public IReadOnlyList<string>? Header => layout.Header;

    /// <summary>What starts the rows that are read, in a log of several kinds of row.</summary>
    public string? Tag => tagged?.Tag;

    public int Width => layout.Width;

    public long Line { get; private set; }

    public string Place => $"{Name}, line {Line}";

    public string FirstPlace => $"{Name}, line {layout.FirstRow + 1}";

    /// <summary>The lines above the first row.</summary>
    public IReadOnlyList<string> Preamble { get; }

    /// <summary>Set before the first row is read, for a column that holds times.</summary>
    public TimeColumn? Time
    {
        get => cellParser.Time;
        set => cellParser.Time = value;
    }

    /// <summary>Lines among the rows that repeat the header, or are a device's own remarks.</summary>
    public RowTally SkippedLines { get; } = new();

    public OnDamage OnDamage { get; init; }

    public RowTally DamagedLines { get; } = new();

    /// <summary>Whether the row last read was damaged, so that all its values are NaN.</summary>
    public bool RowIsDamaged => Line == lastDamagedLine;

    /// <summary>Judged by the size of the file. Null for a pipe or a packed file.</summary>
    public double? EstimatedRows => fileBytes / body?.BytesPerLine;

    public bool IsFile => fileBytes is not null;

    public int LabelColumn => cellParser.LabelColumn;

    public bool LastLineWasCut { get; private set; }

    /// <summary>Set to keep <see cref="RowCells"/>, for a table with words in it. It is slower.</summary>
    public bool KeepsCells { get; init; }

    public IReadOnlyList<string> RowCells { get; private set; } = [];

    /// <summary>
    /// Chooses the columns that <see cref="TryReadRow"/> gives, in this order.
    /// A column of -1 leaves its value as it is.
    /// </summary>
    /// <param name="truth">A column that may also say true or false.</param>
    /// <param name="optional">A column in which anything that is no number counts as missing.</param>
    public void Select(ReadOnlySpan<int> columns, int truth = -1, int optional = -1)
    {
        optionalColumn = optional;
        slots = [.. Enumerable.Repeat(-1, Width)];
        cellParser.TruthColumn = truth;
        for (int slot = 0; slot < columns.Length; slot++)
        {
            int column = columns[slot];
            if (column < 0)
                continue;
            if (slots[column] >= 0)
                throw new InputException($"{Name}: column {Describe(column)} is given two meanings.");
            slots[column] = slot;
        }
    }

    /// <summary>Has every cell of a column read as a label, even one that is a number.</summary>
    public void SelectLabels(int column, Func<string, double?> read) => cellParser.SelectLabels(column, read);

    /// <summary>What the first rows hold in a column, less the missing cells.</summary>
    public IEnumerable<string> FirstCells(int column) =>
        firstRows.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => !Cells.IsMissing(cell));

    public string FirstCell(int column) => FirstCells(column).FirstOrDefault("");

    public bool HasDecimalComma(int column) => cellParser.HasDecimalComma(column);

    /// <summary>The first cells of a column as numbers, with NaN for what is none.</summary>
    public double[] FirstNumbers(int column) =>
        [
            .. FirstCells(column)
                .Select(cell => Cells.TryNumber(cell, HasDecimalComma(column), out double value) ? value : double.NaN),
        ];

    public string Describe(int column) => Header is null ? $"{column + 1}" : $"\"{Header[column]}\"";

    public string Label(int column) => Header is null || column < 0 ? $"column {column + 1}" : Describe(column);

    /// <summary>
    /// The next rows, as far as they are parsed already and lack no value. Each takes a stride, in which only the
    /// selected columns mean anything.
    /// </summary>
    public ReadOnlySpan<double> PeekPlainRows(out int stride)
    {
        stride = body?.Stride ?? 1;
        return body is null ? [] : body.PlainRows;
    }

    public void SkipPlainRows(int count)
    {
        body?.Skip(count);
        Line += count;
    }

    /// <summary>Reads the next row. A missing value is NaN.</summary>
    public bool TryReadRow(Span<double> values)
    {
        while (nextFirstLine < firstLines.Count)
        {
            string line = firstLines[nextFirstLine++];
            Line = nextFirstLine;
            if (TryParseText(line, values, unterminated: lines.Unterminated && Line == lines.Number))
                return true;
        }

        while (TryNextLine(values, out bool plain, out string? text))
        {
            if (plain || TryParseText(text!, values, body!.Unterminated))
                return true;
        }

        return false;
    }

    public void Dispose()
    {
        body?.Dispose();
        lines.Dispose();
    }

    private bool TryNextLine(Span<double> values, out bool plain, out string? text)
    {
        text = null;
        body ??= OpenBody();
        if (!body.TryNext(values, out plain, out ReadOnlySpan<byte> bytes))
            return false;
        Line++;
        if (plain)
            return true;
        if (bytes.Length > LineReader.MaxLineBytes)
            throw LineReader.TooLong(Name, Line);
        text = Rewrite(TextInput.Decode(bytes));
        return true;
    }

    private string Rewrite(string line) => monitor?.Rewrite(line) ?? tagged?.Rewrite(line) ?? line;

    private RowBlocks OpenBody()
    {
        bool comma = layout.DecimalCommas.Contains(true);
        bool commaIsAmbiguous = comma && (layout.Separator == ',' || layout.DecimalCommas.Contains(false));
        bool needsText = KeepsCells || monitor is not null || LabelColumn >= 0 || Time is { IsCalendar: true };
        needsText |= tagged is not null;
        bool quick = !needsText && !commaIsAmbiguous && Time is not { OriginCount: > long.MaxValue or < 0 };
        var parser = new PlainRowParser(
            slots,
            Math.Max(layout.FewestCells, Array.FindLastIndex(slots, slot => slot >= 0) + 1),
            (byte)layout.Separator,
            decimalMark: (byte)(comma ? ',' : '.'),
            originColumn: Time is { OriginCount: not 0 } ? Time.Column : -1,
            origin: quick ? (long)(Time?.OriginCount ?? 0) : 0
        );
        Line = lines.Number;
        return new RowBlocks(lines, quick ? parser : null, [.. slots.Where(slot => slot >= 0)]);
    }

    private bool TryParseText(string line, Span<double> values, bool unterminated)
    {
        List<string> cells = Cells.Split(line, layout.Separator);
        if (line == "\0" || Cells.IsComment(line) || cells.All(cell => cell.Length == 0))
            return false;
        if (layout.Repeats(cells) || (monitor is not null && !cells.Exists(Cells.LooksLikeData)))
        {
            SkippedLines.Add(Line);
            return false;
        }

        if (unterminated && (line.EndsWith('\0') || IsCutOff(cells)))
        {
            LastLineWasCut = true;
            return false;
        }

        bool tooMany = cells.Skip(Width).Any(cell => cell.Length > 0);
        if (cells.Count < layout.FewestCells || tooMany)
            return MayLeaveOut(cells) ? LeaveOut(cells, values) : RefuseUnlessLast(cells);
        while (cells.Count < Width)
            cells.Add("");
        RowCells = cells;
        for (int column = 0; column < Width; column++)
        {
            if (slots[column] < 0 || cellParser.TryParse(cells, column, out values[slots[column]]))
                continue;
            if (column != optionalColumn)
                return MayLeaveOut(cells) ? LeaveOut(cells, values) : throw Unreadable(cells, column);
            values[slots[column]] = double.NaN;
        }

        return true;
    }

    // Below another header the columns may mean something else, so that is never left out.
    private bool MayLeaveOut(List<string> cells) => OnDamage == OnDamage.LeaveOut && !layout.IsHeaderLike(cells);

    private string AdviceOnDamage(List<string> cells) =>
        OnDamage == OnDamage.RefuseAndAdvise && !layout.IsHeaderLike(cells) ? SkipAdvice : "";

    /// <summary>
    /// Returns whether the line still counts as a row. One with a number in it does, since it was once a sample, and
    /// the times of a record with no clock come from counting.
    /// </summary>
    private bool LeaveOut(List<string> cells, Span<double> values)
    {
        DamagedLines.Add(Line);
        lastDamagedLine = Line;
        foreach (int slot in slots.Where(slot => slot >= 0))
            values[slot] = double.NaN;
        return cells.Exists(Cells.LooksLikeData);
    }

    /// <summary>A short row is an error, except as the last line, where a logger was stopped in mid-row.</summary>
    private bool RefuseUnlessLast(List<string> cells)
    {
        long shortLine = Line;
        bool more = cells.Count > Width || firstLines.Skip(nextFirstLine).Any(line => line.Trim().Length > 0);
        while (!more && TryNextLine(new double[slots.Max() + 1], out bool plain, out string? text))
            more = plain || text!.Trim().Length > 0;
        Line = shortLine;
        if (more)
        {
            string advice =
                Line == layout.FirstRow + 1 ? $" Check the header, or name its line with {Setting.Header}." : "";
            throw new InputException(
                $"{Place}: the row has {cells.Count} cells, and the table has {Width} columns."
                    + $"{advice}{AdviceOnDamage(cells)}"
            );
        }

        LastLineWasCut = true;
        return false;
    }

    private bool IsCutOff(List<string> cells)
    {
        if (cells.Count < layout.FewestCells)
            return true;
        bool endsInNumber = cells.Count <= Width && slots[cells.Count - 1] >= 0 && cells.Count - 1 != LabelColumn;
        return endsInNumber && LastCell.LooksCut(cells, firstRows);
    }

    private InputException Unreadable(List<string> cells, int column)
    {
        string complaint = cellParser.Complaint(cells[column], column, Describe(column));
        string hint = cellParser.HintOnDecimalMark(cells[column], column) ?? AdviceOnDamage(cells);
        return new InputException($"{Place}: {complaint}{hint}");
    }
}
