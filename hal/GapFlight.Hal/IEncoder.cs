namespace GapFlight.Hal;

/// <summary>An absolute single-turn encoder on the stage.</summary>
public interface IEncoder : IDevice
{
    /// <summary>Reads the angle now.</summary>
    EncoderReading Read();
}

/// <summary>One reading of the encoder.</summary>
/// <param name="AngleRad">From 0 up to 2 pi, where it wraps. Meaningless with an error.</param>
/// <param name="Status">How far to trust it.</param>
public readonly record struct EncoderReading(double AngleRad, EncoderStatus Status);

/// <summary>How far to trust an encoder reading.</summary>
public enum EncoderStatus
{
    /// <summary>The angle is good.</summary>
    Good,

    /// <summary>The angle is good, but the encoder asks for attention.</summary>
    Warning,

    /// <summary>There is no angle.</summary>
    Error,
}
