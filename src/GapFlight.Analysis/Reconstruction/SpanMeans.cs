namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Averages the series over spans of equal length. A span that lacks more than a trifle is left empty.
/// </summary>
internal sealed class SpanMeans(Cadence cadence, Action<SeriesPoint> pointMade)
{
    // A record may lose a sample at each end of a span, and still count as covering it.
    private const double SlackSteps = 2;

    // A long span may lack this share of its values. Its sigma then covers what the signal could have done there.
    private const double SlackShare = 1e-3;

    private long? span;
    private Sums sums;

    public void AddEmpty(double timeS)
    {
        Enter(timeS);
        sums.HasEmpty = true;
    }

    public void Add(Solution solution, int k, bool bridged)
    {
        double timeS = solution.Nodes[k].TimeS;
        Enter(timeS);
        double widthS = solution.WidthS(k);
        bool isFirst = sums.CoveredS == 0;
        sums.CoveredS += widthS;
        sums.BridgedS += bridged ? widthS : 0;
        sums.Moment += widthS * (timeS - CentreS());
        for (int axis = 0; axis < 2; axis++)
        {
            AxisSolution? solved = solution.Axes[axis];
            double signalMps2 = solved?.SignalMps2[k] ?? double.NaN;
            sums.Signal[axis] += widthS * signalMps2;
            sums.Lowest[axis] = Math.Min(isFirst ? signalMps2 : sums.Lowest[axis], signalMps2);
            sums.Highest[axis] = Math.Max(isFirst ? signalMps2 : sums.Highest[axis], signalMps2);
            sums.Bias[axis] += widthS * (solved?.BiasMps2[k] ?? double.NaN);
            sums.Variance[axis] += solved?.SpanVariance[k] ?? double.NaN;
            sums.Unresolved[axis] += widthS * (solved?.Unresolved[k] ?? 0);
        }
    }

    public void Flush()
    {
        if (span is null)
            return;
        bool inPart = sums.HasEmpty || sums.CoveredS < cadence.EveryS - (SlackSteps * cadence.StepS);
        if (inPart && sums.CoveredS < (1 - SlackShare) * cadence.EveryS)
        {
            pointMade(SeriesPoint.Empty(CentreS()));
        }
        else
        {
            // Where the samples do not fit the spans evenly, the mean belongs to a slightly different time.
            double offsetS = Math.Round(sums.Moment / sums.CoveredS / cadence.StepS, digits: 6) * cadence.StepS;
            pointMade(new SeriesPoint(CentreS() + offsetS, Mean(0), Mean(1), sums.BridgedS / sums.CoveredS));
        }

        span = null;
        sums = default;
    }

    private double CentreS() => cadence.StartS + ((span!.Value + 0.5) * cadence.EveryS!.Value);

    private AxisPoint Mean(int axis)
    {
        // What was too fast to follow averages down as white noise would.
        double variance = sums.Variance[axis] + (sums.Unresolved[axis] * cadence.StepS);
        double lackingS = cadence.EveryS!.Value - sums.CoveredS;
        if (sums.HasEmpty || lackingS > SlackSteps * cadence.StepS)
            variance += Math.Pow(lackingS * (sums.Highest[axis] - sums.Lowest[axis]) / 2, 2);
        return new AxisPoint(
            sums.Signal[axis] / sums.CoveredS,
            Math.Sqrt(variance) / sums.CoveredS,
            sums.Bias[axis] / sums.CoveredS
        );
    }

    private void Enter(double timeS)
    {
        if (cadence.SpanOf(timeS) != span)
            Flush();
        span = cadence.SpanOf(timeS);
    }

    private struct Sums
    {
        public double CoveredS;
        public double BridgedS;
        public double Moment;
        public bool HasEmpty;
        public AxisPair Signal;
        public AxisPair Lowest;
        public AxisPair Highest;
        public AxisPair Bias;
        public AxisPair Variance;
        public AxisPair Unresolved;
    }
}
