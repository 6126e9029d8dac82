using GapFlight.Science;

namespace GapFlight.Analysis.Periods;

/// <summary>How the means of periods scatter about their own mean, and how neighbours go together.</summary>
internal sealed class PeriodScatter
{
    // The autocorrelation goes this far, but not past a quarter of the record, where few pairs are left.
    private const int Lags = 20;

    // The scatter may exceed sigma by 15 %, for sigma's own error, and by three standard errors of an rms.
    private const double AllowedOverSigma = 1.15;
    private const double AllowedStandardErrors = 3;

    // A correlation counts once it is this many standard errors above zero.
    private const double ClearStandardErrors = 2;

    private readonly int count;

    public PeriodScatter(IReadOnlyList<PeriodResult> periods, int axis)
    {
        count = periods.Count;
        double mean = periods.Average(period => period[axis].MeanMps2);
        Dictionary<long, double> deviations = periods.ToDictionary(
            period => period.Index,
            period => period[axis].MeanMps2 - mean
        );
        double squares = deviations.Values.Sum(deviation => deviation * deviation);
        RmsMps2 = Math.Sqrt(squares / (count - 1));
        OverSigma = RmsMps2 / Math.Sqrt(periods.Average(period => Math.Pow(period[axis].SigmaMps2, 2)));
        double Correlation(int lag) =>
            deviations.Sum(pair => pair.Value * deviations.GetValueOrDefault(pair.Key + lag)) / squares;
        Autocorrelation = [.. Enumerable.Range(1, Math.Min(Lags, count / 4)).Select(Correlation)];
    }

    public double RmsMps2 { get; }

    public double OverSigma { get; }

    /// <summary>At lags of 1, 2, … periods.</summary>
    public double[] Autocorrelation { get; }

    /// <summary>
    /// Whether the periods differ by more than their noise.
    /// If so, the acceleration itself changes, or sigma is too small.
    /// </summary>
    public bool ExceedsNoise => OverSigma > AllowedOverSigma + (AllowedStandardErrors / Math.Sqrt(2.0 * (count - 1)));

    /// <summary>
    /// The leading positive correlations that stand clear of chance.
    /// None if the signal's own changes hide those of the noise.
    /// </summary>
    public double[] NoiseCorrelations() =>
        ExceedsNoise ? [] : [.. Autocorrelation.TakeWhile(value => value > ClearStandardErrors / Math.Sqrt(count))];
}
