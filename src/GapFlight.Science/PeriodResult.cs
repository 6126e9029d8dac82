namespace GapFlight.Science;

/// <summary>
/// What one modulation period gives. Values hold at its centre, and are NaN where they cannot be had.
/// </summary>
/// <param name="Index">The period's number.</param>
/// <param name="StartS">The first instant of the period.</param>
/// <param name="EndS">The first instant of the next period.</param>
/// <param name="SamplesUsed">How many samples entered the fit.</param>
/// <param name="Y">The Y axis.</param>
/// <param name="Z">The Z axis.</param>
/// <param name="Flags">Reasons to doubt the values. Long means leave flagged periods out.</param>
/// <param name="Notes">Remarks that cast no doubt on the values.</param>
public sealed record PeriodResult(
    long Index,
    double StartS,
    double EndS,
    int SamplesUsed,
    AxisResult Y,
    AxisResult Z,
    PeriodFlags Flags,
    PeriodNotes Notes
)
{
    /// <summary>The instant at which the values hold.</summary>
    public double CentreS => (StartS + EndS) / 2;

    internal AxisResult this[int axis] => axis == 0 ? Y : Z;

    internal SharedLanding Shared { get; init; }
}

/// <summary>
/// For each axis, the covariance with the period before, from the landing that the two share. Only a run file holds
/// it, so it takes no part in equality: a period that is read from a table equals the one that was written.
/// </summary>
internal readonly record struct SharedLanding(double Y, double Z)
{
    public double this[int axis] => axis == 0 ? Y : Z;

    public bool Equals(SharedLanding other) => true;

    public override int GetHashCode() => 0;
}

/// <summary>One axis of one period.</summary>
/// <param name="MeanMps2">The acceleration in the fixed frame, free of bias.</param>
/// <param name="SigmaMps2">One standard deviation of its error against the true mean over the whole period.</param>
/// <param name="SlopeMps3">The acceleration's rate of change. NaN in the constant model.</param>
/// <param name="BiasMps2">The sensor's bias on the axis of the same name.</param>
public readonly record struct AxisResult(double MeanMps2, double SigmaMps2, double SlopeMps3, double BiasMps2)
{
    internal static AxisResult Unknown { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN);
}
