namespace GapFlight.Flight.Motion;

/// <summary>One order to the drive.</summary>
/// <param name="Direction">1 or -1.</param>
/// <param name="Coarse">Whether it is to cover ground, and not to land.</param>
internal readonly record struct Burst(int Direction, int Steps, double Amplitude, bool Coarse, double FromRad);

/// <summary>What the servo knows of one kind of drive: how long to make a burst, and what its outcome proves.</summary>
internal interface IApproach
{
    /// <summary>How many bursts have fallen short, and were made up for without a fault.</summary>
    long Misses { get; }

    /// <summary>Called as each move starts.</summary>
    void Begin();

    /// <summary>Drops what it has learnt of the drive.</summary>
    void Forget();

    /// <summary>The next burst, or null if the stage is as near its target as it should be brought.</summary>
    Burst? Plan(double angleRad, double targetRad, double nowS, double toleranceRad);

    /// <summary>Called in each tick of a burst. Returns a fault, or else that the move goes on.</summary>
    /// <param name="movedRad">How far the burst has gone, in its own direction.</param>
    MoveStatus Judge(in Burst burst, double movedRad, bool ended, double nowS, double toleranceRad);
}
