using GapFlight.Flight.Hosting;

namespace GapFlight.Host.Workers;

/// <summary>Writes one small file with a worker of its own, so that nothing else waits for it.</summary>
internal sealed class Keeper<T> : IKeeper<T>
{
    private const int RetryMs = 1000;

    private readonly Action<T> write;
    private volatile Revision newest;
    private volatile bool stale;
    private long stored;
    private long refused;

    /// <param name="onDisk">What the file holds already.</param>
    /// <param name="write">Returns once the value would survive a power cut.</param>
    public Keeper(WorkerId id, T onDisk, Action<T> write)
    {
        this.write = write;
        newest = new Revision(0, onDisk);
        Worker = new Worker(id, Store) { PauseMs = RetryMs, Finish = Store };
    }

    public Worker Worker { get; }

    /// <summary>Whether what the disk has refused is tried again. Otherwise it is dropped.</summary>
    public bool Insists { get; init; }

    public long StoredRevision => Volatile.Read(ref stored);

    public long RefusedRevision => Volatile.Read(ref refused);

    public bool IsFailing => RefusedRevision > StoredRevision;

    /// <summary>Whether something has been offered that the disk has neither taken nor refused.</summary>
    public bool HasNews => newest.Number > Math.Max(StoredRevision, RefusedRevision);

    public long Offer(T value)
    {
        newest = new Revision(newest.Number + 1, value);
        Worker.Wake();
        return newest.Number;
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
        Revision revision = newest;
        try
        {
            write(revision.Value);
            Volatile.Write(ref stored, revision.Number);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            Volatile.Write(ref refused, revision.Number);
        }
    }

    private sealed record Revision(long Number, T Value);
}
