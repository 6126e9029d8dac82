namespace GapFlight.Flight;

/// <summary>How well the loop keeps time.</summary>
internal sealed class LoopTiming
{
    public long Overruns { get; private set; }

    /// <summary>Whether the last tick ended after the next one was due.</summary>
    public bool Overran { get; private set; }

    public long WorstLatencyNs { get; private set; }

    public long WorstWorkNs { get; private set; }

    /// <summary>From each deadline to the wake-up.</summary>
    public Histogram Latency { get; } = new();

    public Histogram Work { get; } = new();

    public void Add(long latencyNs, long workNs, long missedTicks)
    {
        (WorstLatencyNs, WorstWorkNs) = (Math.Max(WorstLatencyNs, latencyNs), Math.Max(WorstWorkNs, workNs));
        (Overruns, Overran) = (Overruns + missedTicks, missedTicks > 0);
        Latency.Add(latencyNs);
        Work.Add(workNs);
    }

    public void ForgetWorst() => WorstLatencyNs = WorstWorkNs = 0;

    /// <summary>Whole microseconds, up to ten milliseconds.</summary>
    internal sealed class Histogram
    {
        private readonly long[] counts = new long[10_001];

        public void Add(long durationNs) => counts[Math.Clamp(durationNs / 1000, 0, counts.Length - 1)]++;

        public double QuantileS(double share)
        {
            (double wanted, long seen) = (share * counts.Sum(), 0);
            return Array.FindIndex(counts, count => (seen += count) >= wanted) / 1e6;
        }
    }
}
