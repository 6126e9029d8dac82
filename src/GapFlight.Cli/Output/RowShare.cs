namespace GapFlight.Cli.Output;

/// <summary>Says what share of a record's rows is in a result, and why where that is low.</summary>
internal static class RowShare
{
    private const double LowShare = 0.9;
    private const double LeastNamedShare = 0.01;

    public static string Text(long used, long rows, params (long Count, string Fate)[] others)
    {
        string Percent(long count) => $"{Math.Floor(100.0 * count / Math.Max(1, rows))} %";
        string text = $"{Percent(used)} of the {rows:#,0} rows are in the result";
        string[] causes =
        [
            .. others
                .Where(other => used < LowShare * rows && other.Count >= LeastNamedShare * rows)
                .OrderByDescending(other => other.Count)
                .Select(other => $"{Percent(other.Count)} {other.Fate}"),
        ];
        return causes.Length == 0 ? $"{text}." : $"{text}: {string.Join("; ", causes)}.";
    }
}
