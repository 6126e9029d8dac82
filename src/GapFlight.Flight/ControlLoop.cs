using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Hal;

namespace GapFlight.Flight;

/// <summary>Ticks the instrument on absolute deadlines, so that lateness never adds up.</summary>
internal sealed class ControlLoop(
    Instrument instrument,
    IClock clock,
    double tickHz,
    IReadOnlyList<IWatchdog> watchdogs,
    IHostHealth host
)
{
    private const long FeedEveryNs = 500_000_000;

    private readonly long tickNs = Nanoseconds.FromSeconds(1 / tickHz);
    private readonly IWatchdog[] watchdogs = [.. watchdogs];
    private long? nextDeadlineNs;
    private long nextFeedNs = long.MinValue;

    /// <summary>Sleeps until the next deadline, and ticks once.</summary>
    public void Step()
    {
        // The first tick cannot be late: its thread had yet to be started, and to lock its memory.
        long deadlineNs = nextDeadlineNs ?? clock.NowNs;
        clock.SleepUntil(deadlineNs);
        long wokeNs = clock.NowNs;
        instrument.Tick(Nanoseconds.ToSeconds(wokeNs));
        if (wokeNs >= nextFeedNs)
            FeedIfHealthy(wokeNs);

        // Missed ticks are skipped, not made up: each tick works from the time, not from a count.
        long doneNs = clock.NowNs;
        long missed = (doneNs - deadlineNs) / tickNs;
        instrument.Timing.Add(wokeNs - deadlineNs, doneNs - wokeNs, missed);
        nextDeadlineNs = deadlineNs + ((missed + 1) * tickNs);
    }

    /// <summary>
    /// A restart cures a loop that cannot keep time, or a worker that has stopped.
    /// It does not cure a faulty device, or a full disk.
    /// </summary>
    private void FeedIfHealthy(long nowNs)
    {
        nextFeedNs = nowNs + FeedEveryNs;
        if (instrument.Protection.HasTripped(EventId.LoopOverruns) || host.NeedsRestart)
            return;
        foreach (IWatchdog watchdog in watchdogs)
            watchdog.Feed();
    }
}
