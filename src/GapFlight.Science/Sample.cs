namespace GapFlight.Science;

/// <summary>One sample of the two turning axes, in the sensor's frame.</summary>
/// <param name="TimeS">The centre of the sample.</param>
/// <param name="AngleRad">The measured stage angle.</param>
/// <param name="YMps2">The sensor's y axis.</param>
/// <param name="ZMps2">The sensor's z axis.</param>
/// <param name="Status">Whether the sample may be used, and if not, why.</param>
/// <param name="TemperatureC">The sensor's temperature, or NaN. Only the thermal model reads it.</param>
public readonly record struct Sample(
    double TimeS,
    double AngleRad,
    double YMps2,
    double ZMps2,
    SampleStatus Status = SampleStatus.Valid,
    double TemperatureC = double.NaN
);

/// <summary>Whether a sample may be used. Run files store these numbers.</summary>
public enum SampleStatus
{
    /// <summary>Taken with the stage at rest.</summary>
    Valid = 0,

    /// <summary>Outside the dwells. Left out without remark.</summary>
    Masked = 1,

    /// <summary>Clipped by the sensor during a dwell. Left out, and its period is flagged.</summary>
    Saturated = 2,

    /// <summary>Taken while a fault was present. Left out, and its period is flagged.</summary>
    Faulty = 3,

    /// <summary>The first sample after a restart. Left out, and its period is flagged.</summary>
    AfterGap = 4,

    /// <summary>Taken in a turn, while a move was made again. Left out, and its period gets a note.</summary>
    Retried = 5,

    /// <summary>In a dwell, but too many of its readings never came. Left out, and its period gets a note.</summary>
    Lost = 6,
}
