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

    /// <summary>Where the other dwells lie, if the flips come from the signal. Null for half a turn on.</summary>
    public double? SecondAngleRad { get; init; }

    /// <summary>How far the angle may stray in a dwell. Null to go by its noise.</summary>
    public double? ToleranceRad { get; init; }

    public double SettleS { get; init; }

    /// <summary>Set by a use that needs the sensor at rest.</summary>
    public bool WantsDwells { get; init; }
}
