using GapFlight.Flight.Faults;
using GapFlight.Flight.Records;

namespace GapFlight.Flight.Events;

/// <summary>Passes events on, throttled for each ID so that a flood of one cannot hide another.</summary>
internal sealed class EventLog(IRecordSink sink)
{
    public const int Burst = 10;
    public const double RefillS = 10;

    private readonly Throttle[] throttles = new Throttle[(int)Enum.GetValues<EventId>().Max() + 1];

    public void Raise(EventId id, double timeS, double value = 0, Response response = Response.Report, string? detail = null)
    {
        ref Throttle throttle = ref throttles[(int)id];
        throttle.Latest = new FlightEvent(id, timeS, value, response, 0, detail);
        throttle.Waiting++;

        // A step into safe mode is never held back.
        if (throttle.Spent < Burst || response == Response.Safe)
            Release(ref throttle);
    }

    /// <summary>Called every <see cref="RefillS"/>. A flood that has ended still gets its count reported.</summary>
    public void Refill()
    {
        foreach (ref Throttle throttle in throttles.AsSpan())
        {
            throttle.Spent = Math.Max(0, throttle.Spent - 1);
            if (throttle.Waiting > 0)
                Release(ref throttle);
        }
    }

    private void Release(ref Throttle throttle)
    {
        sink.Post(new FlightRecord(throttle.Latest with { HeldBack = throttle.Waiting - 1 }));
        (throttle.Spent, throttle.Waiting) = (Math.Min(Burst, throttle.Spent + 1), 0);
    }

    private struct Throttle
    {
        public int Spent;
        public int Waiting;
        public FlightEvent Latest;
    }
}
