using GapFlight.Analysis.Bearing;
using GapFlight.Science;

namespace GapFlight.Analysis.Design;

/// <summary>Finds the period that reaches a given precision soonest, for a fixed masking time.</summary>
internal sealed class PeriodSearch(
    Func<double, Pattern> patternOfPeriod,
    double maskingS,
    NoiseModel noise,
    double sampleRateHz
)
{
    private const double HourS = 3600;
    private const double DayS = 86_400;

    // The shortest period tried has a tenth more than its masking time, and a few samples for every dwell.
    private const double MaskingMargin = 1.1;
    private const double FewestSamples = 40;
    private const double FewestSamplesPerDwell = 8;

    // By then masking costs under one per cent, so with white noise nothing longer is worth having.
    private const double LongestOverShortest = 100;

    // Each pass narrows the range fivefold in the logarithm, and four of them settle two digits.
    private const int Passes = 4;
    private const int IntervalsPerPass = 10;

    // Rounding must not push a whole number of samples up to the next.
    private const double RoundingSamples = 1e-9;

    public double ShortestS { get; } =
        (MaskingMargin * maskingS)
        + (Math.Max(FewestSamples, FewestSamplesPerDwell * patternOfPeriod(maskingS + 1).Dwells.Count) / sampleRateHz);

    public double LongestS => Math.Max(Math.Min(LongestOverShortest * ShortestS, DayS), 2 * ShortestS);

    /// <summary>The sigma of a one-hour mean, taking the periods as independent but for a shared landing.</summary>
    public double SigmaInAnHour(double periodS, FitMethod method)
    {
        Pattern pattern = patternOfPeriod(periodS);
        double variance =
            method == FitMethod.Ls
                ? PatternSpectrum.LsVariance(pattern, noise, sampleRateHz)
                : PatternSpectrum.GlsFormulaVariance(pattern, noise, sampleRateHz);
        return Math.Sqrt((variance + BearingBudget.ReseatingVariance(pattern, noise)) * periodS / HourS);
    }

    /// <summary>Rounded to two digits, since the optimum is flat, and to whole samples.</summary>
    public double BestPeriodS(FitMethod method)
    {
        double fromS = ShortestS;
        double toS = LongestS;
        for (int pass = 0; pass < Passes; pass++)
        {
            double ratio = Math.Pow(toS / fromS, 1.0 / IntervalsPerPass);
            double firstS = fromS;
            double bestS = Enumerable
                .Range(0, IntervalsPerPass + 1)
                .Select(i => firstS * Math.Pow(ratio, i))
                .MinBy(periodS => SigmaInAnHour(periodS, method));
            fromS = Math.Max(ShortestS, bestS / ratio);
            toS = Math.Min(LongestS, bestS * ratio);
        }

        double secondDigitS = Math.Pow(10, Math.Floor(Math.Log10(fromS)) - 1);
        double roundedS = Math.Round((fromS + toS) / 2 / secondDigitS) * secondDigitS;
        return Math.Ceiling((roundedS * sampleRateHz) - RoundingSamples) / sampleRateHz;
    }
}
