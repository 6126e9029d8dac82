using GapFlight.Flight.Events;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Archive.Runs;

/// <summary>Rows that reach the run file together or not at all.</summary>
internal sealed class RunBatch
{
    public List<Sample> Samples { get; } = [];

    public List<PeriodGrid> Grids { get; } = [];

    public List<PeriodReport> Periods { get; } = [];

    public List<FlightEvent> Events { get; } = [];

    public List<Housekeeping> Housekeeping { get; } = [];

    public List<(double TimeS, Wear Wear)> Wear { get; } = [];

    public int Count => Samples.Count + Grids.Count + Periods.Count + Events.Count + Housekeeping.Count + Wear.Count;

    public void Clear()
    {
        Samples.Clear();
        Grids.Clear();
        Periods.Clear();
        Events.Clear();
        Housekeeping.Clear();
        Wear.Clear();
    }
}

internal interface IRunStore : IDisposable
{
    /// <summary>Returns once the batch would survive a power cut.</summary>
    /// <exception cref="StorageException">Nothing of it was stored.</exception>
    void Write(RunBatch batch);

    /// <summary>Looks for what other programs have done to the run, and mends what it can.</summary>
    /// <exception cref="IOException">The run is no longer where it was.</exception>
    void Inspect();

    /// <summary>NaN if it cannot be had.</summary>
    double FreeBytes();
}

/// <summary>A fault of the disk, which a restart would not cure.</summary>
internal sealed class StorageException(string message, bool diskFull) : IOException(message)
{
    public bool DiskFull { get; } = diskFull;
}
