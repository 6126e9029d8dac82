using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>
/// The layout of run.db, written out so that nothing else can change it. A new table or column names the format that
/// brings it. Readers leave an older file as it is, and a writer brings it up to date.
/// </summary>
internal static class RunSchema
{
    public const int FormatVersion = 2;
    public const string FileName = "run.db";

    // "GAPF", so that another program's database is not mistaken for a run.
    public const int ApplicationId = 0x47415046;

    public static IReadOnlyList<StoredTable> Tables { get; } =
    [
        new("meta", "rowid", "key TEXT PRIMARY KEY, value TEXT NOT NULL"),
        new(
            "starts",
            "rowid",
            "t_s REAL NOT NULL, utc TEXT NOT NULL, software_version TEXT NOT NULL, profile TEXT NOT NULL"
        )
        {
            Added = [(2, "cause", "TEXT")],
        },
        new("grids", "first_period", "first_period INTEGER PRIMARY KEY, start_s REAL NOT NULL, period_s REAL NOT NULL"),
        new("parameters", "rowid", "t_s REAL NOT NULL, key TEXT NOT NULL, value REAL NOT NULL"),
        new(
            "samples",
            "t_s",
            """
            t_s REAL PRIMARY KEY, theta_rad REAL, m_y REAL, m_z REAL, valid INTEGER NOT NULL, temperature_c REAL,
            status INTEGER NOT NULL
            """
        )
        {
            Options = "WITHOUT ROWID",
        },
        new(
            "periods",
            "period",
            """
            period INTEGER PRIMARY KEY, t_start_s REAL, t_end_s REAL, n_used INTEGER, a_y REAL, a_z REAL, sigma_y REAL,
            sigma_z REAL, slope_y REAL, slope_z REAL, bias_y REAL, bias_z REAL, flags TEXT, notes TEXT
            """
        )
        {
            Added = [(2, "shared_y", "REAL"), (2, "shared_z", "REAL")],
        },
        new("events", "rowid", "t_s REAL, id INTEGER, name TEXT, severity TEXT, value REAL, text TEXT"),
        new(
            "housekeeping",
            "rowid",
            """
            t_s REAL, mode TEXT, faults INTEGER, recoveries INTEGER, angle_rad REAL, landing_error_rad REAL,
            last_move_s REAL, steps_forward REAL, steps_backward REAL, temperature_c REAL, m_x REAL,
            reading_gaps INTEGER, overruns INTEGER, worst_latency_s REAL, worst_work_s REAL, record_drops INTEGER,
            archive_drops INTEGER, link_drops INTEGER, link_rejects INTEGER, command_drops INTEGER, utc_offset_s REAL
            """
        ),
        new("wear", "rowid", "t_s REAL NOT NULL, turns REAL NOT NULL, moves INTEGER NOT NULL") { SinceFormat = 2 },
    ];

    public static StoredTable Table(string name) => Tables.First(table => table.Name == name);

    public static int FormatOf(SqliteConnection connection) => (int)(long)connection.Execute("PRAGMA user_version")!;

    /// <summary>Lays out an empty file, or migrates an older one, whole or not at all. No row is rewritten.</summary>
    public static void BringUpToDate(SqliteConnection connection)
    {
        int format = FormatOf(connection);
        if (format >= FormatVersion)
            return;
        connection.Execute("BEGIN IMMEDIATE");
        foreach (string step in Tables.SelectMany(table => table.StepsFrom(format)))
            connection.Execute(step);
        connection.Execute("INSERT OR REPLACE INTO meta VALUES ('format_version', $0)", $"{FormatVersion}");
        connection.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {FormatVersion}");
        connection.Execute("COMMIT");
    }
}
