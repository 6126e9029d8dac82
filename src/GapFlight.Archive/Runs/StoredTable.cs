namespace GapFlight.Archive.Runs;

/// <summary>A table of run.db through all formats. Columns are only ever added, at the end.</summary>
/// <param name="Key">The column that orders its rows.</param>
/// <param name="FirstColumns">Their SQL, as in the format that brought the table.</param>
internal sealed record StoredTable(string Name, string Key, string FirstColumns)
{
    public int SinceFormat { get; init; } = 1;

    public string Options { get; init; } = "";

    /// <summary>Each is NULL in the rows that an earlier format stored.</summary>
    public IReadOnlyList<(int SinceFormat, string Name, string Type)> Added { get; init; } = [];

    public IEnumerable<string> Columns => Declarations.Select(column => column.Split(' ')[0]);

    /// <summary>What makes a row the same in another file.</summary>
    public string KeyAndColumns => string.Join(", ", Columns.Prepend(Key).Distinct());

    private IEnumerable<string> Declarations =>
        FirstColumns.Split(',', StringSplitOptions.TrimEntries).Concat(Added.Select(c => $"{c.Name} {c.Type}"));

    /// <summary>A test of whether cells are <see cref="KeyAndColumns"/> in number and in kind.</summary>
    public Predicate<object?[]> RowTest()
    {
        string[] declared = [.. Key == "rowid" ? Declarations.Prepend("rowid INTEGER NOT NULL") : Declarations];
        Func<object?, bool>[] tests = Array.ConvertAll(declared, CellTest);
        return cells => cells.Length == tests.Length && tests.Zip(cells).All(pair => pair.First(pair.Second));
    }

    /// <summary>The SQL that brings it up to date from a format. That of a new file is zero.</summary>
    public IEnumerable<string> StepsFrom(int format)
    {
        if (SinceFormat > format)
            yield return $"CREATE TABLE {Name} ({FirstColumns}) {Options}";
        foreach ((_, string column, string type) in Added.Where(column => column.SinceFormat > format))
            yield return $"ALTER TABLE {Name} ADD COLUMN {column} {type}";
    }

    /// <summary>What a reader asks for in place of these columns, in a file that may be too old for some.</summary>
    public string Select(string columns, int format)
    {
        bool IsLater(string name) => Added.Any(column => column.Name == name && column.SinceFormat > format);
        return string.Join(", ", columns.Split(", ").Select(name => IsLater(name) ? $"NULL AS {name}" : name));
    }

    private static Func<object?, bool> CellTest(string declaration)
    {
        string[] words = declaration.Split(' ');
        bool mayBeNull = words.Length == 2;
        return cell => (words[1], cell) switch
        {
            (_, null) => mayBeNull,
            ("TEXT", string) or ("INTEGER", long) or ("REAL", double) => true,
            _ => false,
        };
    }
}
