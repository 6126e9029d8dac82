using GapFlight.Flight;

namespace GapFlight.Host.Flying;

/// <summary>
/// The garbage collector stops every thread. Left alone it comes at any moment, with megabytes to look through, on a
/// thread that anything may preempt. So the control thread collects a small portion itself, just after a tick.
/// </summary>
internal sealed class Collector
{
    // Far below the budget at which the runtime would start a collection of its own.
    private const long PortionBytes = 256 * 1024;

    private long collectedAtBytes;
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
        if (allocatedBytes - collectedAtBytes < PortionBytes)
            return;
        collectedAtBytes = allocatedBytes;
        GC.Collect(0);
    }
}
