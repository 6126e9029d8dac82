namespace GapFlight.Hal.Linux;

/// <summary>A stand-in for a sensor, which is on no stage and so has to be told the angle.</summary>
internal interface IFollowsEncoder
{
    /// <summary>Returns the encoder to use instead. It passes every reading on, and makes none of its own.</summary>
    IEncoder Follow(IEncoder encoder);
}
