using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Records;
using GapFlight.Science;
using GapFlight.Science.Text;
using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>
/// Writes run.db. A write-ahead log lets others read meanwhile, and a full sync makes each batch survive a power cut.
/// </summary>
internal sealed class RunFile : IDisposable
{
    private static readonly Field<Housekeeping>[] HousekeepingColumns =
    [
        .. RunSchema.Table("housekeeping").Columns.Select(name => Telemetry.Housekeeping.First(f => f.Name == name)),
    ];

    private readonly SqliteConnection connection;
    private readonly Dictionary<string, SqliteCommand> inserts = [];
    private readonly (string Path, ulong? Inode)[] asOpened;

    public RunFile(string path)
    {
        connection = Sqlite.Connect(path, SqliteOpenMode.ReadWrite);
        try
        {
            Log = new WriteAheadLog(connection);
            connection.Execute("PRAGMA synchronous = FULL");

            // This also makes the log, since it reads.
            RunSchema.BringUpToDate(connection);
            asOpened = [(path, Inode.NumberOf(path)), (Log.Path, Inode.NumberOf(Log.Path))];
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public WriteAheadLog Log { get; }

    /// <summary>Builds the file under another name first, so that a crash cannot leave half a run.</summary>
    public static void Create(string path, IReadOnlyDictionary<string, string> meta) =>
        Create(path, connection =>
        {
            foreach ((string key, string value) in meta)
                connection.Execute("INSERT INTO meta VALUES ($0, $1)", key, value);
        });

    /// <summary>The same for a copy, which begins with these rows of the original.</summary>
    public static void Create(string path, IEnumerable<(TableId Table, StoredRow Row)> rows) =>
        Create(path, connection =>
        {
            foreach ((TableId table, StoredRow row) in rows)
                connection.Execute(InsertionInto(Names.Of(table), withKey: true), CellsOf(row));
        });

    /// <summary>A file that has lost its name still takes writes, which nobody will ever read.</summary>
    /// <exception cref="IOException">It has been removed, moved or replaced.</exception>
    public void RequireInPlace()
    {
        foreach ((string path, ulong? inode) in asOpened)
        {
            if (inode is not null && Inode.NumberOf(path) != inode)
                throw new IOException($"{path} has been removed, moved or replaced, so nothing more can be stored.");
        }
    }

    public void RecordStart(double timeS, DateTimeOffset utc, string version, string profile, RestartCause cause) =>
        Insert("starts", timeS, utc.ToString("O"), version, profile, Names.Of(cause));

    /// <exception cref="StorageException">The disk has refused, and nothing of the batch was stored.</exception>
    public void Write(RunBatch batch) => Commit(() => InsertAll(batch));

    /// <summary>Adds rows of the run of which this file is a copy.</summary>
    /// <exception cref="StorageException">The disk has refused, and none was stored.</exception>
    public void Write(TableId table, IReadOnlyList<StoredRow> rows) =>
        Commit(() =>
        {
            string sql = InsertionInto(Names.Of(table), withKey: true);
            using SqliteCommand insert = connection.Command(sql, CellsOf(rows[0]));
            foreach (StoredRow row in rows)
                Execute(insert, CellsOf(row));
        });

    public void Dispose()
    {
        foreach (SqliteCommand insert in inserts.Values)
            insert.Dispose();

        // A finished run is then one file. With a reader attached, an empty log stays beside it.
        IfPossible(Log.Empty);
        IfPossible(() => connection.Execute("PRAGMA journal_mode = DELETE"));
        connection.Dispose();
    }

    private static void Create(string path, Action<SqliteConnection> fill)
    {
        string draft = path + ".part";

        // SQLite would make it 0644 whatever the umask, and gives the log the same rights.
        File.Delete(draft);
        File.Create(draft).Dispose();
        using (SqliteConnection connection = Sqlite.Connect(draft, SqliteOpenMode.ReadWriteCreate))
        {
            connection.Execute("PRAGMA journal_mode = MEMORY");
            RunSchema.BringUpToDate(connection);
            connection.Execute("BEGIN");
            fill(connection);
            connection.Execute("COMMIT");
            connection.Execute("PRAGMA journal_mode = WAL");
        }

        File.Move(draft, path);
        Inode.SyncFolderOf(path);
        Inode.SyncFolderOf(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    private static string InsertionInto(string name, bool withKey)
    {
        StoredTable table = RunSchema.Table(name);
        string columns = withKey ? table.KeyAndColumns : string.Join(", ", table.Columns);
        string places = string.Join(", ", columns.Split(',').Select((_, i) => $"${i}"));
        return $"INSERT OR REPLACE INTO {name} ({columns}) VALUES ({places})";
    }

    private static object[] CellsOf(StoredRow row) => Array.ConvertAll(row.Cells, cell => cell ?? DBNull.Value);

    private void Commit(Action insert)
    {
        try
        {
            connection.Execute("BEGIN IMMEDIATE");
            insert();
            connection.Execute("COMMIT");
        }
        catch (SqliteException problem)
        {
            // A full disk may have rolled the transaction back already.
            IfPossible(() => connection.Execute("ROLLBACK"));
            if (problem.IsDamage())
                throw new IOException($"{connection.DataSource} is damaged. {problem.Message}");
            bool diskFull = problem.SqliteErrorCode == Sqlite.Full;
            throw new StorageException($"{connection.DataSource}: {problem.Message}", diskFull);
        }

        RequireInPlace();
        IfPossible(Log.Trim);
    }

    private void InsertAll(RunBatch batch)
    {
        foreach (PeriodGrid grid in batch.Grids)
            Insert("grids", grid.FirstIndex, grid.StartS, grid.PeriodS);
        foreach (Sample s in batch.Samples)
        {
            Insert(
                "samples",
                s.TimeS,
                s.AngleRad,
                s.YMps2,
                s.ZMps2,
                s.Status == SampleStatus.Valid ? 1 : 0,
                s.TemperatureC,
                (int)s.Status
            );
        }

        foreach (PeriodResult period in batch.Periods.Select(report => report.Period))
            Insert("periods", [.. PeriodTable.Row(period), period.Shared.Y, period.Shared.Z]);
        foreach (Housekeeping state in batch.Housekeeping)
            Insert("housekeeping", [.. HousekeepingColumns.Select(field => Cell(field, state))]);
        foreach ((double timeS, Wear wear) in batch.Wear)
            Insert("wear", timeS, wear.Turns, wear.Moves);

        foreach (FlightEvent e in batch.Events)
        {
            Insert("events", e.TimeS, (int)e.Id, Names.Of(e.Id), Names.Of(e.Severity), e.Value, e.Text);
            if (e is { Id: EventId.ParameterApplied, Detail: { } key })
                Insert("parameters", e.TimeS, key, e.Value);
        }
    }

    private static object Cell(Field<Housekeeping> field, Housekeeping state) =>
        field.Labels?[(int)field.Read(state)] ?? (object)field.Read(state);

    private void Insert(string table, params ReadOnlySpan<object> values)
    {
        if (!inserts.TryGetValue(table, out SqliteCommand? insert))
            inserts[table] = insert = connection.Command(InsertionInto(table, withKey: false), values);
        Execute(insert, values);
    }

    private static void Execute(SqliteCommand insert, ReadOnlySpan<object> values)
    {
        for (int i = 0; i < values.Length; i++)
            insert.Parameters[i].Value = values[i] is double.NaN ? DBNull.Value : values[i];
        insert.ExecuteNonQuery();
    }

    private static void IfPossible(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (SqliteException)
        {
            // Only tidying comes this way, and the file is whole without it.
        }
    }
}
