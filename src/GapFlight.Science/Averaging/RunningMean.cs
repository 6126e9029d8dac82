namespace GapFlight.Science.Averaging;

/// <summary>
/// The mean of the unflagged periods so far, in constant memory. Periods count by their length, not by their sigma,
/// so that the mean of a changing acceleration is its mean over time.
/// </summary>
/// <param name="correlations">Between periods 1, 2, … apart.</param>
internal sealed class RunningMean(IReadOnlyList<double> correlations)
{
    // For each axis, a ring of the latest periods, with which the next one is correlated.
    private readonly (long Index, double SigmaMps)[,] recent = new (long, double)[2, correlations.Count + 1];
    private readonly double[] velocitiesMps = new double[2];
    private readonly double[] variances = new double[2];
    private readonly double[] biasSums = new double[2];
    private double lastLengthS;

    public long Used { get; private set; }

    public long LeftOut { get; private set; }

    public double UsedTimeS { get; private set; }

    public void Add(PeriodResult period)
    {
        if (period.Flags != PeriodFlags.None)
        {
            LeftOut++;
            return;
        }

        double lengthS = period.EndS - period.StartS;
        int slots = recent.GetLength(1);
        for (int axis = 0; axis < 2; axis++)
        {
            double sigmaMps = period[axis].SigmaMps2 * lengthS;
            velocitiesMps[axis] += period[axis].MeanMps2 * lengthS;
            biasSums[axis] += period[axis].BiasMps2 * lengthS;
            variances[axis] += sigmaMps * sigmaMps;
            for (int slot = 0; slot < Math.Min(slots, Used); slot++)
            {
                long lag = period.Index - recent[axis, slot].Index;
                if (lag < 1 || lag > slots)
                    continue;
                double predicted = lag < slots ? correlations[(int)lag - 1] : 0;
                double covariance = predicted * sigmaMps * recent[axis, slot].SigmaMps;

                // The prediction holds the model's reseating, and the period's own figure what was learnt too.
                if (lag == 1 && period.Shared[axis] > 0)
                    covariance = Math.Max(covariance, period.Shared[axis] * lengthS * lastLengthS);
                variances[axis] += 2 * covariance;
            }

            recent[axis, Used % slots] = (period.Index, sigmaMps);
        }

        lastLengthS = lengthS;
        Used++;
        UsedTimeS += lengthS;
    }

    /// <summary>In m/s². NaN until a period counts.</summary>
    public Estimate Mean(int axis) => new(velocitiesMps[axis] / UsedTimeS, Math.Sqrt(variances[axis]) / UsedTimeS);

    /// <summary>In m/s, over the periods that count.</summary>
    public Estimate VelocityChange(int axis) => new(velocitiesMps[axis], Math.Sqrt(variances[axis]));

    public double BiasMps2(int axis) => biasSums[axis] / UsedTimeS;
}
