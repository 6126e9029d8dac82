using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>Opens a database and runs statements on it.</summary>
internal static class Sqlite
{
    public const int Busy = 5;
    public const int ReadOnly = 8;
    public const int Full = 13;
    private const int Interrupted = 9;
    private const int IoError = 10;
    private const int Corrupt = 11;
    private const int NotADatabase = 26;
    private const int CannotOpen = 14;

    // A statement that finds the database locked gives up after this long, so that no thread hangs on it.
    private const int LockWaitS = 2;

    /// <param name="option">A parameter of SQLite's file URI.</param>
    public static SqliteConnection Connect(string path, SqliteOpenMode mode, string? option = null)
    {
        string source = Path.GetFullPath(path);
        if (option is not null)
            source = $"file:{string.Join('/', source.Split('/').Select(Uri.EscapeDataString))}?{option}";
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = source,
                Mode = mode,
                Pooling = false,
                DefaultTimeout = LockWaitS,
            }.ToString()
        );
        connection.Open();
        return connection;
    }

    /// <summary>Whether the cause is the place where the file lies, and not its content.</summary>
    public static bool IsAboutTheFolder(this SqliteException problem) =>
        problem.SqliteErrorCode is ReadOnly or Full or IoError or CannotOpen;

    public static bool IsDamage(this SqliteException problem) => problem.SqliteErrorCode is Corrupt or NotADatabase;

    /// <summary>Null if SQLite's check of a table finds nothing within the limit.</summary>
    public static string? FirstFlaw(this SqliteConnection connection, string table, TimeSpan? limit)
    {
        using var timeUp = new CancellationTokenSource(limit ?? Timeout.InfiniteTimeSpan);
        using CancellationTokenRegistration interrupt = timeUp.Token.Register(() =>
            SQLitePCL.raw.sqlite3_interrupt(connection.Handle)
        );
        try
        {
            string finding = (string)connection.Execute($"PRAGMA quick_check({table})")!;
            bool isSound = finding == "ok" || timeUp.IsCancellationRequested;
            return isSound ? null : $"the table {table} has a page that cannot be read";
        }
        catch (SqliteException problem) when (problem.SqliteErrorCode == Interrupted)
        {
            return null;
        }
    }

    public static object? Execute(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        using SqliteCommand command = connection.Command(sql, values);
        return command.ExecuteScalar();
    }

    /// <summary>The values stand in the text as $0, $1, ….</summary>
    public static SqliteCommand Command(
        this SqliteConnection connection,
        string sql,
        params ReadOnlySpan<object> values
    )
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < values.Length; i++)
            command.Parameters.AddWithValue($"${i}", values[i]);
        return command;
    }
}
