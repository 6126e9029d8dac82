using GapFlight.Flight.Hosting;

namespace GapFlight.Host.Workers;

/// <summary>Writes one small file with a worker of its own, so that nothing else waits for it.</summary>
internal sealed class Keeper<T> : IKeeper<T>
{
    private const int RetryMs = 1000;

    private readonly Action<T> write;

    // Held only to copy the value. The control thread offers it, and must not allocate.
    private readonly Lock gate = new();
    private T newest;
    private long offered;
    private volatile bool stale;
    private long stored;
    private long refused;

    /// <param name="onDisk">What the file holds already.</param>
    /// <param name="write">Returns once the value would survive a power cut.</param>
    public Keeper(WorkerId id, T onDisk, Action<T> write)
    {
        this.write = write;
        newest = onDisk;
        Worker = new Worker(id, Store) { PauseMs = RetryMs, Finish = Store };
    }

    public Worker Worker { get; }

    /// <summary>Whether what the disk has refused is tried again. Otherwise it is dropped.</summary>
    public bool Insists { get; init; }

    public long StoredRevision => Volatile.Read(ref stored);

    public long RefusedRevision => Volatile.Read(ref refused);

    public bool IsFailing => RefusedRevision > StoredRevision;

    /// <summary>Whether something has been offered that the disk has neither taken nor refused.</summary>
    public bool HasNews => Volatile.Read(ref offered) > Math.Max(StoredRevision, RefusedRevision);

    public long Offer(T value)
    {
        long number;
        lock (gate)
            (newest, number) = (value, ++offered);
        Worker.Wake();
        return number;
    }

    /// <summary>Has the same value written once more, for a file that holds something beside it.</summary>
    public void Renew()
    {
        stale = true;
        Worker.Wake();
    }

    private void Store()
    {
        if (!HasNews && !stale && !(Insists && IsFailing))
            return;
        stale = false;
        T value;
        long number;
        lock (gate)
            (value, number) = (newest, offered);
        try
        {
            write(value);
            Volatile.Write(ref stored, number);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            Volatile.Write(ref refused, number);
        }
    }
}
