using System.Text;

namespace GapFlight.Archive.Runs;

/// <summary>Reads the CSV tables of a run folder, whose rows each start with the number of a period.</summary>
internal static class PeriodRows
{
    // A row has at most 14 cells of about 25 characters, so this holds many.
    private const int TailBytes = 8192;

    /// <summary>The period of the last whole row, or -1 if there is none.</summary>
    public static long LastIndex(string path)
    {
        try
        {
            using FileStream file = Open(path);
            file.Position = Math.Max(0, file.Length - TailBytes);
            using var reader = new StreamReader(file, Encoding.UTF8);
            string[] wholeLines = reader.ReadToEnd().Split('\n')[..^1];
            return wholeLines.Length == 0 ? -1 : IndexOf(wholeLines[^1]);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // run.db can be read without it.
            return -1;
        }
    }

    /// <summary>
    /// Writes the rows up to a period, without the header. A missing file has none.
    /// A row from a version with fewer columns gets empty cells for the rest.
    /// </summary>
    public static void CopyRows(string path, long lastIndex, int columns, TextWriter writer)
    {
        if (!File.Exists(path))
            return;
        using var reader = new StreamReader(Open(path));

        // A last line with no end was cut off, and half a number is a wrong one.
        lastIndex = Math.Min(lastIndex, LastIndex(path));
        while (reader.ReadLine() is { } row)
        {
            long index = IndexOf(row);
            int missing = Math.Max(0, columns - 1 - row.AsSpan().Count(','));
            if (index >= 0 && index <= lastIndex)
                writer.Write(row + new string(',', missing) + "\n");
        }
    }

    private static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    private static long IndexOf(string row) => long.TryParse(row.Split(',')[0], out long index) ? index : -1;
}
