using System.Globalization;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The table of a reconstructed series.</summary>
internal static class SeriesTable
{
    // Eight numbers of at most 24 characters, their commas, and a date.
    private const int LongestRow = 256;

    public static void WriteHeader(TextWriter writer, bool dated) =>
        writer.Write($"t_s,a_y,a_z,sigma_y,sigma_z,bias_y,bias_z,bridged{(dated ? ",utc" : "")}\n");

    /// <param name="utc">Null if the table has no such column.</param>
    public static void Write(TextWriter writer, in SeriesPoint point, string? utc)
    {
        (AxisPoint y, AxisPoint z) = (point.Y, point.Z);
        ReadOnlySpan<double> cells =
            [point.TimeS, y.ValueMps2, z.ValueMps2, y.SigmaMps2, z.SigmaMps2, y.BiasMps2, z.BiasMps2, point.Bridged];
        Span<char> row = stackalloc char[LongestRow];
        int length = 0;
        foreach (double cell in cells)
        {
            cell.TryFormat(row[length..], out int digits, default, CultureInfo.InvariantCulture);
            length += double.IsNaN(cell) ? 0 : digits;
            row[length++] = ',';
        }

        writer.Write(row[..(utc is null ? length - 1 : length)]);
        writer.Write(utc);
        writer.Write('\n');
    }
}
