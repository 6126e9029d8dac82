using GapFlight.Recordings.Text;

namespace GapFlight.Recordings;

/// <summary>
/// Which columns to read, by name or by number from 1, and their units. What is null is taken from the header.
/// </summary>
internal sealed record SampleColumns
{
    public string? Time { get; init; }

    public string? Angle { get; init; }

    public string? Y { get; init; }

    public string? Z { get; init; }

    public string? Valid { get; init; }

    public string? Temperature { get; init; }

    public string? TimeUnit { get; init; }

    public string? AngleUnit { get; init; }

    public string? Unit { get; init; }

    /// <summary>The angle in degrees for each label in the angle column, such as up=0,down=180.</summary>
    public string? Positions { get; init; }

    /// <summary>The number of the line that names the columns, or "none".</summary>
    public string? Header { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Set to count the rows at this rate, and ignore any clock.</summary>
    public double? RateHz { get; init; }

    /// <summary>The first time to read, as the user wrote it.</summary>
    public string? From { get; init; }

    public string? To { get; init; }

    /// <summary>Set to take bunched stamps for the true times of the samples.</summary>
    public bool KeepStamps { get; init; }

    /// <summary>Set if the sensor flips, so that a column such as "position" may stand in for the angle.</summary>
    public bool Flips { get; init; }

    /// <summary>Hears the line that says what was understood. Without it, assumed units are not questioned.</summary>
    public Action<string>? Inform { get; init; }

    /// <summary>Hears the doubts that the head of the table raises.</summary>
    public Action<string>? Warn { get; init; }

    public bool SkipBackwards { get; init; }

    public bool SkipDamaged { get; init; }

    /// <summary>A valid sample this large is saturated.</summary>
    public double RangeMps2 { get; init; } = double.PositiveInfinity;
}
