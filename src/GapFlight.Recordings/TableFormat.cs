namespace GapFlight.Recordings;

/// <summary>
/// Which columns to read, by name or by number from 1, and their units. What is null is taken from the header.
/// </summary>
public sealed record TableFormat
{
    /// <summary>The time column.</summary>
    public string? Time { get; init; }

    /// <summary>The angle column, or "none".</summary>
    public string? Angle { get; init; }

    /// <summary>The column of the sensor's y axis, or "none".</summary>
    public string? Y { get; init; }

    /// <summary>The column of its z axis, or "none".</summary>
    public string? Z { get; init; }

    /// <summary>The column that is 1 in a dwell, or "none".</summary>
    public string? Valid { get; init; }

    /// <summary>The temperature column.</summary>
    public string? Temperature { get; init; }

    /// <summary>Such as "ms", or a tick such as "0.1ms".</summary>
    public string? TimeUnit { get; init; }

    /// <summary>Such as "deg", or a step such as "1/4096turns".</summary>
    public string? AngleUnit { get; init; }

    /// <summary>Of both axes: such as "g", or a count such as "1/16384g".</summary>
    public string? Unit { get; init; }

    /// <summary>The angle in degrees for each label in the angle column, such as up=0,down=180.</summary>
    public string? Positions { get; init; }

    /// <summary>The number of the line that names the columns, or "none".</summary>
    public string? Header { get; init; }

    /// <summary>How to read a date such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Set to count the rows at this rate, and ignore any clock.</summary>
    public double? RateHz { get; init; }

    /// <summary>The first time to read: on the record's clock, or like +10s from its first row.</summary>
    public string? From { get; init; }

    /// <summary>The last time to read, in the same forms.</summary>
    public string? To { get; init; }

    /// <summary>Set to take bunched stamps for the true times of the samples.</summary>
    public bool KeepStamps { get; init; }

    /// <summary>Set if the sensor flips, so that a column such as "position" may stand in for the angle.</summary>
    internal bool Flips { get; init; }

    /// <summary>Hears the line that says what was understood. Without it, assumed units are not questioned.</summary>
    internal Action<string>? Inform { get; init; }

    /// <summary>Hears the doubts that the head of the table raises.</summary>
    internal Action<string>? Warn { get; init; }

    /// <summary>Set to drop the rows at which time does not advance.</summary>
    public bool SkipBackwards { get; init; }

    /// <summary>Set to leave out lines with the wrong number of cells, or one that cannot be read.</summary>
    public bool SkipDamaged { get; init; }

    /// <summary>A valid sample this large is saturated.</summary>
    internal double RangeMps2 { get; init; } = double.PositiveInfinity;
}
