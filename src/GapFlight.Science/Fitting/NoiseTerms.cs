namespace GapFlight.Science.Fitting;

/// <summary>
/// One number for each kind of noise: white, 1/f, random walk, and noise that rises with frequency.
/// For a waveform, what it takes from each kind. For a sensor, how much of each it has. The product is a variance.
/// </summary>
internal readonly record struct NoiseTerms(double White, double Flicker, double Walk, double Rising)
{
    /// <summary>For a waveform, this goes as one over its frequency squared.</summary>
    public double Slowness => Walk / White;

    public static NoiseTerms operator +(NoiseTerms a, NoiseTerms b) =>
        new(a.White + b.White, a.Flicker + b.Flicker, a.Walk + b.Walk, a.Rising + b.Rising);

    public static NoiseTerms operator *(double scale, NoiseTerms a) =>
        new(scale * a.White, scale * a.Flicker, scale * a.Walk, scale * a.Rising);

    public static NoiseTerms operator *(NoiseTerms a, NoiseTerms b) =>
        new(a.White * b.White, a.Flicker * b.Flicker, a.Walk * b.Walk, a.Rising * b.Rising);

    public NoiseTerms Inverse() => new(1 / White, 1 / Flicker, 1 / Walk, 1 / Rising);

    public double Dot(NoiseTerms other) =>
        (White * other.White) + (Flicker * other.Flicker) + (Walk * other.Walk) + (Rising * other.Rising);
}
