namespace GapFlight.Hal;

/// <summary>Something that restarts the program or the computer unless it is fed.</summary>
public interface IWatchdog
{
    /// <summary>Says that the control loop is healthy. Must not wait.</summary>
    void Feed();
}
