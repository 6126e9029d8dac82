using GapFlight.Flight;

namespace GapFlight.Host.Flying;

/// <summary>
/// The garbage collector stops every thread. Left alone it comes at any moment, with megabytes to look through, on a
/// thread that anything may preempt. So the control thread collects a small portion itself, just after a tick.
/// </summary>
internal sealed class Collector
{
    private const long PortionBytes = 128 * 1024;

    // Below the budget at which the runtime would start a collection of its own.
    private const long MostBytes = 2 * 1024 * 1024;

    // A thread in mid-work must first be stopped, and what it holds survives. So a quiet spell is waited for.
    private const int QuietTicks = 10;

    private long collectedAtBytes;
    private long lastBytes;
    private int quietTicks;
    private int collections;
    private long overruns;

    /// <summary>Moves what start-up made to the oldest generation, so that no later pause has to.</summary>
    public Collector()
    {
        for (int generation = 0; generation < GC.MaxGeneration; generation++)
            GC.Collect();
        collectedAtBytes = GC.GetTotalAllocatedBytes();
    }

    /// <summary>Ticks that were missed with a collection between them and the tick before, whoever began it.</summary>
    public long Overruns { get; private set; }

    public void AfterTick(LoopTiming timing)
    {
        if (GC.CollectionCount(0) != collections)
            Overruns += timing.Overruns - overruns;
        (collections, overruns) = (GC.CollectionCount(0), timing.Overruns);

        long allocatedBytes = GC.GetTotalAllocatedBytes();
        quietTicks = allocatedBytes == lastBytes ? quietTicks + 1 : 0;
        lastBytes = allocatedBytes;
        if (allocatedBytes - collectedAtBytes < (quietTicks >= QuietTicks ? PortionBytes : MostBytes))
            return;
        collectedAtBytes = allocatedBytes;
        GC.Collect(0);
    }
}
