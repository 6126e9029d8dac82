namespace GapFlight.Hal.Linux.Iio;

/// <summary>
/// Puts a capture's time stamps on our clock. Most are on it already, and are left as they are. Some kernel drivers
/// count from the chip's own oscillator, and their stamps drift. That shows in the age of the newest scan as it is
/// read, whose least value over a few reads is steady on a true clock. A loop then holds that age where it began.
/// </summary>
/// <param name="blurS">How much the least age may vary by chance: the time between scans, or between reads.</param>
internal sealed class StampClock(double blurS)
{
    private const int ReadsPerWindow = 8;

    // Beside the blur, for a kernel that is late with a whole window's scans.
    private const double SlackS = 0.01;

    // The shares of a window's error that go into the next window's correction, and into the drift. Nearly critical
    // damping, with a time constant of about six windows.
    private const double OffsetGain = 0.3;
    private const double DriftGain = 0.03;

    // An oscillator is a few per cent off. With a fifth of its readings missing, a sample would be lost.
    private const double MostDrift = 0.15;

    private double leastAgeS = double.PositiveInfinity;
    private int reads;
    private long? windowFromNs;
    private (double AgeS, long AtNs)? first;

    // Our time is a stamp plus an offset, which changes at a steady slope from one stamp on. So it never steps.
    private long fromStampNs;
    private long offsetNs;
    private double slope;

    // The slope that the loop has learnt. Null while the stamps keep to our clock.
    private double? drift;

    public long TimeOf(long stampNs) => stampNs + offsetNs + (long)(slope * (stampNs - fromStampNs));

    /// <summary>Takes the stamp of the newest scan of a read, and the time just after that read.</summary>
    /// <exception cref="DeviceException">The stamps drift more than any sound clock does.</exception>
    public void Observe(long stampNs, long nowNs)
    {
        windowFromNs ??= nowNs;
        leastAgeS = Math.Min(leastAgeS, Nanoseconds.ToSeconds(nowNs - TimeOf(stampNs)));
        if (++reads < ReadsPerWindow)
            return;

        first ??= (Math.Max(0, leastAgeS), windowFromNs.Value);
        double errorS = leastAgeS - first.Value.AgeS;
        if (drift is null && Math.Abs(errorS) > blurS + SlackS)
            drift = errorS / Nanoseconds.ToSeconds(nowNs - first.Value.AtNs);
        if (drift is { } learnt)
            Steer(learnt, errorS / Nanoseconds.ToSeconds(nowNs - windowFromNs.Value), stampNs);
        (leastAgeS, reads, windowFromNs) = (double.PositiveInfinity, 0, nowNs);
    }

    private void Steer(double learnt, double errorShare, long stampNs)
    {
        offsetNs = TimeOf(stampNs) - stampNs;
        fromStampNs = stampNs;
        drift = learnt + (DriftGain * errorShare);
        slope = drift.Value + (OffsetGain * errorShare);
        if (Math.Abs(drift.Value) > MostDrift)
        {
            throw new DeviceException(
                $"its time stamps drift by over {100 * MostDrift:F0} % against the monotonic clock. "
                    + "Check its kernel driver, or use a timer trigger"
            );
        }
    }
}
