using System.Diagnostics;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Science;

namespace GapFlight.Flight.Records;

/// <summary>
/// A subscriber to the records. It overrides what it cares about. One worker makes all the calls, from a queue of the
/// subscriber's own, so it may wait for a disk or a client.
/// </summary>
internal abstract class FlightObserver : IRecordSink
{
    /// <summary>Other records take no room in its queue.</summary>
    public virtual bool Wants(RecordKind kind) => true;

    public virtual void OnSample(in Sample sample) { }

    public virtual void OnGrid(in PeriodGrid grid) { }

    public virtual void OnEvent(in FlightEvent flightEvent) { }

    public virtual void OnHousekeeping(in Housekeeping housekeeping) { }

    public virtual void OnCommandReport(in CommandReport report) { }

    /// <summary>A period that an earlier process stored, in a resumed run.</summary>
    public virtual void OnEarlierPeriod(PeriodResult period) { }

    /// <summary>The period has been computed, but a crash could still lose it.</summary>
    public virtual void OnPeriod(PeriodReport report) { }

    /// <summary>The period is on disk, and may be reported.</summary>
    public virtual void OnPeriodStored(PeriodReport report) { }

    /// <summary>The event is on disk, and so has its number.</summary>
    public virtual void OnEventStored(in NumberedEvent stored) { }

    /// <summary>A period that an outage swallowed is on disk. There may be thousands at once.</summary>
    public virtual void OnEmptyPeriodStored(PeriodResult period) => OnEarlierPeriod(period);

    /// <summary>Called many times a second, whenever the queue has been emptied.</summary>
    public virtual void Tend() { }

    /// <summary>Called once, after the last record.</summary>
    public virtual void OnEnd() => Tend();

    public void Post(in FlightRecord record)
    {
        switch (record.Kind)
        {
            case RecordKind.Sample:
                OnSample(record.Sample);
                break;
            case RecordKind.Grid:
                OnGrid(record.Grid);
                break;
            case RecordKind.Event:
                OnEvent(record.Event);
                break;
            case RecordKind.Housekeeping:
                OnHousekeeping(record.Housekeeping);
                break;
            case RecordKind.Command:
                OnCommandReport(record.Report);
                break;
            case RecordKind.Period:
                OnPeriod(record.Period!);
                break;
            case RecordKind.StoredPeriod:
                OnPeriodStored(record.Period!);
                break;
            case RecordKind.StoredEmptyPeriod:
                OnEmptyPeriodStored(record.Period!.Period);
                break;
            case RecordKind.StoredEvent:
                OnEventStored(record.StoredEvent);
                break;
            default:
                throw new UnreachableException($"No subscriber is told of a {record.Kind} record.");
        }
    }
}
