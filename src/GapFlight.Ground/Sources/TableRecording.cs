using GapFlight.Flight.Settings;
using GapFlight.Ground.Periods;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Ground.Sources;

/// <summary>A table of samples as a recording.</summary>
internal sealed class TableRecording : Recording
{
    private readonly string path;
    private readonly TableFormat format;
    private PositionOptions positionOptions;
    private SampleBatches? batches;
    private RepeatedReadings? repeats;
    private bool isUnread = true;

    public TableRecording(string path, RecordingOptions options)
        : base(TextInput.NameOf(path), options)
    {
        this.path = path;
        double? toleranceRad = options.AngleToleranceDeg is { } degrees ? double.DegreesToRadians(degrees) : null;
        positionOptions = new PositionOptions
        {
            ToleranceRad = toleranceRad,
            SettleS = SettleS,
            SecondAngleRad = options.SecondAngleDeg is { } secondDeg ? double.DegreesToRadians(secondDeg) : null,
            Schedule = options.Schedule is { } list ? new FlipSchedule(list) : null,
            ScheduleStartS = options.ScheduleStartS,
            StartsFlipped = options.FirstAngleDeg is { } firstDeg ? firstDeg != 0 : null,
            Reverse = options.Reverse,
        };
        Profile? profile = HasProfile ? new Profile(Entries, foreignSensor: true) : null;
        Settings = profile?.Flight ?? new FlightSettings();
        GravityMps2 = profile?.Site.GravityMps2 ?? 0;
        double? statedMps2 = Entries["accelerometer.range_mps2"] is null ? null : Settings.Accelerometer.RangeMps2;
        format = options.Table with
        {
            RangeMps2 = options.RangeMps2 ?? statedMps2 ?? double.PositiveInfinity,
            Flips = !options.AtRest,
            Inform = Inform,
            Warn = Warn,
        };
        Table = new SampleTable(path, format);
        if (Table.HasValid && toleranceRad is not null)
        {
            Table.Dispose();
            throw new InputException(
                $"{Name}: the valid column marks the dwells. To find them from the angle, add {Setting.Valid} none."
            );
        }
    }

    public SampleTable Table { get; private set; }

    public override SensorAxes Axes => Table.Axes;

    public override double OriginS => Table.Time.OriginS;

    /// <summary>The line of each sample of the latest batch. The table itself has been read further.</summary>
    public ReadOnlySpan<long> LatestLines => batches!.Lines;

    /// <summary>Whether the profile has a key of [calibration].</summary>
    public bool SetsCalibration => Entries.In("calibration").Any();

    internal override FlightSettings Settings { get; }

    internal override bool HasProfile => Entries.All.Any() || Entries.Headings.Count > 0;

    internal override bool HasDates => !double.IsNaN(Table.UnixOffsetS);

    internal override double GravityMps2 { get; }

    internal override long? Line => Table.Line;

    private protected override bool MarksDwells => Table.HasValid;

    // A named pipe has no length.
    private bool IsPipe => path == TextInput.StandardInput || new FileInfo(path).Length == 0;

    public override void ApplyCalibration(Correction? correction = null)
    {
        if (correction is null && !SetsCalibration)
        {
            throw new InputException(
                $"{Setting.ApplyCalibration} needs a [calibration] section. Give it with {Setting.Profile}."
            );
        }

        correction ??= Settings.Calibration.ToCorrection();
        if (Axes == SensorAxes.ZOnly && correction.SkewRad != 0)
        {
            throw new InputException(
                $"{Setting.ApplyCalibration}: the skew needs the y axis. "
                    + $"Give {Setting.Y}, or {Setting.Overrides} calibration.skew_rad=0."
            );
        }

        if (Table.LooksExported)
        {
            Warn(
                $"If this table was exported from a run, {Setting.ApplyCalibration} comes on top of that run's "
                    + "calibration. To replace that, give the run folder."
            );
        }

        // Positions that are named or scheduled never passed through the encoder.
        if (!Table.HasEncoder)
            correction = correction with { EncoderOffsetRad = 0, EccentricityCosRad = 0, EccentricitySinRad = 0 };
        if (Axes == SensorAxes.YOnly)
            correction = correction with { SkewRad = 0, QuadraticZPerMps2 = 0 };
        positionOptions = positionOptions with { Correction = correction };
    }

    /// <summary>From now on the turns are left out if there are dwells at all.</summary>
    public void PreferDwells() => positionOptions = positionOptions with { WantsDwells = true };

    public IEnumerable<Memory<Sample>> Batches(PositionedSamples positions)
    {
        using SampleBatches own = batches = new SampleBatches(Table, positions);
        repeats = new RepeatedReadings(Axes);
        while (own.Next() is { IsEmpty: false } batch)
        {
            repeats.Add(batch.Span);
            yield return batch;
        }
    }

    /// <summary>What was left out or looks wrong, once all the batches are read.</summary>
    public IEnumerable<string> Doubts(PositionedSamples positions) =>
        [.. positions.Warnings(), .. repeats!.Warnings().Select(warning => $"{Table.Name}: {warning}")];

    internal override SamplePass Begin()
    {
        PositionedSamples positions = FindPositions(periodS: null);
        return new SamplePass(Batches(positions), positions.StepS, positions.Dwells, () => Doubts(positions));
    }

    internal override IEnumerable<Sample> Readings()
    {
        Rewind();
        while (Table.TryRead(out Sample sample))
            yield return positionOptions.Correction?.Apply(sample) ?? sample;
        WarnOf(Table.Warnings());
    }

    internal override Recording? OpenTwin() =>
        IsPipe ? null : new TableRecording(path, QuietOptions) { positionOptions = positionOptions };

    internal override string PlaceOf(Sample latest) => Table.Place;

    internal override PeriodPlan PlanPeriods(double? periodS, decimal? startS)
    {
        double? chosenS = periodS ?? PeriodPlan.StatedPeriodS(this);
        PositionedSamples positions = FindPositions(chosenS);
        if (Settings.Demodulation.Model == BiasModel.Thermal && !Table.HasTemperature)
        {
            throw new InputException(
                $"{Name}: the thermal model needs a temperature_c column. Name it with {Setting.Temperature}."
            );
        }

        if (periodS is null && chosenS is not null)
            Inform($"The period is the profile's, {chosenS} s.");
        return new TablePeriods(this, positions, chosenS, startS is { } givenS ? FromOrigin(givenS) : null);
    }

    internal override double FromOrigin(decimal timeS) => Table.Time.FromOrigin(timeS);

    internal override double UnixS(double timeS) => timeS + Table.UnixOffsetS;

    private protected override string? IdleCalibrationAdvice()
    {
        bool corrects = SetsCalibration && Settings.Calibration.ToCorrection() != new Correction();
        return corrects && positionOptions.Correction is null
            ? $" For a raw table, add {Setting.ApplyCalibration}."
            : null;
    }

    private protected override void Close()
    {
        batches?.Dispose();
        Table.Dispose();
    }

    private PositionedSamples FindPositions(double? periodS)
    {
        Rewind();
        return new PositionedSamples(Table, positionOptions, periodS, Inform);
    }

    private void Rewind()
    {
        if (!isUnread)
        {
            if (IsPipe)
                throw new InputException($"{Name}: a pipe can be read only once. Save it to a file first.");
            Close();
            Table = new SampleTable(path, format);
        }

        isUnread = false;
    }
}
