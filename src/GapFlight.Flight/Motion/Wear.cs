namespace GapFlight.Flight.Motion;

/// <summary>How much a stage has been used. The latch file keeps it under these names.</summary>
/// <param name="Turns">Its measured travel both ways, in whole revolutions.</param>
/// <param name="Moves">How often its drive has been started: each burst or hop.</param>
internal readonly record struct Wear(double Turns, long Moves)
{
    // This leaves months in which to get a new stage.
    private const double WornShare = 0.9;

    /// <param name="ratedTurns">Zero if it is not known.</param>
    public bool IsNear(double ratedTurns) => ratedTurns > 0 && Turns >= WornShare * ratedTurns;
}
