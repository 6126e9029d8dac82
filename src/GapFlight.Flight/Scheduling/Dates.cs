namespace GapFlight.Flight.Scheduling;

internal static class Dates
{
    // The end of the year 9999.
    private const double LatestUnixS = 253_402_300_799;

    /// <summary>ISO 8601 in UTC, with milliseconds only where there are any.</summary>
    public static string Text(double unixS)
    {
        double milliseconds = Math.Round(1000 * Math.Clamp(unixS, 0, LatestUnixS));
        return $"{DateTime.UnixEpoch.AddMilliseconds(milliseconds):yyyy-MM-ddTHH:mm:ss.FFF}Z";
    }
}
