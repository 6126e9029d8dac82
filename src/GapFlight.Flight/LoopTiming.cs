namespace GapFlight.Flight;

/// <summary>How well the loop keeps time.</summary>
internal sealed class LoopTiming
{
    public long Overruns { get; private set; }

    /// <summary>Whether the last tick ended after the next one was due.</summary>
    public bool Overran { get; private set; }

    public long WorstLatencyNs { get; private set; }

    public long WorstWorkNs { get; private set; }

    public void Add(long latencyNs, long workNs, long missedTicks)
    {
        (WorstLatencyNs, WorstWorkNs) = (Math.Max(WorstLatencyNs, latencyNs), Math.Max(WorstWorkNs, workNs));
        (Overruns, Overran) = (Overruns + missedTicks, missedTicks > 0);
    }

    public void ForgetWorst() => WorstLatencyNs = WorstWorkNs = 0;
}
