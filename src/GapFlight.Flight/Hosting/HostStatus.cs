namespace GapFlight.Flight.Hosting;

/// <summary>How the process before this one ended. Packets, run files and latch files carry these.</summary>
internal enum RestartCause
{
    /// <summary>This is the run's first process.</summary>
    None = 0,

    /// <summary>By a signal, or because its time was up.</summary>
    Stopped = 1,

    /// <summary>An essential worker threw.</summary>
    Failed = 2,

    /// <summary>An essential worker was silent, so a watchdog or a person ended it.</summary>
    Hung = 3,

    /// <summary>Without a word, while the computer stayed up.</summary>
    Killed = 4,

    /// <summary>Without a word, and the computer has booted since.</summary>
    PowerCut = 5,

    /// <summary>Its run could not be resumed, and was set aside.</summary>
    DamagedRun = 6,

    /// <summary>It left no note, as releases up to 0.2.0 do not.</summary>
    Unknown = 7,
}

/// <summary>The state of the computer and of the program's threads.</summary>
/// <param name="Restarts">How many processes wrote this run before this one.</param>
/// <param name="FreeDiskBytes">On the run's disk. NaN while it is not known.</param>
/// <param name="WorkersDown">The <see cref="WorkerIds.Bit"/> of each worker that is silent or failing.</param>
internal readonly record struct HostStatus(
    int Restarts,
    RestartCause RestartCause,
    double FreeDiskBytes,
    uint WorkersDown
)
{
    public bool IsDown(WorkerId id) => (WorkersDown & id.Bit()) != 0;
}
