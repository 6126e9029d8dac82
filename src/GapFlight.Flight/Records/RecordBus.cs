using GapFlight.Flight.Events;
using GapFlight.Hal;

namespace GapFlight.Flight.Records;

/// <summary>Puts each record into every subscriber's queue. Any thread may publish, and none ever waits.</summary>
/// <param name="clock">The run's clock.</param>
internal sealed class RecordBus(IClock clock) : IRecordSink
{
    private RecordQueue[] queues = [];

    /// <summary>
    /// Call before the workers start. A later subscriber gets each record first, so subscribe the archive after the
    /// demodulator: it then has a period's samples before the period can exist.
    /// </summary>
    public RecordQueue Subscribe(FlightObserver subscriber)
    {
        queues = [new RecordQueue(subscriber), .. queues];
        return queues[0];
    }

    public void Post(in FlightRecord record)
    {
        foreach (RecordQueue queue in queues)
            queue.Post(record);
    }

    /// <summary>For a rare event from outside the control loop. It is not throttled.</summary>
    public void Raise(EventId id, double value = 0, string? detail = null) =>
        Post(new FlightRecord(new FlightEvent(id, clock.NowS(), value, Detail: detail)));
}
