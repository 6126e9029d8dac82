using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Planning;

namespace GapFlight.Flight.Settings;

/// <summary>
/// What the flight program is told about its rig and its task. Each part is a section of the profile.
/// </summary>
internal sealed record FlightSettings
{
    private const int PredictedSamples = 2000;

    public LoopSettings Loop { get; init; } = new();

    public SequenceSettings Sequence { get; init; } = new();

    public StageSettings Stage { get; init; } = new();

    public BearingSettings Bearing { get; init; } = new();

    public AccelerometerSettings Accelerometer { get; init; } = new();

    public CalibrationSettings Calibration { get; init; } = new();

    public DemodulationSettings Demodulation { get; init; } = new();

    public HealthSettings Health { get; init; } = new();

    public NoiseModel? Noise { get; init; }

    public NoiseModel? NoiseZ { get; init; }

    public DemodulatorSettings DemodulatorFor(PeriodGrid grid) =>
        new()
        {
            PeriodS = grid.PeriodS,
            StartS = grid.StartS,
            FirstIndex = grid.FirstIndex,
            StepS = 1 / Accelerometer.SampleRateHz,
            Model = Demodulation.Model,
            Method = Demodulation.Method,
            FindGlitches = Demodulation.FindGlitches,
            Noise = Noise,
            NoiseZ = NoiseZ,
        };

    /// <summary>The same for a grid that the stage has followed, so that the pattern is known.</summary>
    public DemodulatorSettings DemodulatorAsFlown(PeriodGrid grid) =>
        DemodulatorFor(grid) with
        {
            DwellsAtBothEnds = Sequence.Pattern is PatternKind.DriftRejecting or PatternKind.Carousel,
        };

    public NoiseModel? NoiseOf(int axis) => axis == 0 ? Noise : NoiseZ ?? Noise;

    /// <summary>
    /// What these settings should give on one axis, on a grid coarse enough to be quick. Null without a noise model.
    /// </summary>
    public Prediction? Predict(int axis)
    {
        double rateHz = Math.Min(Accelerometer.SampleRateHz, PredictedSamples / Sequence.PeriodS);
        return NoiseOf(axis) is { } noise
            ? new Prediction(Sequence.BuildPattern(), noise, rateHz, Demodulation.Model, Demodulation.Method)
            : null;
    }

    /// <summary>An empty mean that counts the correlations which the noise model predicts.</summary>
    public RunningMean StartMean() => new(Predict(0)?.Correlations ?? []);
}
