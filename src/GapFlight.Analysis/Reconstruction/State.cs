namespace GapFlight.Analysis.Reconstruction;

/// <summary>Where each quantity lies in the state of one axis. A second axis follows the first.</summary>
internal static class State
{
    public const int Signal = 0;
    public const int Bias = 1;
    public const int SignalSlope = 2;
    public const int BiasSlope = 3;
    public const int Flicker = 4;
    public const int Landing = 5;
    public const int PerAxis = 6;

    /// <summary>From a level to its slope.</summary>
    public const int ToSlope = SignalSlope - Signal;
}
