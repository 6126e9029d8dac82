using GapFlight.Science;
using MathNet.Numerics.LinearAlgebra;

namespace GapFlight.Analysis.Periods;

/// <summary>alpha cos(2 pi f t) + beta sin(2 pi f t), fitted to the means of periods.</summary>
internal sealed record SinusoidFit(Estimate Alpha, Estimate Beta, double CovarianceAlphaBeta, Estimate? Offset)
{
    // At half the rate of the periods, one of the two terms vanishes. Rounding must not let that frequency pass.
    private const double NyquistMargin = 1e-6;

    // Past this, the normal equations keep only four digits.
    private const double WorstCondition = 1e12;

    /// <param name="correlations">Between periods 1, 2, … apart.</param>
    /// <param name="gain">The share of the sinusoid that survives in a period's mean.</param>
    /// <exception cref="ArgumentException">The periods cannot determine the sinusoid.</exception>
    public static SinusoidFit Of(
        IReadOnlyList<PeriodResult> periods,
        int axis,
        double frequencyHz,
        bool withOffset,
        IReadOnlyList<double> correlations,
        Func<PeriodResult, double> gain
    )
    {
        int unknowns = withOffset ? 3 : 2;
        if (periods.Count < unknowns)
        {
            throw new ArgumentException(
                $"A sinusoid needs at least {unknowns} unflagged periods, and there are {periods.Count}."
            );
        }

        double limitHz = 1 / (2 * periods.Max(period => period.EndS - period.StartS));
        if (!(frequencyHz > 0 && frequencyHz < limitHz * (1 - NyquistMargin)))
        {
            throw new ArgumentException(
                $"The frequency must be positive and below 1/(2 period) = {limitHz:G6} Hz, but is {frequencyHz:G6} Hz."
            );
        }

        Matrix<double> design = Matrix<double>.Build.Dense(periods.Count, unknowns, DesignEntry);
        Matrix<double> normal = design.TransposeThisAndMultiply(design);
        if (!(normal.ConditionNumber() < WorstCondition))
        {
            throw new ArgumentException(
                $"The record is too short to tell a sinusoid of {frequencyHz:G6} Hz from a constant."
            );
        }

        Matrix<double> weights = normal.Inverse().TransposeAndMultiply(design);
        Vector<double> values = weights * Vector<double>.Build.Dense(periods.Count, row => periods[row][axis].MeanMps2);
        Estimate Unknown(int i) => new(values[i], Math.Sqrt(Covariance(i, i)));
        return new SinusoidFit(Unknown(0), Unknown(1), Covariance(0, 1), withOffset ? Unknown(2) : null);

        double DesignEntry(int row, int column) =>
            column switch
            {
                0 => gain(periods[row]) * double.CosPi(2 * frequencyHz * periods[row].CentreS),
                1 => gain(periods[row]) * double.SinPi(2 * frequencyHz * periods[row].CentreS),
                _ => 1,
            };

        double Correlation(long lag)
        {
            if (lag == 0)
                return 1;
            return lag <= correlations.Count ? correlations[(int)lag - 1] : 0;
        }

        double Sigma(int row) => periods[row][axis].SigmaMps2;

        double Covariance(int a, int b)
        {
            double sum = 0;
            for (int i = 0; i < periods.Count; i++)
            {
                for (int j = Math.Max(0, i - correlations.Count); j <= i + correlations.Count && j < periods.Count; j++)
                {
                    double correlation = Correlation(Math.Abs(periods[i].Index - periods[j].Index));
                    sum += weights[a, i] * weights[b, j] * correlation * Sigma(i) * Sigma(j);
                }
            }

            return sum;
        }
    }
}
