namespace GapFlight.Science.Numerics;

internal static class Angles
{
    /// <summary>The same direction, between -pi and pi.</summary>
    public static double Wrap(double angleRad) => angleRad - (Math.Tau * Math.Round(angleRad / Math.Tau));
}
