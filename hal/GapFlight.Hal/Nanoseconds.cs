namespace GapFlight.Hal;

internal static class Nanoseconds
{
    public static long FromSeconds(double seconds) => (long)Math.Round(seconds * 1e9);

    public static double ToSeconds(long nanoseconds) => nanoseconds / 1e9;

    public static double NowS(this IClock clock) => ToSeconds(clock.NowNs);
}
