namespace GapFlight.Flight.Modes;

/// <summary>Run files and packets carry these numbers.</summary>
internal enum Mode
{
    Boot = 0,
    SelfTest = 1,
    Locked = 2,
    Standby = 3,
    Homing = 4,

    /// <summary>The parent of the next three, and never the mode itself.</summary>
    Measuring = 5,
    Dwell = 6,
    Rotating = 7,
    Settling = 8,
    Safe = 9,
    Unlocking = 10,
    Locking = 11,
    Positioning = 12,
}

internal enum Trigger
{
    PowerOn,
    FoundLocked,
    FoundFree,
    Unlock,
    Released,
    Lock,
    Relock,
    Engaged,
    Home,
    Move,
    Arrived,
    Start,
    Turn,
    Settled,
    Stop,
    Retry,
    Fault,
    Recover,
}
