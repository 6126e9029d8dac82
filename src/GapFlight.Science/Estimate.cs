namespace GapFlight.Science;

/// <summary>A value and one standard deviation of it.</summary>
public readonly record struct Estimate(double Value, double Sigma);
