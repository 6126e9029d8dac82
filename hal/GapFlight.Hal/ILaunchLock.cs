namespace GapFlight.Hal;

/// <summary>The lock that holds the stage at its home angle.</summary>
public interface ILaunchLock : IDevice
{
    /// <summary>Says where the lock is, from its sense switch.</summary>
    LockState Poll();

    /// <summary>Starts closing the lock.</summary>
    void Engage();

    /// <summary>Starts opening the lock.</summary>
    void Release();
}

/// <summary>Where the lock is.</summary>
public enum LockState
{
    /// <summary>Holding the stage.</summary>
    Engaged,

    /// <summary>Clear of the stage.</summary>
    Released,

    /// <summary>On its way, jammed, or unreadable.</summary>
    Unknown,
}
