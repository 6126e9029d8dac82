using System.Globalization;

namespace GapFlight.Science.Text;

/// <summary>Unix times as ISO 8601.</summary>
internal static class Utc
{
    private static readonly double LatestUnixS = DateTimeOffset.MaxValue.ToUnixTimeSeconds();

    /// <summary>For a table: to the millisecond in every row, so that one format reads all. Empty for NaN.</summary>
    public static string Cell(double unixS) => Format(unixS, "yyyy-MM-dd'T'HH:mm:ss.fff'Z'");

    /// <summary>For a sentence: to the second.</summary>
    public static string Text(double unixS) => Format(Math.Round(unixS), "yyyy-MM-dd'T'HH:mm:ss'Z'");

    private static string Format(double unixS, string format) =>
        unixS >= 0 && unixS <= LatestUnixS
            ? DateTimeOffset
                .FromUnixTimeMilliseconds((long)Math.Round(1000 * unixS))
                .ToString(format, CultureInfo.InvariantCulture)
            : "";
}
