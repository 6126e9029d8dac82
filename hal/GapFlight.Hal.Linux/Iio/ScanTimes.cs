namespace GapFlight.Hal.Linux.Iio;

/// <summary>
/// Judges the time stamps of one capture: whether each can be true, what was lost, and the real rate.
/// </summary>
internal sealed class ScanTimes(double rateHz, long startedNs)
{
    // A lost scan leaves two steps, and a late interrupt far less than half of one more.
    private const double GapSteps = 1.5;

    // A chip's own clock is a few per cent off. A rate further off than this is another setting.
    private const double RateShare = 0.1;

    // The rate is the median over this time, which a few lost scans do not move.
    private const double WindowS = 0.5;
    private const int FewestSteps = 5;

    // A driver that spreads stamps over a chip's FIFO may place them a little outside the capture.
    private const long EarliestNs = 1_000_000_000;
    private const long FurthestAheadNs = 100_000_000;

    private readonly long[] stepsNs = new long[Math.Max(FewestSteps, (int)(WindowS * rateHz))];
    private long? lastNs;
    private int steps;

    public bool RateIsVerified { get; private set; }

    /// <param name="aheadNs">How far it lies in the future, once any drift is taken out.</param>
    public bool IsPossible(long timeNs, long aheadNs) =>
        timeNs > (lastNs ?? startedNs - EarliestNs) && aheadNs <= FurthestAheadNs;

    /// <summary>Takes the next scan's time.</summary>
    /// <exception cref="DeviceException">Scans come at another rate than the profile's.</exception>
    public bool FollowsAGap(long timeNs)
    {
        long? beforeNs = lastNs;
        lastNs = timeNs;
        if (timeNs - beforeNs is not { } stepNs)
            return false;
        stepsNs[steps++] = stepNs;
        if (steps == stepsNs.Length)
            VerifyRate();
        return Nanoseconds.ToSeconds(stepNs) * rateHz > GapSteps;
    }

    private void VerifyRate()
    {
        steps = 0;
        Array.Sort(stepsNs);
        double seenHz = 1 / Nanoseconds.ToSeconds(stepsNs[stepsNs.Length / 2]);
        if (Math.Abs((seenHz / rateHz) - 1) > RateShare)
        {
            throw new DeviceException(
                $"its scans come at {seenHz:G3} Hz, not {rateHz} Hz. Check iio.rate_hz and iio.trigger. "
                    + "If its channels take turns, set iio.set_rate = false and give the rate of whole scans"
            );
        }

        RateIsVerified = true;
    }
}
