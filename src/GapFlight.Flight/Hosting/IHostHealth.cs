namespace GapFlight.Flight.Hosting;

internal enum StorageState
{
    Working,
    Slow,
    Full,
    Failing,
}

/// <summary>What the threads around the control loop tell it. Reading any of it must not wait.</summary>
internal interface IHostHealth
{
    StorageState Storage { get; }

    HostStatus Status { get; }

    /// <summary>Whether an essential worker has failed, or been silent so long that only a restart will help.</summary>
    bool NeedsRestart { get; }

    /// <summary>Unix time minus run time, or NaN on a clock that does not follow real time.</summary>
    double WallClockOffsetS { get; }

    /// <summary>The same for the schedule. Where the run has no dates of its own, the computer's stand in.</summary>
    double DateOffsetS { get; }

    long RecordDrops { get; }

    long ArchiveDrops { get; }

    long LinkDrops { get; }

    long LinkRejects { get; }

    /// <summary>Command packets that the kernel had no room for.</summary>
    long LinkOverflows { get; }
}
