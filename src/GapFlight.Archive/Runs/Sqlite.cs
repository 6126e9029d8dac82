using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>Opens a database and runs statements on it.</summary>
internal static class Sqlite
{
    public static SqliteConnection Connect(string path, SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = Path.GetFullPath(path),
                Mode = mode,
                Pooling = false,
                DefaultTimeout = 2,
            }.ToString()
        );
        connection.Open();
        return connection;
    }

    public static object? Execute(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        using SqliteCommand command = connection.Command(sql, values);
        return command.ExecuteScalar();
    }

    /// <summary>The values stand in the text as $0, $1, ….</summary>
    public static SqliteCommand Command(this SqliteConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < values.Length; i++)
            command.Parameters.AddWithValue($"${i}", values[i]);
        return command;
    }
}
