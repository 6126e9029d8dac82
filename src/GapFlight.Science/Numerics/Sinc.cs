namespace GapFlight.Science.Numerics;

internal static class Sinc
{
    /// <summary>sin(πx) / πx: the gain of a mean over x cycles.</summary>
    public static double Of(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
}
