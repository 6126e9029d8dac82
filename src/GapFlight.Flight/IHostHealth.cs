namespace GapFlight.Flight;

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

    /// <summary>Unix time minus run time, or NaN on a clock that does not follow real time.</summary>
    double WallClockOffsetS { get; }

    long RecordDrops { get; }

    long ArchiveDrops { get; }

    long LinkDrops { get; }

    long LinkRejects { get; }
}
