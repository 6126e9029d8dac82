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
    Period,
    StoredPeriod,
    StoredEmptyPeriod,
    StoredEvent,
}

/// <summary>One thing that a worker publishes. A struct, so that reporting allocates nothing.</summary>
internal readonly struct FlightRecord
{
    public FlightRecord(in Sample sample)
    {
        Kind = RecordKind.Sample;
        Sample = sample;
    }

    public FlightRecord(in PeriodGrid grid)
    {
        Kind = RecordKind.Grid;
        Grid = grid;
    }

    public FlightRecord(in FlightEvent flightEvent)
    {
        Kind = RecordKind.Event;
        Event = flightEvent;
    }

    public FlightRecord(in Housekeeping housekeeping)
    {
        Kind = RecordKind.Housekeeping;
        Housekeeping = housekeeping;
    }

    public FlightRecord(in CommandReport report)
    {
        Kind = RecordKind.Command;
        Report = report;
    }

    /// <param name="kind">How far the period has come: computed, or on disk.</param>
    public FlightRecord(RecordKind kind, PeriodReport period)
    {
        Kind = kind;
        Period = period;
    }

    public FlightRecord(in NumberedEvent stored)
    {
        Kind = RecordKind.StoredEvent;
        StoredEvent = stored;
    }

    public RecordKind Kind { get; }

    public Sample Sample { get; }

    /// <summary>How the samples that follow are cut into periods.</summary>
    public PeriodGrid Grid { get; }

    public FlightEvent Event { get; }

    public Housekeeping Housekeeping { get; }

    public CommandReport Report { get; }

    public PeriodReport? Period { get; }

    public NumberedEvent StoredEvent { get; }
}

internal interface IRecordSink
{
    void Post(in FlightRecord record);
}
