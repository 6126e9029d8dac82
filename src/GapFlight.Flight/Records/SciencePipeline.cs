using GapFlight.Flight.Events;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Fitting;

namespace GapFlight.Flight.Records;

/// <summary>The subscriber that demodulates. It publishes each period, and the events that periods give.</summary>
internal sealed class SciencePipeline : FlightObserver
{
    // The next sample is a step away. Stopping just short of it keeps rounding from closing its period early.
    private const double NearlyAStep = 1 - 1e-6;

    private readonly double stepS;
    private readonly IRecordSink results;
    private readonly RunningMean mean;
    private readonly DemodulatorDriver demodulator;
    private readonly FlaggedStreak streak = new();
    private Outage? outage;
    private bool disagreementReported;

    public SciencePipeline(FlightSettings settings, IRecordSink results)
    {
        this.results = results;
        stepS = 1 / settings.Accelerometer.SampleRateHz;
        mean = settings.StartMean();
        demodulator = new(grid => settings.DemodulatorAsFlown(grid) with { Systematics = Watcher }, Publish);
    }

    public IFitWatcher? Watcher { get; init; }

    /// <summary>Where the samples so far end. A period cut short is reported then, before its own end.</summary>
    public double SampledUntilS { get; private set; } = double.PositiveInfinity;

    /// <summary>Takes up what an earlier process stored but did not demodulate.</summary>
    /// <param name="grids">The first begins with the first period that has no result.</param>
    public void Resume(IReadOnlyList<PeriodGrid> grids, IEnumerable<Sample> stored, Outage gap)
    {
        outage = gap;
        demodulator.Open(grids[0]);
        var later = new Queue<PeriodGrid>(grids.Skip(1));
        foreach (Sample sample in stored)
        {
            while (later.TryPeek(out PeriodGrid next) && sample.TimeS >= next.StartS)
                demodulator.Open(later.Dequeue());
            demodulator.Add(sample);
        }

        foreach (PeriodGrid grid in later)
            demodulator.Open(grid);
    }

    public override bool Wants(RecordKind kind) => kind is RecordKind.Sample or RecordKind.Grid;

    public override void OnEarlierPeriod(PeriodResult period) => mean.Add(period);

    public override void OnSample(in Sample sample)
    {
        SampledUntilS = sample.TimeS + stepS;
        demodulator.Add(sample);
        demodulator.AdvanceTo(sample.TimeS + (stepS * NearlyAStep));
    }

    public override void OnGrid(in PeriodGrid grid) => demodulator.Open(grid);

    /// <summary>Reports the period in progress, which will be flagged as partial.</summary>
    public override void OnEnd()
    {
        demodulator.Complete();
        if (streak.End(SampledUntilS) is { } last)
            results.Post(new FlightRecord(last));
    }

    private void Publish(PeriodResult period)
    {
        mean.Add(period);
        var report = new PeriodReport(period, mean.Mean(0), mean.Mean(1), mean.Used);
        results.Post(new FlightRecord(RecordKind.Period, report));
        double reportedS = Math.Min(period.EndS, SampledUntilS);

        // An outage is told once, as the run resumes.
        bool inOutage = outage?.Touches(period) ?? false;
        if (!inOutage && streak.Add(period, reportedS) is { } flagged)
            results.Post(new FlightRecord(flagged));
        if (disagreementReported)
            return;
        double? disagreement = demodulator.Agreement?.Disagreement(0) ?? demodulator.Agreement?.Disagreement(1);
        if (disagreement is { } ratio)
        {
            disagreementReported = true;
            results.Post(new FlightRecord(new FlightEvent(EventId.NoiseModelDisagrees, reportedS, ratio)));
        }
    }
}
