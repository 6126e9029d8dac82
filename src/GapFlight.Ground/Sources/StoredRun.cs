using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Settings;
using GapFlight.Ground.Periods;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Ground.Sources;

/// <summary>A run folder as a recording.</summary>
internal sealed class StoredRun : Recording
{
    private Recalibration? recalibration;

    public StoredRun(string path, RecordingOptions options)
        : base(path, options)
    {
        if (options.DescribesTable)
            Warn($"{Name} is a run, so the options that describe a table are ignored.");
        Reader = new RunReader(path, Warn);
        try
        {
            Profile = Profile.Of(Reader, Entries);
            Dates = new RunDates(StoredProcess.AllOf(Reader, StepS, Instrument.LeadS(Settings)));
            Exclusions = new Exclusions(Reader.Notes);
            Window = WindowOf(options.Table.From, options.Table.To);
            if (Window.ToS < 0 || Window.FromS > Dates.EndS)
                throw Outside("Nothing");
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

    public RunDates Dates { get; }

    public Window Window { get; }

    public override SensorAxes Axes => SensorAxes.Both;

    public override double OriginS => 0;

    internal override FlightSettings Settings => Profile.Flight;

    internal override bool HasProfile => true;

    internal override bool HasDates => Dates.Exist;

    internal override double GravityMps2 => Profile.Site.GravityMps2;

    internal override Exclusions Exclusions { get; }

    private protected override bool MarksDwells => true;

    private double StepS => 1 / Settings.Accelerometer.SampleRateHz;

    public override void ApplyCalibration(Correction? correction = null)
    {
        if (correction is null && !Entries.In("calibration").Any())
        {
            throw new InputException(
                $"{Setting.ApplyCalibration} needs a new [calibration] section, since {Name} was calibrated as it was "
                    + $"recorded. Give it with {Setting.Profile}."
            );
        }

        Profile flown = Profile.Of(Reader, new ProfileEntries(Entries.Drivers));
        correction ??= SampleMeaning.CorrectionOf(Profile);
        recalibration = new Recalibration(SampleMeaning.CorrectionOf(flown), correction);
        if (SampleMeaning.DriverChanges(flown, Profile) is { Length: > 0 } keys)
            Warn($"{string.Join(", ", keys)}: a driver's keys act only in flight. Change [calibration] instead.");
    }

    public Window WindowOf(string? from, string? to) => Window.Parse(from, to, 0, Dates.Exist ? Dates.TimeS : null);

    /// <summary>Those that lie wholly in the window, flagged where a note excludes them.</summary>
    public List<PeriodResult> Periods()
    {
        List<PeriodResult> periods = [.. Reader.Periods().Where(Window.Holds).Select(Exclusions.Apply)];
        return periods.Count == 0 && Window != Window.All ? throw Outside("No whole period") : periods;
    }

    public InputException Outside(string what) =>
        new(
            $"{what} lies between {Setting.From} and {Setting.To}. "
                + $"The record spans {Dates.Text(0)} to {Dates.Text(Dates.EndS)}."
        );

    /// <summary>Searches the stored samples of these periods, which are the run's own, for systematics.</summary>
    public SystematicsStudy SearchSystematics(IReadOnlyList<PeriodResult> periods) =>
        periods.Count < SystematicsStudy.FewestPeriods
            ? new SystematicsWatch().Study()
            : new Demodulation(this, RunPeriods.Covering(this, periods), (_, _) => { }).Systematics!;

    /// <summary>One sample in each, so that a damaged row costs none before it.</summary>
    public IEnumerable<Memory<Sample>> Batches(double fromS, double toS) => Singly(Between(fromS, toS));

    /// <summary>The samples of the window, masked where a note excludes them.</summary>
    public IEnumerable<Sample> Included()
    {
        IEnumerable<Sample> samples = Between(Window.FromS, Window.ToS);
        return Exclusions.Any ? samples.Select(sample => Exclusions.Apply(sample, StepS)) : samples;
    }

    internal override SamplePass Begin() => new(ReadAhead.InBatches(Included()), StepS, Dwells: null, () => []);

    internal override IEnumerable<Sample> Readings() =>
        Between(Window.FromS, Window.ToS)
            .Where(sample => !Exclusions.Touch(sample.TimeS - (StepS / 2), sample.TimeS + (StepS / 2)));

    internal override Recording OpenTwin() => new StoredRun(Name, QuietOptions) { recalibration = recalibration };

    internal override string PlaceOf(Sample latest) => $"{Name}, at {latest.TimeS} s";

    internal override PeriodPlan PlanPeriods(double? periodS, decimal? startS) =>
        RunPeriods.Of(this, periodS, startS is { } givenS ? FromOrigin(givenS) : null);

    internal override double FromOrigin(decimal timeS) => WindowOf($"{timeS}", null).FromS;

    internal override double UnixS(double timeS) => Dates.UnixS(timeS);

    private protected override string? IdleCalibrationAdvice()
    {
        bool isFlown = Settings.Calibration.ToCorrection() == Profile.Of(Reader).Flight.Calibration.ToCorrection();
        return isFlown || recalibration is not null ? null : $" To replace the run's, add {Setting.ApplyCalibration}.";
    }

    private protected override void Close() => Reader.Dispose();

    private static IEnumerable<Memory<Sample>> Singly(IEnumerable<Sample> samples)
    {
        var batch = new Sample[1];
        foreach (Sample sample in samples)
        {
            batch[0] = sample;
            yield return batch;
        }
    }

    private IEnumerable<Sample> Between(double fromS, double toS)
    {
        IEnumerable<Sample> samples = Reader.Samples(fromS).TakeWhile(sample => sample.TimeS < toS);
        return recalibration is { } anew ? samples.Select(anew.Apply) : samples;
    }
}
