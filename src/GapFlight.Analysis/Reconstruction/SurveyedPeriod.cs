using GapFlight.Science.Fitting;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// The demodulator's <see cref="NoiseKinds"/> in the smoother's terms. Densities are two-sided, in m²/s³, and at the
/// flip frequency. A moving signal and white noise leak into the levels of the bias, so only what exceeds them is
/// believed. Flicker is left out: the smoother finds that unaided, and is slow to unlearn a walk in its place.
/// </summary>
/// <param name="BiasOverSignal">The density of the walk that would be as rough as the bias.</param>
/// <param name="BiasAtFlips">That of a bias which oscillates with the flips. No walk can stand for it.</param>
internal readonly record struct SurveyedPeriod(double LandingVariance, double BiasOverSignal, double BiasAtFlips)
{
    /// <summary>In a period of the survey.</summary>
    public const int Flips = 4;

    private const double FlipCycles = Flips / 2.0;

    // Faster bands say little about a walk.
    private const double FastestCycles = 3;

    public static SurveyedPeriod Of(ReadOnlySpan<double> levels, double periodS, double stepS)
    {
        // A walk's level is its variance over half a period.
        double flipHz = FlipCycles / periodS;
        double perWalk = 2 / periodS / Math.Pow(Math.Tau * flipHz, 2);
        double bias = perWalk * levels[NoiseKinds.Walk];
        double signal = perWalk * levels[NoiseKinds.SignalWalk];
        double atFlips = 0;
        for (int band = 0; NoiseKinds.BandEdges[band] < FastestCycles; band++)
        {
            (double from, double to) = (NoiseKinds.BandEdges[band], NoiseKinds.BandEdges[band + 1]);
            double fallToFlips = Math.Pow(Math.Min(1, (from + to) / 2 / FlipCycles), 2);
            double perBand = fallToFlips * periodS / (2 * (to - from));
            bias += perBand * levels[NoiseKinds.FirstBand + band];
            signal += perBand * levels[NoiseKinds.FirstSignalBand + band];
            if (from < FlipCycles && FlipCycles < to)
                atFlips = perBand * levels[NoiseKinds.FirstBand + band];
        }

        double leak = signal + (levels[NoiseKinds.White] * stepS);
        return new SurveyedPeriod(levels[NoiseKinds.Landing], bias - leak, atFlips - leak);
    }
}
