namespace GapFlight.Analysis.Reconstruction;

/// <summary>The random parts of the model on one axis, each with a variance to be learned.</summary>
internal static class Source
{
    /// <summary>The white noise of one sample, in m²/s⁴.</summary>
    public const int White = 0;

    /// <summary>A random walk of the signal, in m²/s⁵.</summary>
    public const int SignalWalk = 1;

    /// <summary>A random walk of the signal's slope, in m²/s⁷.</summary>
    public const int SignalBend = 2;

    public const int BiasWalk = 3;
    public const int BiasBend = 4;

    /// <summary>What drives the sensor's noise near the flip frequency, in m²/s⁵. It stands in for 1/f noise.</summary>
    public const int Flicker = 5;

    /// <summary>The offset that each landing leaves until the next turn, in m²/s⁴.</summary>
    public const int Landing = 6;

    public const int Count = 7;
}
