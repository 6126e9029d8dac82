using System.Globalization;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hil.Acceptance;
using GapFlight.Science;

namespace GapFlight.Hil.Commissioning;

/// <summary>
/// Measures a rig whose home, sense and limits are known, with the acceptance procedures. Each value leaves room for
/// them to pass later.
/// </summary>
internal sealed class Survey(Stand stand, Owner owner)
{
    public const string ApproachKey = "stage.approach_s";

    private const string StepKey = "stage.nominal_step_rad";
    private const string RateKey = "stage.step_rate_hz";
    private const string ToleranceKey = "stage.tolerance_rad";
    private const string SettleKey = "stage.settle_s";
    private const string SlipKey = "health.slip_rad";
    private const string FrozenKey = "health.frozen_encoder_s";
    private const string PeriodKey = "sequence.period_s";

    // hil wants the encoder's noise under a quarter of the tolerance. A slip must stand clear of it for years.
    private const double ToleranceSigmas = 6;
    private const double SlipSigmas = 12;

    // A drive that cannot shorten its step lands within about one.
    private const double ToleranceSteps = 2;

    // Four flips do not show the worst landing, nor the slowest flip.
    private const double ToleranceOverWorstError = 1.5;
    private const double PlannedOverSlowest = 1.15;
    private const double SpareApproachS = 2;

    // Most drives keep the rate that they are told, and a timing this near it only confirms that.
    private const double SlowestKeptRateShare = 0.93;
    private const double FastestKeptRateShare = 1.2;

    // Ringing that hides under the noise of one reading can still bias the mean of many.
    private const double SettleOverRingDown = 3;
    private const double ShortestSettleS = 2;

    // The white level is read off the Allan deviation here: past a sensor's filter, and still well known from minutes.
    private const double WhiteTauS = 2;

    /// <summary>A simulated sensor says nothing of the bearing, nor of the real sensor's noise.</summary>
    public required bool SensorIsSimulated { get; init; }

    /// <summary>The noise model's keys, unless one was given. They are measured in the last call only.</summary>
    public Dictionary<string, Found> NoiseKeys { get; } = [];

    private Progress Progress => stand.Progress;

    /// <summary>The given settings, under all that is known so far.</summary>
    public FlightSettings Settings
    {
        get
        {
            StageSettings stage = stand.Given.Stage;
            return stand.Given with
            {
                Stage = stage with
                {
                    CableMinRad = Progress[Orientation.BackwardKey]!.Value,
                    CableMaxRad = Progress[Orientation.ForwardKey]!.Value,
                    NominalStepRad = Progress[StepKey] ?? stand.ProbedStepRad,
                    StepRateHz = Progress[RateKey] ?? stage.StepRateHz,
                    ToleranceRad = Progress[ToleranceKey] ?? Math.Max(stage.ToleranceRad, 4 * stand.ProbedStepRad),
                    SettleS = Progress[SettleKey] ?? stage.SettleS,
                    ApproachS = Progress[ApproachKey] ?? stage.ApproachS,
                    OvershootRad = Progress[BearingSurvey.OvershootKey] ?? stage.OvershootRad,
                },
            };
        }
    }

    /// <summary>Three digits, which is more than any of these measurements has.</summary>
    public static double Rounded(double value) =>
        double.Parse(value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Skips what an earlier call has measured, and leaves the stage at home.</summary>
    public void Run(Action save)
    {
        (string LastKey, string What, Action<Bench> Measure)[] steps =
        [
            (RateKey, "the encoder's noise, the step and its rate", MeasureStep),
            (SettleKey, "the ring-down", MeasureRingDown),
            (ApproachKey, "four flips", MeasureFlips),
        ];
        foreach ((_, string what, Action<Bench> measure) in steps.Where(step => Progress[step.LastKey] is null))
        {
            owner.Tell($"Measuring {what}.");
            measure(AtHome());
            save();
        }

        if (Progress[BearingSurvey.OvershootKey] is null && !SensorIsSimulated)
        {
            owner.Tell($"Measuring the bearing, in {BearingSurvey.Landings} landings. Leave the bench alone.");
            foreach ((string key, Found found) in BearingSurvey.Run(stand, Settings))
                Note(key, (double)found.Value, found.Origin);
            save();
        }

        owner.Tell($"Measuring the sensor's rate, and its noise for {stand.Limits.NoiseS} s. Leave the bench alone.");
        MeasureNoise(AtHome());
    }

    public Bench AtHome()
    {
        Bench bench = stand.Open(Settings);
        bench.MoveTo(0);
        return bench;
    }

    private static ProcedureResult Carry(Bench bench, Action<Bench, ProcedureResult> procedure)
    {
        var result = new ProcedureResult("");
        procedure(bench, result);
        return result;
    }

    private static void Require(string device, IEnumerable<Measurement> measurements)
    {
        if (measurements.FirstOrDefault(measurement => !measurement.Passed) is { } missed)
            throw new DeviceException($"The {device} is not fit to fly: {missed}. Check its wiring and its settings.");
    }

    private void Note(string key, double value, string origin) =>
        Progress.Values[key] = new Found(Rounded(value), origin);

    private void MeasureStep(Bench bench)
    {
        bench.Wait(bench.Settings.Stage.SettleS);
        ProcedureResult encoder = Carry(bench, StageProcedures.EncoderNoise);
        Require("encoder", [encoder["errors"]]);
        double noiseRad = encoder["noise"].Value;
        double frozenS = encoder.Suggestions[0].Value;
        Note(FrozenKey, frozenS, frozenS > 0 ? "the encoder flickers at rest" : "the encoder is steady at rest");
        double slipRad = Math.Max(stand.Given.Health.SlipRad, SlipSigmas * noiseRad);
        Note(SlipKey, slipRad, $"well above the encoder's noise, measured as {noiseRad:G2} rad rms");

        (double forwardRad, double backwardRad) = StageProcedures.MeasureSteps(bench);
        if (StageProcedures.Diagnose(bench, forwardRad, backwardRad) is { } fault)
            throw new DeviceException(fault);
        double longestRad = Math.Max(forwardRad, backwardRad);
        Note(
            StepKey,
            StageProcedures.SuggestedStepShare * Math.Min(forwardRad, backwardRad),
            $"a little under the steps measured: {forwardRad:G3} rad forward and {backwardRad:G3} rad backward"
        );

        StageSettings given = stand.Given.Stage;
        double leastRad = Math.Max(ToleranceSigmas * noiseRad, given.MinAmplitude * ToleranceSteps * longestRad);
        if (leastRad > given.ToleranceRad)
            Note(ToleranceKey, leastRad, "what the measured step and the encoder's noise allow");
        else
            Note(ToleranceKey, given.ToleranceRad, "as given, which the measured step and the encoder's noise allow");

        if (given.Hops is null)
            MeasureRate(longestRad);
        else
            Note(RateKey, given.StepRateHz, "as given, until flips have been timed");
    }

    private void MeasureRate(double longestRad)
    {
        StageSettings given = stand.Given.Stage;
        double rateHz = StageProcedures.MeasureRateHz(stand.Open(Settings), longestRad);
        bool isConfirmed = rateHz / given.StepRateHz is > SlowestKeptRateShare and < FastestKeptRateShare;
        if (isConfirmed)
            Progress.Values[RateKey] = new Found(given.StepRateHz, $"as given, and measured as {rateHz:F0} Hz");
        else
            Note(RateKey, rateHz, "measured");
    }

    private void MeasureRingDown(Bench bench)
    {
        // The procedure looks only so far, by the time that it is told to expect.
        const double LongestLookS = 300;
        FlightSettings settings = bench.Settings;
        double ringDownS = Carry(bench, SensorProcedures.RingDown)["ring_down"].Value;
        while (ringDownS > Math.Max(ShortestSettleS, settings.Stage.SettleS))
        {
            if (ringDownS > LongestLookS)
                throw new DeviceException($"The sensor is not calm {ringDownS:F0} s after a move. Check its mounting.");
            settings = settings with { Stage = settings.Stage with { SettleS = SettleOverRingDown * ringDownS } };
            ringDownS = Carry(stand.Open(settings), SensorProcedures.RingDown)["ring_down"].Value;
        }

        Note(
            SettleKey,
            Math.Max(ShortestSettleS, SettleOverRingDown * ringDownS),
            $"three times the measured ring-down of {ringDownS:F1} s, and at least {ShortestSettleS} s"
        );
    }

    private void MeasureFlips(Bench bench)
    {
        ProcedureResult flips = Carry(bench, StageProcedures.Flip);
        StageSettings stage = bench.Settings.Stage;
        double worstRad = flips["worst_error"].Value;
        if (ToleranceOverWorstError * worstRad > stage.ToleranceRad)
            Note(ToleranceKey, ToleranceOverWorstError * worstRad, $"flips landed up to {worstRad:G2} rad off");

        double slowestS = flips["slowest_flip"].Value;
        if (stage.Hops is not null)
        {
            Note(RateKey, Math.PI / slowestS / stage.NominalStepRad, "the mean pace of the slowest of four flips");
            stage = Settings.Stage;
        }

        double travelS = FlightPlan.MoveTimeS(stage with { ApproachS = 0 }, Math.PI);
        Note(
            ApproachKey,
            Math.Max(0, (PlannedOverSlowest * slowestS) - travelS) + SpareApproachS,
            $"leaves room beyond the slowest of four flips, measured as {slowestS:F1} s"
        );
    }

    private void MeasureNoise(Bench bench)
    {
        bench.Wait(bench.Settings.Stage.SettleS);
        Require("accelerometer", Carry(bench, SensorProcedures.SampleRate).Measurements);
        AccelerationReading[][] axes = bench.Record(stand.Limits.NoiseS);
        var floor = new ProcedureResult("");
        SensorProcedures.JudgeNoise(bench, axes, floor);
        Measurement[] densities = [floor["density_y"], floor["density_z"]];
        Require("accelerometer", densities.Select(density => density with { Max = double.MaxValue }));
        Require("accelerometer", [floor["saturated"]]);

        // A short record gives the density only roughly.
        const double LimitOverMeasured = 3;
        double highest = densities.Max(density => density.Value);
        string origin = $"three times the noise measured at rest, {highest:G2} m/s²/√Hz";
        Note("hil.max_noise_mps2_per_rthz", LimitOverMeasured * highest, origin);

        FlightSettings settings = bench.Settings;
        NoiseModel[] models = settings.Noise is { } given
            ? [given, settings.NoiseOf(1)!]
            : [WhiteNoise("noise", axes[0]), WhiteNoise("noise_z", axes[1])];
        if (settings.Sequence.Pattern != PatternKind.Custom)
            ChooseTiming(settings, models);
    }

    /// <summary>
    /// A model is a floor that the data can only raise. Slow terms that were fitted to minutes, and carried on down to
    /// the flip frequency, would often set it too high.
    /// </summary>
    private NoiseModel WhiteNoise(string section, AccelerationReading[] atRest)
    {
        double density = Rounded(SensorProcedures.Density(atRest, WhiteTauS));
        if (!SensorIsSimulated)
        {
            string origin = $"measured in {stand.Limits.NoiseS} s at rest";
            NoiseKeys[$"{section}.density_mps2_per_rthz"] = new(density, origin);
            NoiseKeys[$"{section}.sides"] = new(Names.Of(SpectrumSides.One), "as in data sheets");
        }

        return new NoiseModel(density, SpectrumSides.One);
    }

    private void ChooseTiming(FlightSettings settings, NoiseModel[] models)
    {
        double reseatingMps2 = Progress[BearingSurvey.ReseatingKey] ?? settings.Bearing.ReseatingMps2;
        IEnumerable<NoiseModel> onStage = models.Select(model => model with { ReseatingMps2 = reseatingMps2 });
        Found masking = Timing.Masking(settings);
        Progress.Values["sequence.masking_s"] = masking;
        Progress.Values[PeriodKey] = Timing.Period(settings, (double)masking.Value, onStage);
    }
}
