using GapFlight.Archive.Tables;
using GapFlight.Science;
using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

internal enum RunTable
{
    Samples,
    Periods,
    Events,
    Housekeeping,
}

internal sealed record StoredEvent(double TimeS, string Name, string Severity, string Text);

/// <summary>Reads a run: finished, live or killed.</summary>
internal sealed class RunReader : IDisposable
{
    private const string SampleColumns = "t_s, theta_rad, m_y, m_z, valid, temperature_c";

    private readonly SqliteConnection connection;

    /// <param name="path">A run folder, or its run.db.</param>
    public RunReader(string path)
    {
        FilePath = Directory.Exists(path) ? Path.Combine(path, RunSchema.FileName) : path;
        if (!File.Exists(FilePath))
            throw new InputException($"{path}: there is no run here. A run folder holds {RunSchema.FileName}.");
        connection = Sqlite.Connect(FilePath, SqliteOpenMode.ReadOnly);
        try
        {
            CheckFormat();
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public string FilePath { get; }

    /// <summary>The resolved profile with which the run began, as TOML.</summary>
    public string Profile => Meta("profile");

    public static bool IsRun(string path) => Directory.Exists(path) || path.EndsWith(".db", StringComparison.OrdinalIgnoreCase);

    public string Meta(string key) => connection.Execute("SELECT value FROM meta WHERE key = $0", key) as string ?? "";

    public List<PeriodGrid> Grids() =>
        [
            .. Rows("SELECT start_s, period_s, first_period FROM grids ORDER BY first_period", row => new PeriodGrid(
                row.GetDouble(0),
                row.GetDouble(1),
                row.GetInt64(2)
            )),
        ];

    public List<(string Key, double Value)> ParameterChanges() =>
        [.. Rows("SELECT key, value FROM parameters ORDER BY rowid", row => (row.GetString(0), row.GetDouble(1)))];

    public IEnumerable<Sample> Samples(double fromS = double.MinValue) =>
        Rows($"SELECT {SampleColumns}, status FROM samples WHERE t_s >= $0 ORDER BY t_s", ReadSample, fromS);

    public Sample? LastSample() =>
        Rows($"SELECT {SampleColumns}, status FROM samples ORDER BY t_s DESC LIMIT 1", row => (Sample?)ReadSample(row)).FirstOrDefault();

    /// <summary>Unix time minus run time, as last stored. Null for a run on a virtual clock.</summary>
    public double? LastUtcOffsetS() => connection.Execute("SELECT utc_offset_s FROM housekeeping ORDER BY rowid DESC LIMIT 1") as double?;

    public IEnumerable<PeriodResult> Periods() =>
        Rows("SELECT * FROM periods ORDER BY period", row =>
            PeriodTable.FromRow(
                [.. Enumerable.Range(0, PeriodTable.NumberColumns).Select(column => Number(row, column))],
                row.GetString(12),
                row.GetString(13)
            )
        );

    public IEnumerable<StoredEvent> Events() =>
        Rows("SELECT t_s, name, severity, text FROM events ORDER BY rowid", row => new StoredEvent(
            row.GetDouble(0),
            row.GetString(1),
            row.GetString(2),
            row.GetString(3)
        ));

    public void Export(RunTable table, TextWriter writer)
    {
        using SqliteCommand command = connection.Command(
            table switch
            {
                RunTable.Samples => $"SELECT {SampleColumns} FROM samples ORDER BY t_s",
                RunTable.Periods => "SELECT * FROM periods ORDER BY period",
                RunTable.Events => "SELECT * FROM events ORDER BY rowid",
                _ => "SELECT * FROM housekeeping ORDER BY rowid",
            }
        );
        using SqliteDataReader row = command.ExecuteReader();
        object[] cells = [.. Enumerable.Range(0, row.FieldCount).Select(row.GetName)];
        Csv.WriteRow(writer, cells);
        while (row.Read())
        {
            row.GetValues(cells);
            Csv.WriteRow(writer, cells);
        }
    }

    public void Dispose() => connection.Dispose();

    private static double Number(SqliteDataReader row, int column) => row.IsDBNull(column) ? double.NaN : row.GetDouble(column);

    private static Sample ReadSample(SqliteDataReader row) =>
        new(row.GetDouble(0), Number(row, 1), Number(row, 2), Number(row, 3), (SampleStatus)row.GetInt32(6), Number(row, 5));

    private IEnumerable<T> Rows<T>(string sql, Func<SqliteDataReader, T> read, params object[] values)
    {
        using SqliteCommand command = connection.Command(sql, values);
        using SqliteDataReader row = command.ExecuteReader();
        while (row.Read())
            yield return read(row);
    }

    private void CheckFormat()
    {
        try
        {
            if (connection.Execute("PRAGMA application_id") is not (long)RunSchema.ApplicationId)
                throw new InputException($"{FilePath}: this is not a GapFlight run file.");
            long version = (long)connection.Execute("PRAGMA user_version")!;
            if (version > RunSchema.FormatVersion)
            {
                throw new InputException(
                    $"{FilePath}: the run has format version {version}, and this release reads up to {RunSchema.FormatVersion}. "
                        + "Open it with a newer GapFlight."
                );
            }
        }
        catch (SqliteException problem)
        {
            throw new InputException($"{FilePath}: cannot be read as a run file. {problem.Message}");
        }
    }
}
