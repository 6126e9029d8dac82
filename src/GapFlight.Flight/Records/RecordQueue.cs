using System.Collections.Concurrent;

namespace GapFlight.Flight.Records;

/// <summary>
/// A bounded queue from any thread to one subscriber. When it is full it drops the newcomer and counts it.
/// </summary>
internal sealed class RecordQueue(FlightObserver subscriber) : IRecordSink
{
    /// <summary>Over two hours of records at the default rates, and over two minutes at 100 samples a second.</summary>
    public const int Capacity = 16_384;

    // The rarer records are worth more than samples and housekeeping, and an outage brings thousands of periods.
    private const int Reserve = 2 * (int)Outage.MostEmptyRows;

    // Posting allocates only once a subscriber has fallen this far behind, which is a quarter of an hour by default.
    private const int Preallocated = 2048;

    private readonly ConcurrentQueue<FlightRecord> records = WithRoomFor(Preallocated);
    private int backlog;
    private long drops;

    public int Backlog => Volatile.Read(ref backlog);

    public long Drops => Interlocked.Read(ref drops);

    public void Post(in FlightRecord record)
    {
        if (!subscriber.Wants(record.Kind))
            return;
        bool isRoutine = record.Kind is RecordKind.Sample or RecordKind.Housekeeping;
        if (Backlog >= (isRoutine ? Capacity : Capacity + Reserve))
        {
            Interlocked.Increment(ref drops);
            return;
        }

        records.Enqueue(record);
        Interlocked.Increment(ref backlog);
    }

    /// <summary>Hands over what is waiting. A record at which the subscriber throws is not offered again.</summary>
    public void Drain()
    {
        for (int left = Backlog; left > 0 && records.TryDequeue(out FlightRecord record); left--)
        {
            Interlocked.Decrement(ref backlog);
            subscriber.Post(record);
        }
    }

    /// <summary>The class takes no capacity, but keeps the room that its first items took.</summary>
    private static ConcurrentQueue<FlightRecord> WithRoomFor(int count)
    {
        var queue = new ConcurrentQueue<FlightRecord>(Enumerable.Repeat(default(FlightRecord), count));
        while (queue.TryDequeue(out _)) { }

        return queue;
    }
}
