using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Web.Live;

/// <summary>Says when the next result can come, which is not at the end of a period that is already spoilt.</summary>
internal sealed class Outlook
{
    // Measuring that begins later in a period has missed too many of its dwells for a promise.
    private const double LatestStartShare = 0.25;

    private double spoiltS = double.NegativeInfinity;
    private double beganS = double.NegativeInfinity;

    public void NoteMeasuring(double sinceS) => beganS = sinceS;

    public void Note(in Sample sample)
    {
        if (sample.Status is SampleStatus.Faulty or SampleStatus.AfterGap or SampleStatus.Saturated)
            spoiltS = sample.TimeS;
    }

    public (double DueS, bool SkipsAPeriod) NextResult(in Housekeeping now, double nextPeriodS)
    {
        PeriodGrid grid = now.Grid;
        long index = grid.IndexAt(Math.Max(now.TimeS, grid.StartS));
        double startS = grid.StartOf(index);
        bool isSpoilt = spoiltS >= startS || beganS - startS > LatestStartShare * grid.PeriodS;
        return (grid.StartOf(index + 1) + (isSpoilt ? nextPeriodS : 0), isSpoilt);
    }
}
