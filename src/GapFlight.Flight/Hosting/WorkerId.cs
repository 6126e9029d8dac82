namespace GapFlight.Flight.Hosting;

/// <summary>The threads of a run. Events and packets carry these numbers.</summary>
internal enum WorkerId
{
    Control = 0,
    Demodulator = 1,
    Archive = 2,
    Latches = 3,
    Driver = 4,
    Watchdog = 5,
    Parameters = 6,
    Terminal = 7,
    Downlink = 8,
    Uplink = 9,
    Resender = 10,
    Console = 11,
    Adviser = 12,
    Schedule = 13,
}

internal static class WorkerIds
{
    /// <summary>Whether the flight cannot go on without it.</summary>
    public static bool IsEssential(this WorkerId id) =>
        id
            is WorkerId.Control
                or WorkerId.Demodulator
                or WorkerId.Archive
                or WorkerId.Latches
                or WorkerId.Driver
                or WorkerId.Watchdog;

    public static uint Bit(this WorkerId id) => 1u << (int)id;
}
