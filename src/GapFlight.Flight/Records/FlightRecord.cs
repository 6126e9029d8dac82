using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Science;

namespace GapFlight.Flight.Records;

internal enum RecordKind
{
    Sample,
    Grid,
    Event,
    Housekeeping,
    Command,
}

/// <summary>One thing that the control thread reports. A struct, so that reporting allocates nothing.</summary>
internal readonly struct FlightRecord
{
    public FlightRecord(in Sample sample) => (Kind, Sample) = (RecordKind.Sample, sample);

    public FlightRecord(in PeriodGrid grid) => (Kind, Grid) = (RecordKind.Grid, grid);

    public FlightRecord(in FlightEvent flightEvent) => (Kind, Event) = (RecordKind.Event, flightEvent);

    public FlightRecord(in Housekeeping housekeeping) => (Kind, Housekeeping) = (RecordKind.Housekeeping, housekeeping);

    public FlightRecord(in CommandReport report) => (Kind, Report) = (RecordKind.Command, report);

    public RecordKind Kind { get; }

    public Sample Sample { get; }

    /// <summary>How the samples that follow are cut into periods.</summary>
    public PeriodGrid Grid { get; }

    public FlightEvent Event { get; }

    public Housekeeping Housekeeping { get; }

    public CommandReport Report { get; }
}

internal interface IRecordSink
{
    /// <summary>Called on the control thread, so it must not wait.</summary>
    void Post(in FlightRecord record);
}
