using GapFlight.Flight.Events;

namespace GapFlight.Flight.Motion;

/// <summary>Adds this process's moves to those of the rig's earlier runs, and warns once of a worn stage.</summary>
internal sealed class Odometer(Wear earlier, Servo servo, double ratedTurns, EventLog events)
{
    private bool hasWarned;

    public Wear Wear => new(earlier.Turns + (servo.TravelledRad / Math.Tau), earlier.Moves + servo.Bursts);

    public void Watch(double nowS)
    {
        if (hasWarned || !Wear.IsNear(ratedTurns))
            return;
        hasWarned = true;
        events.Raise(EventId.StageWorn, nowS, Wear.Turns);
    }
}
