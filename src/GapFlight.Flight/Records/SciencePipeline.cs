using System.Collections.Concurrent;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Averaging;

namespace GapFlight.Flight.Records;

/// <summary>
/// Demodulates the control thread's records and passes everything on.
/// It runs on another thread, so no fit can delay a tick.
/// </summary>
internal sealed class SciencePipeline(
    FlightSettings settings,
    IReadOnlyList<FlightObserver> observers,
    IParameterStore parameters
) : IRecordSink
{
    // The next sample is a step away. Stopping just short of it keeps rounding from closing its period early.
    private const double NearlyAStep = 1 - 1e-6;

    private readonly double stepS = 1 / settings.Accelerometer.SampleRateHz;
    private readonly FlightObserver[] observers = [.. observers];
    private readonly ConcurrentQueue<FlightEvent> notices = new();
    private readonly FlaggedStreak streak = new();
    private readonly SystematicsAlarm systematics = new(settings);
    private Demodulator? demodulator;
    private Outage? outage;
    private bool disagreementReported;
    private double sampledUntilS = double.PositiveInfinity;

    public RunningMean Mean { get; } = settings.StartMean();

    /// <summary>Takes up a period that an earlier process left unfinished, from the samples that it stored.</summary>
    public void Resume(IEnumerable<PeriodResult> earlier, PeriodGrid grid, IEnumerable<Sample> stored, Outage gap)
    {
        outage = gap;
        foreach (PeriodResult period in earlier)
        {
            Mean.Add(period);
            foreach (FlightObserver observer in observers)
                observer.OnEarlierPeriod(period);
        }

        demodulator = NewDemodulator(grid);
        foreach (Sample sample in stored)
            demodulator.Add(sample);
        if (gap.KeepsRows)
            return;
        demodulator.Complete();
        Open(gap.NextGrid);
    }

    /// <summary>Raises a rare event from any thread. It takes the time of the next housekeeping.</summary>
    public void Notify(EventId id, double value) => notices.Enqueue(new FlightEvent(id, double.NaN, value));

    public void Post(in FlightRecord record)
    {
        switch (record.Kind)
        {
            case RecordKind.Sample:
                foreach (FlightObserver observer in observers)
                    observer.OnSample(record.Sample);
                sampledUntilS = record.Sample.TimeS + stepS;
                demodulator?.Add(record.Sample);
                demodulator?.AdvanceTo(record.Sample.TimeS + (stepS * NearlyAStep));
                break;
            case RecordKind.Grid:
                demodulator?.AdvanceTo(record.Grid.StartS);
                Open(record.Grid);
                break;
            case RecordKind.Event when record.Event is { Id: EventId.RunResumed, Detail: null }:
                Publish(record.Event with { Detail = outage?.Describe() });
                break;
            case RecordKind.Event:
                Publish(record.Event);
                break;
            case RecordKind.Housekeeping:
                foreach (FlightObserver observer in observers)
                    observer.OnHousekeeping(record.Housekeeping);
                while (notices.TryDequeue(out FlightEvent notice))
                    Publish(notice with { TimeS = record.Housekeeping.TimeS });
                break;
            case RecordKind.Command:
                Publish(record.Report);
                break;
        }
    }

    /// <summary>Reports the period in progress, which will be flagged as partial.</summary>
    public void Complete()
    {
        demodulator?.Complete();
        if (streak.End(sampledUntilS) is { } last)
            Publish(last);
    }

    private Demodulator NewDemodulator(PeriodGrid grid) =>
        new(settings.DemodulatorAsFlown(grid) with { Systematics = systematics.Watch }, Publish);

    private void Open(PeriodGrid grid)
    {
        demodulator = NewDemodulator(grid);
        foreach (FlightObserver observer in observers)
            observer.OnGrid(grid);
    }

    private void Publish(PeriodResult period)
    {
        Mean.Add(period);
        var report = new PeriodReport(period, Mean.Mean(0), Mean.Mean(1), Mean.Used);
        foreach (FlightObserver observer in observers)
            observer.OnPeriod(report);

        // A period cut short is reported before its end.
        double reportedS = Math.Min(period.EndS, sampledUntilS);

        // An outage is told once, as the run resumes.
        bool inOutage = outage?.Touches(period) ?? false;
        if (!inOutage && streak.Add(period, reportedS) is { } flagged)
            Publish(flagged);
        foreach (FlightEvent found in systematics.Look(reportedS))
            Publish(found);
        if (disagreementReported)
            return;
        double? disagreement = demodulator?.Agreement.Disagreement(0) ?? demodulator?.Agreement.Disagreement(1);
        if (disagreement is { } ratio)
        {
            disagreementReported = true;
            Publish(new FlightEvent(EventId.NoiseModelDisagrees, reportedS, ratio));
        }
    }

    private void Publish(in FlightEvent flightEvent)
    {
        foreach (FlightObserver observer in observers)
            observer.OnEvent(flightEvent);
    }

    private void Publish(CommandReport report)
    {
        foreach (FlightObserver observer in observers)
            observer.OnCommandReport(report);
        if (report is { Stage: CommandStage.Completed, Command.Id: CommandId.Set })
            parameters.Remember(report.Command.Parameter, report.Value);
        if (report is { Stage: CommandStage.Accepted, Command.Id: CommandId.Save })
            Save(report);
    }

    /// <summary>Saving waits for the disk, so the control thread leaves it to this one.</summary>
    private void Save(CommandReport accepted)
    {
        bool saved = parameters.TrySave();
        CommandReport ended = accepted with
        {
            Stage = saved ? CommandStage.Completed : CommandStage.Failed,
            Reason = saved ? Reason.None : Reason.NotSaved,
        };
        Publish(ended);
        Publish(ended.Ending!.Value);
    }
}
