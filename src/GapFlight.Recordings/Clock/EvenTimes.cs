using GapFlight.Recordings.Layout;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Clock;

/// <summary>
/// Spaces evenly the samples whose stamps come in bunches, because they arrived in batches or the clock is coarse.
/// Each stretch follows a straight line through the first stamps of its bunches. A pause stays a pause.
/// </summary>
/// <param name="cadence">In seconds.</param>
internal sealed class EvenTimes(Lookahead rows, Cadence cadence) : RowSource
{
    // A stretch is long enough to average the stamps' jitter, and short enough to follow a drifting rate.
    private const int BunchesInStretch = 64;
    private const int FewestRows = 256;
    private const int MostRows = 1 << 18;

    // A late batch is soon caught up with, and a pause is not. This many bunches on each side tell which it was.
    private const int WitnessBunches = 8;

    // The stamps fall behind by a whole interval when a bunch is lost, and by less through jitter.
    private const double PauseIntervals = 0.6;

    // A pause must also stand out of the stamps' jitter, as this many times its median.
    private const double PauseJitters = 8;

    private const int FewestBunchesForRate = 8;

    private readonly List<(int Row, double TimeS)> bunches = [];
    private readonly int rowsInStretch = (int)
        Math.Clamp(BunchesInStretch * cadence.Interval / cadence.Step, FewestRows, MostRows);
    private double stepS = cadence.Step;
    private double lastS = double.NegativeInfinity;
    private bool afterPause = true;
    private double jitterS;
    private double firstS;
    private double spacingS;
    private int count;
    private int next;

    /// <summary>How far any row was moved from its stamp.</summary>
    public double LargestShiftS { get; private set; }

    public override bool TryRead(out Row row)
    {
        if (next == count)
            PlanStretch();
        if (!rows.TryRead(out row))
            return false;
        lastS = firstS + (next * spacingS);
        next++;
        LargestShiftS = Math.Max(LargestShiftS, Math.Abs(lastS - row.Time));
        row.Time = lastS;
        return true;
    }

    private void PlanStretch()
    {
        ReadOnlySpan<Row> ahead = rows.Peek(2 * rowsInStretch);
        next = 0;
        count = ahead.Length;
        if (ahead.IsEmpty)
            return;
        bunches.Clear();
        for (int i = 0; i < ahead.Length; i++)
        {
            if (i == 0 || ahead[i].Time - ahead[i - 1].Time > cadence.WithinBunch)
                bunches.Add((i, ahead[i].Time));
        }

        double[] changesS = [.. Enumerable.Range(1, bunches.Count - 1).Select(k => Math.Abs(LagS(k) - LagS(k - 1)))];
        if (changesS.Length >= FewestBunchesForRate)
            jitterS = Vectors.Median(changesS);
        int end = 1;
        while (end < bunches.Count && !PausesBefore(end) && (rows.Ended || bunches[end].Row < rowsInStretch))
            end++;
        bool pauses = end < bunches.Count && PausesBefore(end);
        if (end < bunches.Count)
            count = bunches[end].Row;

        // The first bunch after a pause may have lost its start.
        double lineS = FitLine(afterPause && end > 1 ? 1 : 0, end);
        firstS = lineS;
        spacingS = stepS;
        if (!afterPause || firstS <= lastS)
        {
            // Join the stretch before without a step, and meet the line at the end.
            double endS = lineS + ((count - 1) * stepS);
            spacingS = Math.Max((endS - lastS) / count, stepS / 2);
            firstS = lastS + spacingS;
        }

        afterPause = pauses;
    }

    private double LagS(int bunch) => bunches[bunch].TimeS - (bunches[bunch].Row * stepS);

    private bool PausesBefore(int bunch)
    {
        int firstWhole = afterPause ? 1 : 0;
        double limitS = (PauseIntervals * cadence.Interval) + stepS + (PauseJitters * jitterS);
        if (bunch == firstWhole)
            limitS += cadence.Interval;
        if (LagS(bunch) - LagS(bunch - 1) <= limitS / 2)
            return false;
        int from = Math.Max(Math.Min(firstWhole, bunch - 1), bunch - WitnessBunches);
        double beforeS = Enumerable.Range(from, bunch - from).Min(LagS);

        // The bunch just after a pause may be short, and then lags less than those that follow it.
        double afterS = Enumerable.Range(bunch, Math.Min(WitnessBunches, bunches.Count - bunch)).Min(LagS);
        return afterS - beforeS > limitS;
    }

    /// <summary>Gives the time of the first row, and takes up the rate if enough bunches show it.</summary>
    private double FitLine(int from, int end)
    {
        List<(int Row, double TimeS)> used = bunches[from..end];
        double middleRow = used.Average(bunch => bunch.Row);
        double middleS = used.Average(bunch => bunch.TimeS);
        if (used.Count >= FewestBunchesForRate)
        {
            stepS =
                used.Sum(bunch => (bunch.Row - middleRow) * (bunch.TimeS - middleS))
                / used.Sum(bunch => Math.Pow(bunch.Row - middleRow, 2));
        }

        return middleS - (middleRow * stepS);
    }
}
