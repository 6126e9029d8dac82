using System.Diagnostics;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Records;
using GapFlight.Hal;
using GapFlight.Host.Workers;

namespace GapFlight.Host.Flying;

/// <summary>
/// A virtual clock can outrun any disk, so it waits between ticks, and nothing is dropped. The subscribers that only
/// compute take their turn after each tick, so that their events have a fixed place and every run is the same.
/// </summary>
/// <param name="speed">How many times faster than real time. Null for as fast as possible.</param>
internal sealed class VirtualPace(IClock clock, double? speed, Downstream downstream, CommandQueue commands)
{
    // A subscriber is woken early, and the clock waits long before a tick's records could overflow its queue.
    private const int WakingBacklog = RecordQueue.Capacity / 32;
    private const int CrowdedBacklog = RecordQueue.Capacity / 4;

    // A shorter wait is not worth its system call, and a longer one would look like silence.
    private const double ShortestWaitS = 0.005;
    private const double LongestWaitS = 0.1;

    // Somebody is watching a paced run, and would rather have it go on than have it repeatable.
    private const double PacedPatienceS = 1;

    private readonly Worker[] inStep =
    [
        .. downstream.Subscriptions.Select(each => each.Pulse.Worker).Where(worker => KeepsStep(worker.Id)),
    ];

    private readonly Subscription[] threaded = [.. downstream.Subscriptions.Where(s => !KeepsStep(s.Pulse.Worker.Id))];
    private readonly double patienceS = speed is null ? Pulse.SilentAfterS : PacedPatienceS;
    private readonly double startS = clock.NowS();
    private readonly Stopwatch real = new();

    /// <summary>Whether this worker takes its turns here, and needs no thread.</summary>
    public static bool KeepsStep(WorkerId id) => id is WorkerId.Demodulator or WorkerId.Adviser;

    /// <summary>Says whether the next tick may come now. If not, it has waited a little.</summary>
    public bool MayTick()
    {
        foreach (Worker worker in inStep)
            worker.Turn();
        if (downstream.AwaitsKeeper(patienceS) || (IsCrowded() && commands.IsEmpty))
        {
            Thread.Sleep(1);
            return false;
        }

        if (speed is null)
            return true;
        real.Start();
        double aheadS = ((clock.NowS() - startS) / speed.Value) - real.Elapsed.TotalSeconds;
        if (aheadS > ShortestWaitS)
            Thread.Sleep(TimeSpan.FromSeconds(Math.Min(aheadS, LongestWaitS)));
        return aheadS <= LongestWaitS;
    }

    /// <summary>The archive is waited for however long it takes. An optional worker is not.</summary>
    private bool IsCrowded()
    {
        bool crowded = false;
        foreach ((_, RecordQueue queue, Pulse pulse) in threaded)
        {
            if (queue.Backlog < WakingBacklog)
                continue;
            pulse.Worker.Wake();
            crowded |= queue.Backlog > CrowdedBacklog && (pulse.Worker.Id.IsEssential() || pulse.IsAlive(patienceS));
        }

        return crowded;
    }
}
