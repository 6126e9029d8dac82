namespace GapFlight.Hal;

/// <summary>
/// An open-loop slip-stick drive. It moves only in bursts that end by themselves, so a dead process leaves the stage
/// still.
/// </summary>
public interface IPiezoDrive : IDevice
{
    /// <summary>
    /// Says what the drive is doing. It is busy from the call to <see cref="Move"/> until the last step is done.
    /// </summary>
    DriveState Poll();

    /// <summary>Powers the drive and starts a burst. Ignored unless the drive is idle.</summary>
    /// <param name="steps">How many steps. Positive ones raise the angle.</param>
    /// <param name="amplitude">
    /// The share of the full voltage, up to 1. Lower amplitudes give finer steps, or none.
    /// </param>
    void Move(int steps, double amplitude);

    /// <summary>Ends any burst and switches the drive off. Friction holds the stage.</summary>
    void Stop();
}

/// <summary>What a drive is doing.</summary>
public enum DriveState
{
    /// <summary>Still, and ready for a burst.</summary>
    Idle,

    /// <summary>A burst may be under way.</summary>
    Busy,

    /// <summary>It refused or did not answer, and stays so until it is reset.</summary>
    Failed,

    /// <summary>
    /// A person or a protection has switched it off, and it stays so until it is reset. That means safe mode, which
    /// only a command ends.
    /// </summary>
    Tripped,
}
