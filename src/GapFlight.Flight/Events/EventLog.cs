using GapFlight.Flight.Faults;
using GapFlight.Flight.Records;

namespace GapFlight.Flight.Events;

/// <summary>Passes events on, throttled for each ID so that a flood of one cannot hide another.</summary>
internal sealed class EventLog(IRecordSink sink)
{
    public const int Burst = 10;
    public const double RefillS = 10;

    // Something that comes back this often, with no quiet hour between, is one lasting condition.
    private const int RepeatsToldAtOnce = 3;
    private const double QuietS = 3600;

    private static readonly int IdCount = (int)Enum.GetValues<EventId>().Max() + 1;

    private readonly Throttle[] throttles = new Throttle[IdCount];
    private readonly Spell[] spells = new Spell[IdCount];

    public void Raise(
        EventId id,
        double timeS,
        double value = 0,
        Response response = Response.Report,
        string? detail = null
    ) => Raise(new FlightEvent(id, timeS, value, response, 0, detail));

    /// <summary>Passes the throttle, for what the run's record must hold whole.</summary>
    public void Tell(in FlightEvent flightEvent) => sink.Post(new FlightRecord(flightEvent));

    /// <summary>
    /// For a condition that may go on for weeks. Its first few events pass, and then only reminders, which count the
    /// ones between. Returns whether this one passed.
    /// </summary>
    public bool RaiseLasting(in FlightEvent flightEvent)
    {
        ref Spell spell = ref spells[(int)flightEvent.Id];
        if (spell.Told == 0 || flightEvent.TimeS - spell.LastS > QuietS)
            spell = new Spell { Reminders = new Reminders(flightEvent.TimeS), HeldBack = spell.HeldBack };
        spell.LastS = flightEvent.TimeS;
        bool reminderDue = spell.Reminders.TakeDue(flightEvent.TimeS);
        if (!reminderDue && spell.Told >= RepeatsToldAtOnce)
        {
            spell.HeldBack++;
            return false;
        }

        throttles[(int)flightEvent.Id].Waiting += spell.HeldBack;
        spell.HeldBack = 0;
        spell.Told++;
        Raise(flightEvent);
        return true;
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

    private void Raise(in FlightEvent flightEvent)
    {
        ref Throttle throttle = ref throttles[(int)flightEvent.Id];
        throttle.Latest = flightEvent;
        throttle.Waiting++;

        // A step into safe mode is never held back.
        if (throttle.Spent < Burst || flightEvent.Response == Response.Safe)
            Release(ref throttle);
    }

    private void Release(ref Throttle throttle)
    {
        sink.Post(new FlightRecord(throttle.Latest with { HeldBack = throttle.Waiting - 1 }));
        throttle.Spent = Math.Min(Burst, throttle.Spent + 1);
        throttle.Waiting = 0;
    }

    private struct Throttle
    {
        public int Spent;
        public int Waiting;
        public FlightEvent Latest;
    }

    /// <summary>One unbroken stretch of a lasting condition.</summary>
    private struct Spell
    {
        public int Told;
        public int HeldBack;
        public double LastS;
        public Reminders Reminders;
    }
}
