using GapFlight.Archive.Runs;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Tests.Support;

/// <summary>All that outlives a test's process: the run's rows and the latches, once they have been written.</summary>
internal sealed class TestDisk : IRunStore
{
    public StorageState State { get; set; }

    public List<Sample> Samples { get; } = [];

    public List<PeriodGrid> Grids { get; } = [];

    public List<PeriodResult> Periods { get; } = [];

    public List<FlightEvent> ParameterChanges { get; } = [];

    public Housekeeping? LastHousekeeping { get; private set; }

    public Latches Latches { get; set; }

    public List<(HeardCommand Command, bool InOrder)> Commands { get; private set; } = [];

    public Timetable Timetable { get; private set; } = Timetable.Empty;

    /// <summary>A real run file that takes every batch too.</summary>
    public RunFile? File { get; set; }

    public int Syncs { get; private set; }

    /// <summary>The latch file is overwritten in place, which a full disk allows.</summary>
    public bool TakesLatches => State is StorageState.Working or StorageState.Full;

    public void Write(Latches latches, CommandHistory history)
    {
        Require(TakesLatches);
        Latches = latches;
        Commands = history.Save();
    }

    public void Write(Timetable timetable)
    {
        Require(State == StorageState.Working);
        Timetable = timetable;
    }

    public void WriteParameters() => Require(State == StorageState.Working);

    public void Write(RunBatch batch)
    {
        Require(State == StorageState.Working);
        Syncs++;
        File?.Write(batch);
        Samples.AddRange(batch.Samples);
        Grids.AddRange(batch.Grids.Except(Grids));
        Periods.AddRange(batch.Periods.Select(report => report.Period));
        ParameterChanges.AddRange(batch.Events.Where(e => e.Id == EventId.ParameterApplied));
        LastHousekeeping = batch.Housekeeping is [.., var last] ? last : LastHousekeeping;
    }

    public void Inspect() { }

    public double FreeBytes() => State == StorageState.Full ? 0 : 5e9;

    public void Dispose() { }

    private void Require(bool takesIt)
    {
        if (!takesIt)
            throw new StorageException("The test's disk refuses.", State == StorageState.Full);
    }
}
