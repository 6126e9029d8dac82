using System.Text;
using GapFlight.Science.Text;

namespace GapFlight.Archive.Runs;

/// <summary>
/// A CSV file that grows by whole rows. It is written anew if another program has changed it, or the disk has refused
/// a row.
/// </summary>
internal sealed class GrowingCsv : IDisposable
{
    private readonly string path;
    private readonly Action<TextWriter> writeWhole;
    private FileStream? file;
    private (ulong? Inode, long Length, DateTime Written) asLeft;
    private bool lacksRows;

    /// <param name="writeWhole">Writes the header and every row so far.</param>
    public GrowingCsv(string path, Action<TextWriter> writeWhole)
    {
        this.path = path;
        this.writeWhole = writeWhole;
        Rewrite();
    }

    /// <summary>Is told the name of the file, once it has been mended after another program's change.</summary>
    public Action<string>? Mended { get; set; }

    /// <summary>A row that cannot be added now comes with the next <see cref="Mend"/>.</summary>
    public void Add(params ReadOnlySpan<object?> cells)
    {
        lacksRows |= Look() != asLeft;
        if (lacksRows)
            return;
        using var row = new StringWriter();
        Csv.WriteRow(row, cells);
        byte[] bytes = Encoding.UTF8.GetBytes(row.ToString());
        try
        {
            RandomAccess.Write(file!.SafeFileHandle, bytes, asLeft.Length);
            asLeft.Length += bytes.Length;
        }
        catch (Exception problem) when (IsRefusal(problem))
        {
            // Half a row would read as a wrong number.
            RandomAccess.SetLength(file!.SafeFileHandle, asLeft.Length);
            lacksRows = true;
        }

        asLeft.Written = File.GetLastWriteTimeUtc(file.SafeFileHandle);
    }

    public void Mend()
    {
        bool changed = Look() != asLeft;
        if (!changed && !lacksRows)
            return;
        try
        {
            // Somebody's edits are not ours to delete.
            if (changed && new FileInfo(path) is { Exists: true, Length: > 0 })
                File.Copy(path, path + RunFolder.ChangedSuffix, overwrite: true);
            Rewrite();
        }
        catch (Exception problem) when (IsRefusal(problem))
        {
            // run.db has the rows, and the next inspection tries again.
            lacksRows = true;
            return;
        }

        if (changed)
            Mended?.Invoke(Path.GetFileName(path));
    }

    public void Dispose() => file?.Dispose();

    // .NET reports a file that has reached its size limit as an argument out of range.
    private static bool IsRefusal(Exception problem) =>
        problem is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private void Rewrite()
    {
        AtomicFile.Write(path, writeWhole);
        file?.Dispose();
        file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        asLeft = Look();
        lacksRows = false;
    }

    private (ulong? Inode, long Length, DateTime Written) Look() =>
        new FileInfo(path) is { Exists: true } now ? (Inode.NumberOf(path), now.Length, now.LastWriteTimeUtc) : default;
}
