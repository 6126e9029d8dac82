using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>Reads the first lines of a table: any preamble, and enough rows to show how they are written.</summary>
internal static class TableHead
{
    public const int RowsToLookAt = 40;

    // Rows that never settle into one form are judged by this many.
    private const int MostRows = 400;

    private const int MostLines = 5000;
    private const int MostLetters = 1 << 22;
    private const int LatestHeaderLine = 100_000;

    /// <summary>The header's line from 1, or 0 for none, or null to find it.</summary>
    public static int? ParseHeaderOption(string? given)
    {
        if (given is null or "none")
            return given is null ? null : 0;
        if (int.TryParse(given, out int line) && line is >= 1 and <= LatestHeaderLine)
            return line;
        throw new InputException(
            $"{Setting.Header} {given}: give the number of a line, 1 to {LatestHeaderLine}, or none."
        );
    }

    /// <param name="skipped">How many lines are known to hold no rows.</param>
    public static List<string> Read(LineReader reader, string name, int skipped)
    {
        List<string> lines = [];
        int rows = 0;
        int run = 0;
        long letters = 0;
        string lastStart = "";
        bool HasEnough() =>
            run >= RowsToLookAt || rows >= MostRows || lines.Count >= skipped + MostLines || letters > MostLetters;

        while (!HasEnough() && reader.TryRead(out ReadOnlySpan<byte> bytes))
        {
            bool isPadding = reader.Unterminated && rows > 0 && bytes.IndexOf((byte)0) == bytes.Length - 1;
            if (bytes.Contains((byte)0) && !isPadding)
                throw new InputException($"{name}, line {reader.Number}: this is not a text table.");
            string line = TextInput.Decode(bytes);
            lines.Add(line);
            letters += line.Length;
            if (lines.Count <= skipped || !(TableLayout.IsData(line) || MonitorLines.IsData(line)))
                continue;

            // Settings that hold numbers each start with a word of their own, and rows all start alike.
            string start = string.Concat(line.TrimStart(' ', '"').TakeWhile(char.IsLetter));
            run = start == lastStart ? run + 1 : 1;
            lastStart = start;
            rows++;
        }

        return lines;
    }
}
