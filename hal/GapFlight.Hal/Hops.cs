namespace GapFlight.Hal;

/// <summary>
/// How a stage moves that closes its own loop and cannot be stopped. It is told a distance, takes about as long
/// whatever that is, gives no angle meanwhile, and lands near where it was sent. One such move is a hop.
/// </summary>
/// <param name="StepRad">What one step of a burst means to it.</param>
/// <param name="LongestRad">The longest hop that it may be sent on.</param>
/// <param name="MissRad">The furthest from its mark that a sound hop lands.</param>
/// <param name="TimeS">The longest from the order for a sound hop to the angle after it.</param>
/// <param name="GiveUpS">The same for a hop that fails.</param>
internal sealed record Hops(double StepRad, double LongestRad, double MissRad, double TimeS, double GiveUpS)
{
    /// <summary>The longest that its motors run for a sound hop.</summary>
    public required double DrivenS { get; init; }

    /// <summary>The share of the time for which they may run.</summary>
    public required double RatedDuty { get; init; }

    /// <summary>The fewest hops that make up a burst.</summary>
    public int CountFor(int steps) => (int)Math.Ceiling(Math.Abs((double)steps) / Math.Floor(LongestRad / StepRad));
}
