using System.Runtime.InteropServices;
using GapFlight.Flight.Records;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>
/// Cuts a record of irregular flips in the middle of a dwell, after an even number of flips, so that each period goes
/// there and back. It holds at most two of the longest periods in memory.
/// </summary>
internal sealed class FlipPeriods(FlipDetector detector, int flipsInPeriod, PeriodGrid longest, double stepS)
{
    // The demodulator flags a period with a hole of this share and these steps, so a pause must lie between periods.
    private const double PauseShare = 0.3;
    private const double PauseSteps = 3;

    // After a long wait, a period starts this share of the longest before its first flip.
    private const double LeadShare = 0.25;

    private readonly List<Sample> pending = [];
    private readonly List<double> flipsS = [];
    private readonly double longestS = longest.PeriodS;
    private FlipDetector detector = detector;
    private double startS = longest.StartS;

    /// <summary>The recorded time that lay too far from any flip to be used.</summary>
    public double IdleS { get; private set; }

    public static bool IsPause(double holeS, double periodS, double stepS) =>
        holeS > Math.Max(PauseShare * periodS, PauseSteps * stepS);

    /// <summary>Where these flips are cut. The last of them is not left alone.</summary>
    public static IEnumerable<double> Cuts(IReadOnlyList<double> flipsS, int flipsInPeriod)
    {
        for (int i = flipsInPeriod; i + 1 < flipsS.Count; i += flipsInPeriod)
            yield return (flipsS[i - 1] + flipsS[i]) / 2;
    }

    public void Add(DemodulatorDriver driver, in Sample sample)
    {
        if (sample.TimeS < startS)
            return;
        double holeS = pending is [.., var last] ? sample.TimeS - last.TimeS : 0;
        bool resumes = flipsInPeriod > 2 && IsPause(holeS, longestS, stepS);
        if (resumes)
        {
            Complete(driver);
            startS = sample.TimeS - (stepS / 2);
        }

        pending.Add(sample);
        if (detector.Add(sample.TimeS, sample.AngleRad) && !resumes)
            flipsS.Add(detector.CrossedS);

        // A cut waits for the flips of the next period, so that the last one is not left with too few.
        while (flipsS.Count >= 2 * flipsInPeriod || sample.TimeS > startS + (2 * longestS))
            Cut(driver, sample.TimeS, isEnd: false);
    }

    public void Complete(DemodulatorDriver driver)
    {
        while (pending.Count > 0)
            Cut(driver, pending[^1].TimeS + (stepS / 2), isEnd: true);
    }

    private void Cut(DemodulatorDriver driver, double nowS, bool isEnd)
    {
        if (flipsS.Count == 0)
        {
            Skip(isEnd ? nowS : nowS - longestS);
            return;
        }

        bool takesTheRest = isEnd && nowS <= startS + longestS;
        int flips = isEnd ? Math.Clamp(flipsS.Count / 2, 2, flipsInPeriod) : flipsInPeriod;
        double endS = flipsS.Count > flips && !takesTheRest ? (flipsS[flips - 1] + flipsS[flips]) / 2 : nowS;
        double leadS = LeadShare * longestS;
        if (endS > startS + longestS && flipsS[0] > startS + (2 * leadS))
        {
            Skip(flipsS[0] - leadS);
            return;
        }

        endS = Math.Min(endS, startS + longestS);
        int count = CountBefore(endS);
        driver.AddPeriod(startS, endS, CollectionsMarshal.AsSpan(pending)[..count]);
        MoveOn(endS, count);
    }

    private void Skip(double toS)
    {
        int count = CountBefore(toS);
        if (count > 0)
            IdleS += pending[count - 1].TimeS - pending[0].TimeS;
        MoveOn(toS, count);
    }

    private int CountBefore(double timeS) =>
        pending.FindIndex(sample => sample.TimeS >= timeS) is >= 0 and int index ? index : pending.Count;

    private void MoveOn(double toS, int count)
    {
        pending.RemoveRange(0, count);
        flipsS.RemoveAll(flipS => flipS < toS);
        startS = toS;
    }
}
