using System.Runtime.InteropServices;
using GapFlight.Flight.Records;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>
/// Cuts a record of irregular flips in the middle of every second dwell, so that each period goes there and back.
/// It holds at most two of the longest periods in memory.
/// </summary>
internal sealed class FlipPeriods(FlipDetector detector, double startS, double longestS)
{
    // The cut between the second flip and the third must wait for a fourth, or the last flip could be left alone.
    private const int FlipsToCut = 4;

    // A wait far longer than the other dwells would only let the bias wander.
    private const double MostUsualCycles = 4;

    // Flips that are still to come may be this much slower than any seen.
    private const double Headroom = 1.25;

    private readonly List<Sample> pending = [];
    private readonly List<double> flipsS = [];
    private FlipDetector detector = detector;
    private double startS = startS;

    /// <summary>The recorded time that lay too far from any flip to be used.</summary>
    public double IdleS { get; private set; }

    /// <summary>The longest period that these flips need. The last may hold three of them.</summary>
    public static double LongestFor(PositionedSamples positions, double startS)
    {
        IReadOnlyList<double> flipsS = positions.Flips.TimesS;
        List<double> cutsS = [startS];
        for (int i = 2; i + 1 < flipsS.Count; i += 2)
            cutsS.Add((flipsS[i - 1] + flipsS[i]) / 2);
        cutsS.Add(positions.LastAheadS + positions.StepS);
        double longestS = cutsS.Skip(1).Zip(cutsS, (later, earlier) => later - earlier).Max();
        double mostS = MostUsualCycles * (positions.Flips.UsualCycleS ?? longestS);
        return Math.Min(longestS * (positions.SawAll ? 1 : Headroom), mostS);
    }

    public void Add(DemodulatorDriver driver, in Sample sample)
    {
        if (sample.TimeS < startS)
            return;
        pending.Add(sample);
        if (detector.Add(sample.TimeS, sample.AngleRad))
            flipsS.Add(detector.CrossedS);
        while (flipsS.Count >= FlipsToCut || sample.TimeS > startS + (2 * longestS))
            Cut(driver, sample.TimeS, isEnd: false);
    }

    public void Complete(DemodulatorDriver driver, double endS)
    {
        while (pending.Count > 0)
            Cut(driver, endS, isEnd: true);
    }

    private void Cut(DemodulatorDriver driver, double nowS, bool isEnd)
    {
        if (flipsS.Count == 0)
        {
            Skip(isEnd ? nowS : nowS - longestS);
            return;
        }

        bool takesTheRest = isEnd && nowS <= startS + longestS;
        double endS = flipsS.Count > 2 && !takesTheRest ? (flipsS[1] + flipsS[2]) / 2 : nowS;
        double leadS = longestS / MostUsualCycles;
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
