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
                if (lag >= 1 && lag < slots)
                    variances[axis] += 2 * correlations[(int)lag - 1] * sigmaMps * recent[axis, slot].SigmaMps;
            }

            recent[axis, Used % slots] = (period.Index, sigmaMps);
        }

        Used++;
        UsedTimeS += lengthS;
    }

    /// <summary>In m/s². NaN until a period counts.</summary>
    public Estimate Mean(int axis) => new(velocitiesMps[axis] / UsedTimeS, Math.Sqrt(variances[axis]) / UsedTimeS);

    /// <summary>In m/s, over the periods that count.</summary>
    public Estimate VelocityChange(int axis) => new(velocitiesMps[axis], Math.Sqrt(variances[axis]));

    public double BiasMps2(int axis) => biasSums[axis] / UsedTimeS;
}
