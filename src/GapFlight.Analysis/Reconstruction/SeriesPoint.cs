namespace GapFlight.Analysis.Reconstruction;

/// <summary>The acceleration at one sample time, or its mean over a span. A value that is not known is NaN.</summary>
/// <param name="Bridged">The share of the time for which no reading was used: 0 or 1 for a single sample.</param>
public readonly record struct SeriesPoint(double TimeS, AxisPoint Y, AxisPoint Z, double Bridged)
{
    internal AxisPoint this[int axis] => axis == 0 ? Y : Z;

    internal static SeriesPoint Empty(double timeS) => new(timeS, AxisPoint.Unknown, AxisPoint.Unknown, double.NaN);
}

/// <summary>The acceleration on an axis of the fixed frame, and the bias on the sensor's axis of that name.</summary>
public readonly record struct AxisPoint(double ValueMps2, double SigmaMps2, double BiasMps2)
{
    internal static AxisPoint Unknown { get; } = new(double.NaN, double.NaN, double.NaN);
}
