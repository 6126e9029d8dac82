namespace GapFlight.Analysis.Calibration;

/// <summary>Why a record determines no term.</summary>
internal sealed record Obstacle(string Cause, ObstacleKind Kind = ObstacleKind.Other);

internal enum ObstacleKind
{
    Other,
    SwingTooSmall,
    SwingTooLarge,
    Reversed,
}
