using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Science;

namespace GapFlight.Flight;

/// <summary>What the flight program is told about its rig and its task. Each part is a section of the profile.</summary>
internal sealed record FlightSettings
{
    public LoopSettings Loop { get; init; } = new();

    public SequenceSettings Sequence { get; init; } = new();

    public StageSettings Stage { get; init; } = new();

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
}

internal sealed record LoopSettings
{
    [Range(5.0, 5000.0), Description("Ticks of the control loop a second.")]
    public double TickHz { get; init; } = 20;

    [Range(0.05, 3600.0), Description("Time between housekeeping reports.")]
    public double HousekeepingS { get; init; } = 1;

    [Range(0.05, 86_400.0), Description("Time between the housekeeping reports that the run file keeps.")]
    public double StoredHousekeepingS { get; init; } = 10;
}

internal enum PatternKind
{
    DriftRejecting,
    Square,
    Custom,
}

internal enum MaskKind
{
    Planned,
    Motion,
}

internal enum Startup
{
    Measure,
    Standby,
    Locked,
}

internal sealed record SequenceSettings
{
    public const double ShortestPeriodS = 1,
        LongestPeriodS = 86_400;

    [Description("The order of the dwells.")]
    public PatternKind Pattern { get; init; } = PatternKind.DriftRejecting;

    [Range(ShortestPeriodS, LongestPeriodS), Description("The modulation period.")]
    public double PeriodS { get; init; } = 600;

    [Range(0.0, LongestPeriodS), Description("Time for all the flips of a period together. A custom pattern masks what its dwells leave.")]
    public double MaskingS { get; init; } = 200;

    [Description(
        "What to mask: each flip's whole planned time, or only the real motion, ring-down and filter span. Both mask a late flip."
    )]
    public MaskKind Mask { get; init; } = MaskKind.Planned;

    [Description("The angles of a custom pattern.")]
    public double[] DwellAnglesDeg { get; init; } = [];

    [Description("The durations of a custom pattern.")]
    public double[] DwellDurationsS { get; init; } = [];

    [Description("How far to go without a command: measure, unlock and wait in standby, or leave the lock as it is.")]
    public Startup Startup { get; init; } = Startup.Measure;

    public Pattern BuildPattern() =>
        Pattern switch
        {
            PatternKind.DriftRejecting => Science.Pattern.DriftRejecting(PeriodS, MaskingS),
            PatternKind.Square => Science.Pattern.SquareWave(PeriodS, MaskingS),
            _ => Science.Pattern.FromDwells(PeriodS, [.. DwellAnglesDeg.Select(double.DegreesToRadians)], DwellDurationsS),
        };
}

internal sealed record StageSettings
{
    public const double TightestToleranceRad = 1e-7,
        LoosestToleranceRad = 1e-2,
        LongestSettleS = 3600;

    /// <summary>How far inside the cable limits every target must lie.</summary>
    public const double CableMarginRad = 0.15;

    [Range(1e-8, 1e-2), Description("The smallest mean step to expect at full amplitude, for planning. The servo learns the real one.")]
    public double NominalStepRad { get; init; } = 42e-6;

    [Range(1.0, 50_000.0), Description("Steps a second during a burst.")]
    public double StepRateHz { get; init; } = 2000;

    [Range(0.01, 1.0), Description("The lowest amplitude that the drive offers. 1 for a drive with a fixed amplitude.")]
    public double MinAmplitude { get; init; } = 0.02;

    [Range(TightestToleranceRad, LoosestToleranceRad), Description("How near its target the stage must land.")]
    public double ToleranceRad { get; init; } = 1e-5;

    [Range(0.0, LongestSettleS), Description("Ring-down to wait out after the last step.")]
    public double SettleS { get; init; } = 3;

    [Range(0.0, 600.0), Description("Time to plan for the fine approach at the end of a turn.")]
    public double ApproachS { get; init; } = 1;

    [Range(0.01, 10.0), Description("The longest burst, and so the longest that the stage can turn after a crash.")]
    public double MaxBurstS { get; init; } = 2;

    [Range(-6.0, -CableMarginRad), Description("The lowest angle that the cables allow.")]
    public double CableMinRad { get; init; } = -0.5;

    [Range(CableMarginRad, 6.2), Description("The highest angle that the cables allow, less than a turn from the lowest.")]
    public double CableMaxRad { get; init; } = 3.65;

    [Range(0.1, 600.0), Description("Time that the launch lock may take.")]
    public double LockTimeoutS { get; init; } = 5;

    public double NominalSpeedRadPerS() => NominalStepRad * StepRateHz;

    public bool CanReach(double angleRad) => angleRad >= CableMinRad + CableMarginRad && angleRad <= CableMaxRad - CableMarginRad;
}

internal sealed record AccelerometerSettings
{
    [Range(0.01, 1000.0), Description("Samples a second after decimation.")]
    public double SampleRateHz { get; init; } = 1;

    [Range(1e-9, 1000.0), Description("The sensor's range. A reading this large counts as saturated.")]
    public double RangeMps2 { get; init; } = 1.8e-4;
}

internal sealed record CalibrationSettings
{
    [Range(-0.5, 0.5), Description("Known scale error of the y axis. Readings are divided by one plus this.")]
    public double ScaleErrorY { get; init; }

    [Range(-0.5, 0.5), Description("The same for the z axis.")]
    public double ScaleErrorZ { get; init; }

    [Range(-7.0, 7.0), Description("What the encoder reads at a true angle of zero.")]
    public double EncoderOffsetRad { get; init; }
}

internal sealed record DemodulationSettings
{
    [Description("What signal and bias may do within a period.")]
    public BiasModel Model { get; init; } = BiasModel.Affine;

    [Description("How the samples are weighted. GLS needs a `[noise]` section.")]
    public FitMethod Method { get; init; } = FitMethod.Ls;

    [Description("Whether to drop spikes and flag bias steps.")]
    public bool FindGlitches { get; init; } = true;
}

internal sealed record HealthSettings
{
    [Range(-273.0, 500.0), Description("The coldest that the sensor may be.")]
    public double MinTemperatureC { get; init; } = -20;

    [Range(-273.0, 500.0), Description("The hottest that the sensor may be.")]
    public double MaxTemperatureC { get; init; } = 60;

    [
        Range(0, 100_000),
        Description("This many equal readings in a row on both axes mean a stuck converter. 0 for a sensor quieter than its last bit.")
    ]
    public int StuckReadings { get; init; } = 12;

    [
        Range(0.0, 3600.0),
        Description("An angle unchanged for this long means a frozen encoder. 0 for an encoder quieter than its last bit.")
    ]
    public double FrozenEncoderS { get; init; } = 3;

    [Range(1e-7, 0.02), Description("Motion during a dwell that counts as a slip. Keep it well above the encoder's noise and last bit.")]
    public double SlipRad { get; init; } = 3e-5;

    [Range(0, 20), Description("How often in a row to leave safe mode without a command.")]
    public int MaxRecoveries { get; init; } = 5;
}
