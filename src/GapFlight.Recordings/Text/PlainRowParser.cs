using System.Runtime.CompilerServices;

namespace GapFlight.Recordings.Text;

/// <summary>
/// The quick way through a table: rows of bare numbers, parsed as bytes. It never reports an error. At anything unusual
/// it gives the row up, and the careful reader has the last word.
/// </summary>
/// <param name="slots">For each column, where its value goes, or -1.</param>
/// <param name="fewestCells">A row may end after this many.</param>
/// <param name="originColumn">
/// A column from which <paramref name="origin"/> is taken before it becomes a double, or -1.
/// </param>
internal sealed class PlainRowParser(
    int[] slots,
    int fewestCells,
    byte separator,
    byte decimalMark,
    int originColumn,
    long origin
)
{
    // The slots of the columns that hold bare numbers, and -1 for the others.
    private readonly int[] bareSlots = WithoutColumn(slots, originColumn);

    /// <summary>Returns where the row that starts at <paramref name="at"/> has its line end, or -1.</summary>
    public int Parse(ReadOnlySpan<byte> text, int at, Span<double> values)
    {
        int[] bare = bareSlots;
        for (int column = 0; column < bare.Length; column++)
        {
            int slot = bare[column];
            int end = -1;
            if ((uint)slot < (uint)values.Length)
                end = DecimalText.ParseUsual(text, at, decimalMark, out values[slot]);
            if (end < 0)
                end = ParseUnusual(text, at, column, values);
            if ((uint)end >= (uint)text.Length)
                return -1;
            if (text[end] != separator)
                return text[end] is (byte)'\n' or (byte)'\r' && column + 1 >= fewestCells ? end : -1;
            at = end + 1;
        }

        return -1;
    }

    private static int[] WithoutColumn(int[] slots, int column)
    {
        int[] others = [.. slots];
        if (column >= 0)
            others[column] = -1;
        return others;
    }

    /// <summary>Returns where the cell ends, or -1.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ParseUnusual(ReadOnlySpan<byte> text, int at, int column, Span<double> values)
    {
        if (column == 0 && text[at..] is [] or [(byte)'#' or (byte)'%' or (byte)'/', ..])
            return -1;
        while (at < text.Length && text[at] == ' ')
            at++;
        ReadOnlySpan<byte> rest = text[at..];
        int slot = slots[column];
        int length;
        if (slot < 0)
            length = Skip(rest);
        else if (column == originColumn)
            length = FromOrigin(rest, out values[slot]);
        else
            length = DecimalText.Parse(rest, decimalMark, out values[slot]);
        return length < 0 ? -1 : at + length;
    }

    private int FromOrigin(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        int digits = text.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        if (digits <= 0 || !long.TryParse(text[..digits], out long whole))
            return -1;

        // The fraction's length includes its decimal mark.
        int fractionLength = 0;
        if (text[digits] == decimalMark)
            fractionLength = text[(digits + 1)..].IndexOfAnyExceptInRange((byte)'0', (byte)'9') + 1;
        if (fractionLength > 1 && DecimalText.Parse(text.Slice(digits, fractionLength), decimalMark, out value) < 0)
            return -1;
        value += whole - origin;
        return digits + fractionLength;
    }

    /// <summary>The length of an unwanted cell, or -1. Between blanks, a cell cannot be empty.</summary>
    private int Skip(ReadOnlySpan<byte> text)
    {
        int length = text.IndexOfAny([separator, (byte)'\n', (byte)'\r', (byte)'\t', (byte)'"', (byte)'\'']);
        return length == 0 && separator == Cells.Blanks ? -1 : length;
    }
}
