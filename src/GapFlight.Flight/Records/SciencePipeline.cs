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

    // A resume learns the noise again from so many periods: eight times the demodulator's memory, if that is quick.
    private const int MostReplayedPeriods = 256;
    private const int MostReplayedSamples = 500_000;

    private readonly double stepS;
    private readonly IRecordSink results;
    private readonly RunningMean mean;
    private readonly DemodulatorDriver demodulator;
    private readonly FlaggedStreak streak = new();
    private readonly Queue<long> replayed = new();
    private long lastStored = -1;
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

    /// <summary>
    /// Learns the noise again from the samples of the earlier periods, and takes up those that have no result yet.
    /// </summary>
    /// <param name="samplesFrom">Gives the stored samples from a time on.</param>
    public void Resume(List<PeriodGrid> stored, Func<double, IEnumerable<Sample>> samplesFrom, Outage gap)
    {
        outage = gap;
        List<PeriodGrid> grids = gap.GridsAfter(replayed.TryPeek(out long first) ? first - 1 : lastStored, stored);
        demodulator.Open(grids[0]);
        var later = new Queue<PeriodGrid>(grids.Skip(1));

        // The samples before a period tell how long its opening gap is, as they do when the run is demodulated again.
        foreach (Sample sample in samplesFrom(grids[0].StartS - grids[0].PeriodS))
        {
            while (later.TryPeek(out PeriodGrid next) && sample.TimeS >= next.StartS)
                demodulator.Open(later.Dequeue());
            demodulator.Add(sample);
        }

        foreach (PeriodGrid grid in later)
            demodulator.Open(grid);
    }

    public override bool Wants(RecordKind kind) => kind is RecordKind.Sample or RecordKind.Grid;

    public override void OnEarlierPeriod(PeriodResult period)
    {
        mean.Add(period);
        lastStored = period.Index;
        if (period.SamplesUsed == 0)
            return;
        replayed.Enqueue(period.Index);
        while (replayed.Count > Math.Clamp(MostReplayedSamples / period.SamplesUsed, 1, MostReplayedPeriods))
            replayed.Dequeue();
    }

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
        // A period that was reported stays as it was, even one that a clean stop cut short.
        if (period.Index <= lastStored)
            return;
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
