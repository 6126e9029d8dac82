using System.Numerics;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Design;

/// <summary>
/// The paper's frequency-domain formulas, on the exact dwells. They are smooth in the period, as whole samples are not.
/// </summary>
internal static class PatternSpectrum
{
    // A harmonic is a multiple of one over the period. Integrals take a coarser grid than the search for the peak.
    private const int PointsPerHarmonic = 8;
    private const int PeakPointsPerHarmonic = 200;

    // This bounds an integral's cost. The pattern's power falls as one over the frequency squared.
    private const int MaxHarmonics = 4000;

    /// <summary>|F{c}|² in s², where c is exp(i theta) in a dwell and zero while masked.</summary>
    public static double Power(Pattern pattern, double frequencyHz)
    {
        // The transform at this frequency and at its negative, which differ unless the stage only flips.
        Complex ahead = 0;
        Complex behind = 0;
        foreach (Dwell dwell in pattern.Dwells)
        {
            double area = dwell.DurationS * Sinc.Of(frequencyHz * dwell.DurationS);
            double phase = Math.Tau * frequencyHz * (dwell.StartS + dwell.EndS) / 2;
            ahead += area * Complex.FromPolarCoordinates(1, dwell.AngleRad - phase);
            behind += area * Complex.FromPolarCoordinates(1, dwell.AngleRad + phase);
        }

        return ((ahead.Magnitude * ahead.Magnitude) + (behind.Magnitude * behind.Magnitude)) / 2;
    }

    public static double PeakHz(Pattern pattern) =>
        Enumerable
            .Range(1, PeakPointsPerHarmonic * pattern.Dwells.Count)
            .Select(i => i / (PeakPointsPerHarmonic * pattern.PeriodS))
            .MaxBy(hz => Power(pattern, hz));

    public static double LsVariance(Pattern pattern, NoiseModel noise, double sampleRateHz) =>
        Integrate(pattern, sampleRateHz, noise.OneSidedPsd) / Math.Pow(pattern.PeriodS - pattern.MaskingS, 2);

    /// <summary>
    /// The paper's GLS figure. It treats the masked samples as observed, so no real fit quite reaches it.
    /// </summary>
    public static double GlsFormulaVariance(Pattern pattern, NoiseModel noise, double sampleRateHz) =>
        1 / Integrate(pattern, sampleRateHz, hz => 4 / noise.CautiousPsd(hz));

    /// <summary>How much of a sinusoid's value at the period's centre is left in its mean over the dwells.</summary>
    public static double MeanGain(Pattern pattern, double frequencyHz) =>
        pattern.Dwells.Sum(dwell =>
            dwell.DurationS
            * Sinc.Of(frequencyHz * dwell.DurationS)
            * Math.Cos(Math.PI * frequencyHz * (dwell.StartS + dwell.EndS - pattern.PeriodS))
        ) / (pattern.PeriodS - pattern.MaskingS);

    private static double Integrate(Pattern pattern, double sampleRateHz, Func<double, double> weight)
    {
        double stepHz = 1 / (PointsPerHarmonic * pattern.PeriodS);
        double sum = 0;
        for (int i = 0; i < PointsPerHarmonic * MaxHarmonics && i * stepHz < sampleRateHz / 2; i++)
        {
            double hz = (i + 0.5) * stepHz;
            double widthHz = Math.Min(stepHz, (sampleRateHz / 2) - (i * stepHz));

            // Near half the sample rate, a sampled edge holds more power than a continuous one.
            double sampledPower = Power(pattern, hz) / Math.Pow(Sinc.Of(hz / sampleRateHz), 2);
            sum += sampledPower * weight(hz) * widthHz;
        }

        return sum;
    }
}
