using GapFlight.Flight.Hosting;
using GapFlight.Hal;

namespace GapFlight.Host.Workers;

/// <summary>Gives a worker to work that says itself when it is next due, as a driver does.</summary>
internal static class TimedWork
{
    // So that it beats, and notices that the run is ending.
    private const long LongestSleepNs = 100_000_000;

    public static Worker WorkerFor(WorkerId id, IBackgroundWork work, IClock clock, Action? prepare = null)
    {
        long dueNs = long.MinValue;
        void Round()
        {
            if (clock.NowNs >= dueNs)
                dueNs = work.Service(clock.NowNs);
            clock.SleepUntil(Math.Min(dueNs, clock.NowNs + LongestSleepNs));
        }

        return new Worker(id, Round) { Part = id == WorkerId.Driver ? work.GetType().Name : null, Prepare = prepare };
    }
}
