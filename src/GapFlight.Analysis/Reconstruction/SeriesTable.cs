using System.Globalization;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The table of a reconstructed series.</summary>
internal static class SeriesTable
{
    // Eight numbers of at most 24 characters, their commas, and a date.
    private const int LongestRow = 256;

    // The smoother never takes the noise for less than a ten-billionth of a reading.
    private const int ValueDigits = 14;
    private const int SigmaDigits = 7;

    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 110).Select(power => Math.Pow(10, power))];

    public static void WriteHeader(TextWriter writer, bool dated) =>
        writer.Write($"t_s,a_y,a_z,sigma_y,sigma_z,bias_y,bias_z,bridged{(dated ? ",utc" : "")}\n");

    /// <param name="utc">Null if the table has no such column.</param>
    public static void Write(TextWriter writer, in SeriesPoint point, string? utc)
    {
        (AxisPoint y, AxisPoint z) = (point.Y, point.Z);
        Span<char> row = stackalloc char[LongestRow];
        int length = Exact(row, point.TimeS);
        length += Rounded(row[length..], y.ValueMps2, ValueDigits);
        length += Rounded(row[length..], z.ValueMps2, ValueDigits);
        length += Rounded(row[length..], y.SigmaMps2, SigmaDigits);
        length += Rounded(row[length..], z.SigmaMps2, SigmaDigits);
        length += Rounded(row[length..], y.BiasMps2, ValueDigits);
        length += Rounded(row[length..], z.BiasMps2, ValueDigits);
        length += Exact(row[length..], point.Bridged);
        writer.Write(row[..(utc is null ? length - 1 : length)]);
        writer.Write(utc);
        writer.Write('\n');
    }

    /// <summary>Writes a cell and its comma, and returns their length.</summary>
    private static int Exact(Span<char> text, double value)
    {
        int length = 0;
        if (value is 0 or 1)
            text[length++] = value == 0 ? '0' : '1';
        else if (!double.IsNaN(value))
            value.TryFormat(text, out length, default, CultureInfo.InvariantCulture);
        text[length] = ',';
        return length + 1;
    }

    /// <summary>The library's formats take several times as long, which came to a fifth of a reconstruction.</summary>
    private static int Rounded(Span<char> text, double value, int digits)
    {
        double size = Math.Abs(value);
        if (size is not (> 1e-90 and < 1e5))
            return Exact(text, value);
        int decimals = digits - 1 - (int)Math.Floor(Math.Log10(size));
        int length = value < 0 ? 1 : 0;
        text[0] = '-';
        long whole = (long)Math.Round(size * PowersOfTen[decimals]);
        whole.TryFormat(text[(length + 1)..], out int written, default, CultureInfo.InvariantCulture);
        (text[length], text[length + 1]) = (text[length + 1], '.');
        length += written + 1;
        int exponent = written - 1 - decimals;
        (text[length], text[length + 1]) = ('E', exponent < 0 ? '-' : '+');
        (int tens, int ones) = Math.DivRem(Math.Abs(exponent), 10);
        (text[length + 2], text[length + 3], text[length + 4]) = ((char)('0' + tens), (char)('0' + ones), ',');
        return length + 5;
    }
}
