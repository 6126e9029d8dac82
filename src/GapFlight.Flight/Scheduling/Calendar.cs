namespace GapFlight.Flight.Scheduling;

/// <summary>Follows the date, and knows which dates went by while the loop was not watching.</summary>
internal sealed class Calendar
{
    // The date moves further between two looks only if the clock was set, or the loop stood still.
    private const double LongestStepS = 2;

    // A clock that is far ahead for a moment must not cost the whole schedule.
    private const double DoubtS = 1;

    private double lookedS = double.NegativeInfinity;

    public double UnixS { get; private set; } = double.NegativeInfinity;

    /// <summary>What was due before this date has been missed.</summary>
    public double WatchedFromUnixS { get; private set; }

    public void Look(double nowS, double unixS)
    {
        bool jumped = unixS - UnixS > LongestStepS;
        if (jumped && nowS - lookedS < DoubtS)
            return;
        WatchedFromUnixS = jumped ? unixS - DoubtS : Math.Min(WatchedFromUnixS, unixS);
        (lookedS, UnixS) = (nowS, unixS);
    }
}
