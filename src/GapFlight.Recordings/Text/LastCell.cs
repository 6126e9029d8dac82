namespace GapFlight.Recordings.Text;

/// <summary>
/// Judges the end of a file that lacks its last line end. Many whole files do, so the last cell counts as cut only if
/// it has lost the form of those above it.
/// </summary>
internal static class LastCell
{
    // A sign, or trailing zeros left off, may make a whole cell this much shorter than those above it.
    private const int InnocentShortfall = 3;

    public static bool LooksCut(List<string> lastRow, IEnumerable<List<string>> firstRows)
    {
        string last = lastRow[^1];
        if (!Cells.LooksLikeData(last) && Cells.Truth(last) is null)
            return true;
        string[] above =
        [
            .. firstRows
                .Where(row => row.Count == lastRow.Count && !row.SequenceEqual(lastRow))
                .Select(row => row[^1])
                .Where(cell => !Cells.IsMissing(cell)),
        ];
        if (above.Length == 0)
            return false;
        bool lostDigits = last.Length < above.Min(cell => cell.Length) - InnocentShortfall;
        bool lostExponent = ExponentLength(last) < above.Min(ExponentLength);
        return lostDigits || lostExponent;
    }

    private static int ExponentLength(string cell)
    {
        int at = cell.AsSpan().IndexOfAny('e', 'E');
        return at > 0 && Cells.LooksLikeData(cell) ? cell.Length - at : 0;
    }
}
