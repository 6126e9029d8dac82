using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Recordings.Positions;

/// <summary>What the user says about the positions of a sensor, beyond its table.</summary>
internal sealed record PositionOptions
{
    public FlipSchedule? Schedule { get; init; }

    /// <summary>On the record's clock. Null for half a step before the first sample.</summary>
    public decimal? ScheduleStartS { get; init; }

    /// <summary>Where the first dwell lies, if the flips come from the signal. Null if that was not said.</summary>
    public bool? StartsFlipped { get; init; }

    /// <summary>Whether the angle counts the other way round.</summary>
    public bool Reverse { get; init; }

    /// <summary>Set if the table is raw, and is to be calibrated.</summary>
    public Correction? Correction { get; init; }

    public DwellRule Rule { get; init; } = new();
}
