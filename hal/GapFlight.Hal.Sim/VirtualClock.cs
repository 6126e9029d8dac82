namespace GapFlight.Hal.Sim;

/// <summary>A clock on which sleeping takes no time.</summary>
internal sealed class VirtualClock(long startNs = 0) : IClock
{
    public long NowNs { get; private set; } = startNs;

    public void SleepUntil(long deadlineNs) => NowNs = Math.Max(NowNs, deadlineNs);
}
