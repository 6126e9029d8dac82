namespace GapFlight.Science;

/// <summary>
/// Whether a spectral density counts negative frequencies apart.
/// Mistaking one for the other doubles or halves a variance.
/// </summary>
public enum SpectrumSides
{
    /// <summary>The variance is the integral over positive frequencies, as in datasheets and Welch estimates.</summary>
    One,

    /// <summary>The variance is the integral over all frequencies, as in the paper.</summary>
    Two,
}

/// <summary>A sensor's noise: S(f) = K² (1 + f₁/f + (f₂/f)² + (f/f₄)⁴). A corner of zero leaves its term out.</summary>
/// <param name="DensityMps2PerRtHz">K, the white level.</param>
/// <param name="Sides">How K is counted.</param>
public sealed record NoiseModel(double DensityMps2PerRtHz, SpectrumSides Sides)
{
    /// <summary>
    /// The MicroSTAR accelerometer of Lenoir, Christophe and Reynaud, behind their ideal 0.5 Hz filter.
    /// </summary>
    public static NoiseModel Paper { get; } =
        new(5.7e-11, SpectrumSides.Two)
        {
            FlickerCornerHz = 4.2e-3,
            F4CornerHz = 0.27,
            BandwidthHz = 0.5,
        };

    /// <summary>f₁, below which 1/f noise exceeds the white level.</summary>
    public double FlickerCornerHz { get; init; }

    /// <summary>f₂, below which the random walk exceeds the white level.</summary>
    public double RandomWalkCornerHz { get; init; }

    /// <summary>f₄, above which the f⁴ rise exceeds the white level.</summary>
    public double F4CornerHz { get; init; }

    /// <summary>The frequency above which there is no noise, or zero for no such limit.</summary>
    public double BandwidthHz { get; init; }

    /// <summary>
    /// The rms of the offset that the stage leaves in a reading each time it comes to rest. It lasts until the next
    /// turn, and is independent from one landing to the next. It is no part of the spectrum.
    /// </summary>
    public double ReseatingMps2 { get; init; }

    /// <summary>The one-sided power spectral density in m²/s⁴/Hz, whichever way the model is stated.</summary>
    public double OneSidedPsd(double frequencyHz)
    {
        if (BandwidthHz > 0 && frequencyHz > BandwidthHz)
            return 0;
        double walk = RandomWalkCornerHz / frequencyHz;
        double rise = F4CornerHz > 0 ? frequencyHz / F4CornerHz : 0;
        double shape = 1 + (FlickerCornerHz / frequencyHz) + (walk * walk) + (rise * rise * rise * rise);
        return (Sides == SpectrumSides.Two ? 2 : 1) * DensityMps2PerRtHz * DensityMps2PerRtHz * shape;
    }

    /// <summary>
    /// The same, but level past the bandwidth. Weights must not lean on a band that only the model says is silent.
    /// </summary>
    internal double CautiousPsd(double frequencyHz) =>
        OneSidedPsd(BandwidthHz > 0 ? Math.Min(frequencyHz, BandwidthHz) : frequencyHz);
}
