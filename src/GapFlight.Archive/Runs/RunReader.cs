using System.Globalization;
using GapFlight.Flight.Events;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Records;
using GapFlight.Science;
using GapFlight.Science.Text;
using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

internal enum RunTable
{
    Samples,
    Periods,
    Events,
    Housekeeping,
}

internal sealed record StoredEvent(double TimeS, string Name, string Severity, string Text, double Value)
{
    /// <summary>Another release may have stored a severity that this one does not know.</summary>
    public static Severity SeverityOf(string name) =>
        Names.TryParse(name, out Severity known) ? known : Flight.Events.Severity.Warning;
}

/// <summary>
/// Reads a run, finished, live or killed, as it stood when it was opened. Rows come a page at a time, and no
/// transaction is open while the caller has them, so a slow caller cannot make the writer's log grow.
/// </summary>
internal sealed class RunReader : IDisposable
{
    private const string TableFormat = "t_s, theta_rad, m_y, m_z, valid, temperature_c";

    // A few milliseconds of reading.
    private const int PageRows = 2000;

    private readonly RunSource source;

    // Rows are only ever added, so the last value of each table's key pins a moment of the run.
    private readonly Dictionary<string, object> lastKeys = [];

    /// <param name="path">A run folder, or its run.db.</param>
    /// <param name="warn">Is told of what the run lacks.</param>
    public RunReader(string path, Action<string>? warn = null)
    {
        FilePath = Directory.Exists(path) ? Path.Combine(path, RunSchema.FileName) : path;
        if (!File.Exists(FilePath))
            throw new InputException($"{path}: there is no run here. A run folder holds {RunSchema.FileName}.");

        // This comes first, so that a live run's tables cannot get ahead of the moment that is pinned.
        (string Table, long Period) reported = RunLoss.LastReported(FilePath);
        source = new RunSource(FilePath);
        try
        {
            CheckAndPin();
            Loss = RunLoss.Find(FilePath, reported, LastPeriod, source.LacksLog);
        }
        catch
        {
            source.Dispose();
            throw;
        }

        if (Loss is not null)
            warn?.Invoke(Loss.Text);
    }

    public string FilePath { get; }

    public RunLoss? Loss { get; }

    public Notebook Notebook => new(FilePath);

    /// <summary>As they stood when they were first asked for.</summary>
    public List<Note> Notes => field ??= Notebook.Read();

    public int Format { get; private set; }

    /// <summary>The number of the last period, or -1.</summary>
    public long LastPeriod => lastKeys["periods"] as long? ?? -1;

    public StoredExtent Extent => new(LastPeriod + 1, (lastKeys["events"] as long? ?? 0) + 1);

    /// <summary>The resolved profile with which the run began, as TOML.</summary>
    public string Profile => Meta("profile");

    /// <summary>When its first process was started, which tells it from other runs. Null if none has been.</summary>
    public DateTimeOffset? Began =>
        Starts() is [var (_, utc), ..] ? DateTimeOffset.Parse(utc, CultureInfo.InvariantCulture) : null;

    private static string PeriodColumns => string.Join(", ", PeriodTable.Columns);

    public static bool IsRun(string path) =>
        Directory.Exists(path) || path.EndsWith(".db", StringComparison.OrdinalIgnoreCase);

    public string Meta(string key) =>
        source.Connection.Execute("SELECT value FROM meta WHERE key = $0", key) as string ?? "";

    public List<PeriodGrid> Grids() => [.. Rows("grids", "start_s, period_s, first_period", ReadGrid)];

    public List<(double TimeS, string Key, double Value)> ParameterChanges() =>
        [.. Rows("parameters", "t_s, key, value", row => (row.GetDouble(0), row.GetString(1), row.GetDouble(2)))];

    /// <summary>The release and the resolved profile with which each process began.</summary>
    public List<(double TimeS, string Version, string Profile)> StartProfiles() =>
        [
            .. Rows("starts", "t_s, software_version, profile", row =>
                (row.GetDouble(0), row.GetString(1), row.GetString(2))
            ),
        ];

    /// <summary>Over the period's samples. NaN without a thermometer.</summary>
    public double MeanTemperatureC(PeriodResult period) =>
        Number("SELECT avg(temperature_c) FROM samples WHERE t_s >= $0 AND t_s < $1", period.StartS, period.EndS);

    public List<(double TimeS, string Key, double Value)> ParameterHistory() =>
        [.. Rows("parameters", "t_s, key, value", row => (row.GetDouble(0), row.GetString(1), row.GetDouble(2)))];

    public IEnumerable<Sample> Samples(double fromS = double.MinValue) =>
        Rows("samples", $"{TableFormat}, status", ReadSample, after: Math.BitDecrement(fromS));

    public Sample? LastSample() => lastKeys["samples"] is double lastS ? Samples(lastS).First() : null;

    /// <summary>The last housekeeping's run time, and Unix time minus that. Null on a virtual clock.</summary>
    public (double TimeS, double UtcOffsetS)? LastClock()
    {
        using SqliteCommand command = source.Connection.Command(
            "SELECT t_s, utc_offset_s FROM housekeeping WHERE rowid = $0 AND utc_offset_s IS NOT NULL",
            lastKeys["housekeeping"]
        );
        using SqliteDataReader row = command.ExecuteReader();
        return row.Read() ? (row.GetDouble(0), row.GetDouble(1)) : null;
    }

    /// <summary>The largest Unix time minus run time that was ever stored, up to a limit. It scans the table.</summary>
    public double? LargestUtcOffsetS(double limitS) =>
        source.Connection.Execute("SELECT max(utc_offset_s) FROM housekeeping WHERE utc_offset_s <= $0", limitS)
        as double?;

    /// <summary>The run time from which each process recorded, and the date at which it was started.</summary>
    public List<(double TimeS, string Utc)> Starts() =>
        [.. Rows("starts", "t_s, utc", row => (row.GetDouble(0), row.GetString(1)))];

    /// <summary>How each process's predecessor had ended. Null where an older format did not keep that.</summary>
    public List<string?> StartCauses() => [.. Rows("starts", "cause", row => row.GetValue(0) as string)];

    /// <summary>The rig's count as each process began, and after each move. An older format kept none.</summary>
    public IEnumerable<(double TimeS, Wear Wear)> Wear() =>
        Rows("wear", "t_s, turns, moves", row => (row.GetDouble(0), new Wear(row.GetDouble(1), row.GetInt64(2))));

    /// <summary>The last value of a table's key when the run was opened, or NaN if the table was empty.</summary>
    public double LastKey(RunTable table) => ToNumber(lastKeys[Names.Of(table)]);

    /// <summary>The one number that a query gives, or NaN.</summary>
    public double Number(string sql, params ReadOnlySpan<object> values) =>
        ToNumber(source.Connection.Execute(sql, values));

    public IEnumerable<PeriodResult> Periods(long first = 0) =>
        Rows("periods", $"{PeriodColumns}, shared_y, shared_z", ReadPeriod, after: first - 1);

    public IEnumerable<StoredEvent> Events() => Rows("events", "t_s, name, severity, text, value", ReadEvent);

    public IEnumerable<NumberedEvent> NumberedEvents(long first) =>
        Rows("events", "rowid, id, severity, t_s, value", ReadNumberedEvent, after: first - 1);

    /// <summary>For each table, and minus infinity for an empty one.</summary>
    public double[] LastKeys() =>
        Array.ConvertAll(Enum.GetValues<TableId>(), table =>
            double.MaxNumber(double.NegativeInfinity, ToNumber(lastKeys[Names.Of(table)]))
        );

    public IEnumerable<StoredRow> RowsAfter(TableId table, double key) =>
        Rows(Names.Of(table), RunSchema.Table(Names.Of(table)).KeyAndColumns, ReadRow, after: key);

    /// <summary>The names of the <see cref="Cells"/>.</summary>
    public object[] Columns(RunTable table) => Header(Names.Of(table), Exported(table));

    /// <summary>A table's rows as they are stored. Only the samples are indexed by time, and so cut to it.</summary>
    public IEnumerable<object[]> Cells(RunTable table, double fromS = double.MinValue, double toS = double.MaxValue)
    {
        int count = Columns(table).Length;
        object? after = table == RunTable.Samples ? Math.BitDecrement(fromS) : null;
        return Rows(Names.Of(table), Exported(table), row => ReadCells(row, count), after)
            .TakeWhile(cells => after is null || (double)cells[0] <= toS);
    }

    /// <summary>The first flaw in a table's pages. Null if there is none, or none was found in time.</summary>
    public string? Check(string table, TimeSpan? limit = null) =>
        RunSchema.Table(table).SinceFormat > Format ? null : source.Connection.FirstFlaw(table, limit);

    /// <summary>Writes the run as it stands now to a new file that needs no log.</summary>
    public void CopyTo(string path) => source.Connection.Execute("VACUUM INTO $0", Path.GetFullPath(path));

    public void Dispose() => source.Dispose();

    private static string Exported(RunTable table) =>
        table switch
        {
            RunTable.Samples => TableFormat,
            RunTable.Periods => PeriodColumns,
            _ => "*",
        };

    private static double ToNumber(object? cell) => cell as double? ?? cell as long? ?? double.NaN;

    /// <summary>The reader's own getters ask SQLite three times for each cell, and take twice as long.</summary>
    private static double Number(SqliteDataReader row, int column)
    {
        double value = SQLitePCL.raw.sqlite3_column_double(row.Handle, column);
        return value == 0 && row.IsDBNull(column) ? double.NaN : value;
    }

    private static Sample ReadSample(SqliteDataReader row)
    {
        var status = (SampleStatus)SQLitePCL.raw.sqlite3_column_int(row.Handle, 6);
        return new Sample(Number(row, 0), Number(row, 1), Number(row, 2), Number(row, 3), status, Number(row, 5));
    }

    private static PeriodGrid ReadGrid(SqliteDataReader row) =>
        new(row.GetDouble(0), row.GetDouble(1), row.GetInt64(2));

    private static StoredEvent ReadEvent(SqliteDataReader row) =>
        new(row.GetDouble(0), row.GetString(1), row.GetString(2), row.GetString(3), Number(row, 4));

    private static NumberedEvent ReadNumberedEvent(SqliteDataReader row)
    {
        Severity severity = StoredEvent.SeverityOf(row.GetString(2));
        return new(row.GetInt64(0), (EventId)row.GetInt32(1), severity, Number(row, 3), Number(row, 4));
    }

    private static PeriodResult ReadPeriod(SqliteDataReader row) =>
        PeriodTable.FromRow(
            [.. Enumerable.Range(0, PeriodTable.NumberColumns).Select(column => Number(row, column))],
            row.GetString(12),
            row.GetString(13)
        ) with
        {
            Shared = new SharedLanding(Number(row, 14), Number(row, 15)),
        };

    private static StoredRow ReadRow(SqliteDataReader row) =>
        new(Array.ConvertAll(ReadCells(row, row.FieldCount - 1), cell => cell is DBNull ? null : cell));

    private static object[] ReadCells(SqliteDataReader row, int count)
    {
        object[] cells = new object[count];
        for (int column = 0; column < count; column++)
            cells[column] = row.GetValue(column);
        return cells;
    }

    private object[] Header(string table, string columns)
    {
        using SqliteCommand command = source.Connection.Command($"SELECT {columns} FROM {table} LIMIT 0");
        using SqliteDataReader row = command.ExecuteReader();
        return [.. Enumerable.Range(0, row.FieldCount).Select(row.GetName)];
    }

    private IEnumerable<T> Rows<T>(string table, string columns, Func<SqliteDataReader, T> read, object? after = null)
    {
        if (lastKeys[table] is DBNull)
            yield break;
        string key = RunSchema.Table(table).Key;
        columns = RunSchema.Table(table).Select(columns, Format);
        string sql = $"SELECT {columns}, {key} FROM {table} WHERE {key} > $0 AND {key} <= $1 ORDER BY {key} LIMIT $2";
        after ??= double.NegativeInfinity;
        List<T> page = [];
        do
        {
            page.Clear();
            using (SqliteCommand command = source.Connection.Command(sql, after, lastKeys[table], PageRows))
            using (SqliteDataReader row = command.ExecuteReader())
            {
                while (row.Read())
                {
                    page.Add(read(row));
                    if (page.Count == PageRows)
                        after = row.GetValue(row.FieldCount - 1);
                }
            }

            foreach (T item in page)
                yield return item;
        } while (page.Count == PageRows);
    }

    private void CheckAndPin()
    {
        try
        {
            SqliteConnection connection = source.Connection;
            connection.Execute("BEGIN");
            CheckFormat(connection);
            foreach (StoredTable table in RunSchema.Tables)
            {
                string last = $"SELECT max({table.Key}) FROM {table.Name}";
                lastKeys[table.Name] = table.SinceFormat > Format ? DBNull.Value : connection.Execute(last)!;
            }

            connection.Execute("COMMIT");
        }
        catch (SqliteException problem)
        {
            string text = $"{FilePath}: cannot be read as a run file. {problem.Message}";
            const string Advice =
                "Check that it and run.db-wal can be read, or copy both to a folder that can be written.";
            if (problem.IsAboutTheFolder())
                throw new InputException($"{text} {Advice}");
            if (problem.SqliteErrorCode == Sqlite.Busy)
                throw new IOException(text);
            throw new InputException(text) { IsDamage = true };
        }
    }

    private void CheckFormat(SqliteConnection connection)
    {
        if (connection.Execute("PRAGMA application_id") is not (long)RunSchema.ApplicationId)
            throw new InputException($"{FilePath}: this is not a GapFlight run file.") { IsDamage = true };
        Format = RunSchema.FormatOf(connection);
        if (Format > RunSchema.FormatVersion)
        {
            throw new InputException(
                $"{FilePath}: the run has format version {Format}, and this release reads up to "
                    + $"{RunSchema.FormatVersion}. Open it with a newer GapFlight."
            );
        }
    }
}
