using GapFlight.Flight.Records;
using GapFlight.Science.Text;

namespace GapFlight.Archive.Runs;

/// <summary>
/// The layout of run.db. Any change needs a new format version, a migration, and a fixture of the old version.
/// </summary>
internal static class RunSchema
{
    public const int FormatVersion = 1;
    public const string FileName = "run.db";

    // "GAPF", so that another program's database is not mistaken for a run.
    public const int ApplicationId = 0x47415046;

    private const string StartColumns =
        "t_s REAL NOT NULL, utc TEXT NOT NULL, software_version TEXT NOT NULL, profile TEXT NOT NULL";

    public static IReadOnlyList<string> Tables { get; } =
    ["meta", "starts", "grids", "parameters", "samples", "periods", "events", "housekeeping"];

    public static string Script =>
        $"""
            PRAGMA application_id = {ApplicationId};
            PRAGMA user_version = {FormatVersion};
            CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
            CREATE TABLE starts ({StartColumns});
            CREATE TABLE grids (first_period INTEGER PRIMARY KEY, start_s REAL NOT NULL, period_s REAL NOT NULL);
            CREATE TABLE parameters (t_s REAL NOT NULL, key TEXT NOT NULL, value REAL NOT NULL);
            CREATE TABLE samples (
                t_s REAL PRIMARY KEY, theta_rad REAL, m_y REAL, m_z REAL, valid INTEGER NOT NULL,
                temperature_c REAL, status INTEGER NOT NULL
            ) WITHOUT ROWID;
            CREATE TABLE periods (
                period INTEGER PRIMARY KEY, t_start_s REAL, t_end_s REAL, n_used INTEGER,
                {ResultColumns}, flags TEXT, notes TEXT
            );
            CREATE TABLE events (t_s REAL, id INTEGER, name TEXT, severity TEXT, value REAL, text TEXT);
            CREATE TABLE housekeeping ({string.Join(", ", Telemetry.Housekeeping.Select(Column))});
            """;

    // The numbers of a period, after the four columns that say which period it is and how many samples it used.
    private static string ResultColumns =>
        string.Join(", ", PeriodTable.Columns[4..PeriodTable.NumberColumns].Select(name => name + " REAL"));

    private static string Column(Field<Housekeeping> field) =>
        field switch
        {
            { Labels: not null } => $"{field.Name} TEXT",
            { Type: FieldType.Float64 } => $"{field.Name} REAL",
            _ => $"{field.Name} INTEGER",
        };
}
