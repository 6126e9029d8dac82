using System.Numerics;
using GapFlight.Science.Fitting;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Compares the two senses of rotation. With m = m_y + i m_z, a sensor reads a e^(-iθ) and a drifting bias, and one
/// whose angle counts the other way reads a e^(iθ). At 0 and 180 degrees, or on one axis, both fit alike.
/// </summary>
internal static class SenseCheck
{
    // Each window fits a signal, a bias and a drift, so it needs several times three samples.
    private const int Unknowns = 3;
    private const int FewestInWindow = 12;

    // The other sense must gain this many times the variance of a sample, which white noise never gives.
    private const double LeastGain = 50;

    // Slow noise can, so it must also halve what is left, or win in nearly all of many windows.
    private const double PlainRatio = 2;
    private const int ManyWindows = 10;
    private const double LeastWinningShare = 0.9;

    // A gain below this share of the signal's power would hardly change the result.
    private const double LeastShareOfSignal = 1e-3;

    /// <summary>How many times smaller the scatter is in the other sense, or null if that is no better.</summary>
    public static double? BetterReversed(PeriodSamples samples, double windowS)
    {
        List<Residuals> windows = [];
        int from = 0;
        for (int to = FewestInWindow; to <= samples.Count; to++)
        {
            bool isFull = to == samples.Count || samples.TimesS[to] - samples.TimesS[from] >= windowS;
            if (!isFull || to - from < FewestInWindow)
                continue;
            windows.Add(Fit(samples, from, to));
            from = to;
        }

        double asGiven = windows.Sum(window => window.AsGiven);
        double reversed = windows.Sum(window => window.Reversed);
        double signal = windows.Sum(window => window.WithoutSignal) - reversed;
        double variance = reversed / Math.Max(1, from - (Unknowns * windows.Count));
        if (asGiven - reversed <= Math.Max(LeastGain * variance, LeastShareOfSignal * signal))
            return null;
        int wins = windows.Count(window => window.Reversed < window.AsGiven);
        bool steady = windows.Count >= ManyWindows && wins >= LeastWinningShare * windows.Count;
        return steady || asGiven > PlainRatio * reversed ? Math.Sqrt(asGiven / reversed) : null;
    }

    private static Residuals Fit(PeriodSamples samples, int from, int to)
    {
        ReadOnlySpan<double> timesS = samples.TimesS[from..to];
        var measured = new Complex[timesS.Length];
        var turning = new Complex[timesS.Length];
        for (int i = 0; i < timesS.Length; i++)
        {
            measured[i] = new Complex(samples.Measured(0)[from + i], samples.Measured(1)[from + i]);
            turning[i] = Complex.FromPolarCoordinates(1, -samples.AnglesRad[from + i]);
        }

        RemoveLine(measured, timesS.ToArray());
        RemoveLine(turning, timesS.ToArray());
        double total = Power(measured);
        double size = Power(turning);

        // A window without a turn holds no signal in either sense.
        if (size < 1)
            return new Residuals(total, total, total);
        double Left(IEnumerable<Complex> wave) =>
            Math.Max(0, total - (Power([Sum(measured.Zip(wave, Complex.Multiply))]) / size));
        return new Residuals(total, Left(turning.Select(Complex.Conjugate)), Left(turning));
    }

    private static Complex Sum(IEnumerable<Complex> values) => values.Aggregate(Complex.Add);

    private static double Power(Complex[] values) =>
        values.Sum(value => (value.Real * value.Real) + (value.Imaginary * value.Imaginary));

    private static void RemoveLine(Complex[] values, double[] timesS)
    {
        double meanS = timesS.Average();
        Complex mean = Sum(values) / values.Length;
        Complex slope =
            Sum(values.Zip(timesS, (value, timeS) => (value - mean) * (timeS - meanS)))
            / timesS.Sum(timeS => (timeS - meanS) * (timeS - meanS));
        for (int i = 0; i < values.Length; i++)
            values[i] -= mean + (slope * (timesS[i] - meanS));
    }

    /// <summary>Sums of squares.</summary>
    private readonly record struct Residuals(double WithoutSignal, double AsGiven, double Reversed);
}
