namespace GapFlight.Hal;

/// <summary>
/// What all devices share. The control thread calls them every tick, so no member may wait, throw for a hardware fault,
/// or allocate while all is well.
/// </summary>
public interface IDevice
{
    /// <summary>What is wrong now, in words for the operator, or null.</summary>
    string? Problem { get; }

    /// <summary>Starts bringing the device back to its configured state. Later calls carry the work on.</summary>
    void Reset();
}
