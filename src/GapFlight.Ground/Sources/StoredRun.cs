using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Ground.Periods;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Ground.Sources;

/// <summary>A run folder as a recording.</summary>
internal sealed class StoredRun : Recording
{
    public StoredRun(string path, RecordingOptions options)
        : base(path, options)
    {
        if (options.DescribesTable)
            Warn($"{Name} is a run, so the options that describe a table are ignored.");
        Reader = new RunReader(path, Warn);
        try
        {
            Profile = Profile.Of(Reader, Entries);
        }
        catch
        {
            Reader.Dispose();
            throw;
        }
    }

    public RunReader Reader { get; }

    /// <summary>The run's own, under the keys that were given.</summary>
    public Profile Profile { get; }

    public override SensorAxes Axes => SensorAxes.Both;

    public override double OriginS => 0;

    internal override FlightSettings Settings => Profile.Flight;

    internal override bool HasProfile => true;

    private protected override bool MarksDwells => true;

    public override void ApplyCalibration(Correction? correction = null) =>
        throw new InputException(
            $"{Setting.ApplyCalibration} is for a raw table. {Name} was calibrated as it was recorded."
        );

    /// <summary>Searches the stored samples of these periods, which are the run's own, for systematics.</summary>
    public SystematicsStudy SearchSystematics(IReadOnlyList<PeriodResult> periods) =>
        periods.Count < SystematicsStudy.FewestPeriods
            ? new SystematicsWatch().Study()
            : new Demodulation(this, RunPeriods.Covering(this, periods), _ => { }).Systematics!;

    /// <summary>One sample in each, so that a damaged row costs none before it.</summary>
    public IEnumerable<Memory<Sample>> Batches(double fromS = double.MinValue, double toS = double.PositiveInfinity)
    {
        var batch = new Sample[1];
        foreach (Sample sample in Reader.Samples(fromS).TakeWhile(sample => sample.TimeS < toS))
        {
            batch[0] = sample;
            yield return batch;
        }
    }

    internal override SamplePass Begin() =>
        new(Batches(), 1 / Settings.Accelerometer.SampleRateHz, Dwells: null, () => []);

    internal override IEnumerable<Sample> Readings() => Reader.Samples();

    internal override string PlaceOf(Sample latest) => $"{Name}, at {latest.TimeS} s";

    internal override PeriodPlan PlanPeriods(double? periodS, decimal? startS) =>
        RunPeriods.Of(this, periodS, (double?)startS);

    internal override double FromOrigin(decimal timeS) => (double)timeS;

    private protected override string? IdleCalibrationAdvice() =>
        Settings.Calibration.ToCorrection() == Profile.Of(Reader).Flight.Calibration.ToCorrection() ? null : "";

    private protected override void Close() => Reader.Dispose();
}
