using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>Keeps run.db-wal small. SQLite can reuse it only while no reader holds an older view of the run.</summary>
internal sealed class WriteAheadLog
{
    // SQLite merges the log at 4 MB, so twice that is reached only when readers are in the way.
    private const long LongestBytes = 8_000_000;

    // Long enough for a short transaction to end, and far below the 2 s at which a write counts as slow.
    private const int ReaderWaitMs = 100;

    private readonly SqliteConnection connection;
    private readonly long pageBytes;
    private long toldBytes;

    public WriteAheadLog(SqliteConnection connection)
    {
        this.connection = connection;
        Path = connection.DataSource + "-wal";
        connection.Execute($"PRAGMA busy_timeout = {ReaderWaitMs}");
        connection.Execute("PRAGMA journal_mode = WAL");
        pageBytes = (long)connection.Execute("PRAGMA page_size")!;
    }

    public string Path { get; }

    /// <summary>Is told the log's size in bytes when a reader holds it, and again each time that has doubled.</summary>
    public Action<long>? Held { get; set; }

    /// <summary>Call between transactions.</summary>
    public void Trim()
    {
        var file = new FileInfo(Path);
        long bytes = file.Exists ? file.Length : 0;
        if (bytes <= LongestBytes)
            return;

        // Waiting for a reader that has fallen this far behind would only slow every write.
        if (MergeWhatIsFree() <= LongestBytes / 2)
        {
            toldBytes = 0;
            Empty();
        }
        else if (bytes >= 2 * toldBytes)
        {
            toldBytes = bytes;
            Held?.Invoke(bytes);
        }
    }

    /// <summary>Merges the whole log into run.db, unless a reader stays in the way.</summary>
    public void Empty() => connection.Execute("PRAGMA wal_checkpoint(TRUNCATE)");

    /// <summary>Returns the bytes that a reader keeps from being merged.</summary>
    private long MergeWhatIsFree()
    {
        using SqliteCommand command = connection.Command("PRAGMA wal_checkpoint(PASSIVE)");
        using SqliteDataReader row = command.ExecuteReader();
        row.Read();
        return (row.GetInt64(1) - row.GetInt64(2)) * pageBytes;
    }
}
