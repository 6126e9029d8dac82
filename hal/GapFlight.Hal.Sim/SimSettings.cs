using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Science;

namespace GapFlight.Hal.Sim;

/// <summary>Everything that defines a simulated rig.</summary>
internal sealed record SimSettings
{
    public long Seed { get; init; } = 1;

    public SimStageSettings Stage { get; init; } = new();

    public SimEncoderSettings Encoder { get; init; } = new();

    public SimAccelerometerSettings Accelerometer { get; init; } = new();

    public SimThermalSettings Thermal { get; init; } = new();

    public SimSignalSettings Signal { get; init; } = new();

    public SimFaultSettings Fault { get; init; } = new();

    public double StepRateHz { get; init; } = 2000;

    public double RangeMps2 { get; init; } = 1.8e-4;

    public NoiseModel Noise { get; init; } = NoiseModel.Paper;

    public NoiseModel? NoiseZ { get; init; }

    public TimeSeries? SignalTable { get; init; }

    public TimeSeries? NoiseRecording { get; init; }
}

internal sealed record SimStageSettings
{
    [Range(1e-8, 1e-2), Description("True mean step at full amplitude.")]
    public double StepRad { get; init; } = 50e-6;

    [Range(-1.0, 1.0), Description("How much longer a forward step is than a backward one, as a share of the mean.")]
    public double DirectionDifference { get; init; } = 0.2;

    [Range(0.0, 0.5), Description("Scatter of single steps, as a share.")]
    public double Scatter { get; init; } = 0.05;

    [Range(0.0, 0.9), Description("Amplitude below which the stage does not move.")]
    public double DeadBand { get; init; } = 0.2;

    [Range(0.0, 1e-2), Description("Step just above the dead band. Some stages cannot make arbitrarily small ones.")]
    public double SmallestStepRad { get; init; }

    [Range(0.0, 0.5), Description("Change of the step with angle, as a share.")]
    public double AngleVariation { get; init; } = 0.08;

    [Range(0.0, 0.5), Description("Change of the step over time, as a share.")]
    public double TimeVariation { get; init; } = 0.04;

    [Range(1.0, 1e9), Description("Period of that change.")]
    public double TimeVariationPeriodS { get; init; } = 20_000;

    [Range(-7.0, 7.0), Description("Where the stage stands at power-on.")]
    public double InitialAngleRad { get; init; }

    [Range(-7.0, 0.0), Description("Where the cables stop the stage going backward.")]
    public double CableMinRad { get; init; } = -0.5;

    [Range(0.0, 7.0), Description("Where the cables stop the stage going forward.")]
    public double CableMaxRad { get; init; } = 3.65;

    [Description("Whether the launch lock is closed at power-on.")]
    public bool InitiallyLocked { get; init; } = true;

    [Range(0.0, 600.0), Description("Time the lock takes to open or close.")]
    public double LockTravelS { get; init; } = 0.2;
}

internal sealed record SimEncoderSettings
{
    [Range(8, 36), Description("Resolution of one turn.")]
    public int Bits { get; init; } = 26;

    [Range(0.0, 1e-2), Description("Rms noise of one reading.")]
    public double NoiseRad { get; init; } = 1e-7;

    [Range(-7.0, 7.0), Description("What the encoder reads at a true angle of zero.")]
    public double OffsetRad { get; init; } = -2.01e-4;

    [Range(-1e-2, 1e-2), Description("Error of an off-centre ring: this much times the cosine of the angle.")]
    public double EccentricityRad { get; init; }
}

internal enum NoiseSource
{
    Model,
    Recording,
    None,
}

internal sealed record SimAccelerometerSettings
{
    [Range(1.0, 10_000.0), Description("Readings a second on each axis. Emulated chips resample these.")]
    public double RateHz { get; init; } = 10;

    [Range(8, 52), Description("Resolution over the whole range.")]
    public int Bits { get; init; } = 24;

    [Range(-100.0, 100.0), Description("Bias of the x axis at time zero.")]
    public double BiasXMps2 { get; init; } = 0.6e-5;

    [Range(-100.0, 100.0), Description("Bias of the y axis at time zero.")]
    public double BiasYMps2 { get; init; } = 1.1e-5;

    [Range(-100.0, 100.0), Description("Bias of the z axis at time zero.")]
    public double BiasZMps2 { get; init; } = -0.9e-5;

    [Range(-1.0, 1.0), Description("Steady drift of each bias.")]
    public double BiasDriftMps3 { get; init; } = 1e-12;

    [Range(0.0, 10.0), Description("Amplitude of a slow swing of each bias.")]
    public double BiasWanderMps2 { get; init; } = 2e-8;

    [Range(1.0, 1e9), Description("Period of that swing.")]
    public double BiasWanderPeriodS { get; init; } = 130_000;

    [Range(-1.0, 1.0), Description("Change of each bias with temperature.")]
    public double BiasMps2PerK { get; init; } = 1e-9;

    [Range(-0.5, 0.5), Description("Scale error of the y axis.")]
    public double ScaleErrorY { get; init; } = 2.1e-5;

    [Range(-0.5, 0.5), Description("Scale error of the z axis.")]
    public double ScaleErrorZ { get; init; } = -1.4e-5;

    [Range(-1e6, 1e6), Description("Quadratic term of each axis.")]
    public double QuadraticPerMps2 { get; init; } = 10;

    [Range(0.0, 100.0), Description("Shaking while the stage steps.")]
    public double ShakeMps2 { get; init; } = 2e-5;

    [Range(0.01, 1000.0), Description("Frequency of the shaking.")]
    public double ShakeHz { get; init; } = 1.7;

    [Range(1e-3, 1000.0), Description("Time in which the shaking then falls by a factor e.")]
    public double RingDownS { get; init; } = 0.2;

    [Description("Where the noise comes from: the `[noise]` model, a recording, or nowhere.")]
    public NoiseSource Noise { get; init; } = NoiseSource.Model;

    [Description("The recording: a table of `t_s,m_y,m_z`. Past its end it is played backward, and so on.")]
    public string NoiseFile { get; init; } = "";
}

internal sealed record SimThermalSettings
{
    [Range(-100.0, 150.0), Description("Mean temperature of the surroundings.")]
    public double AmbientC { get; init; } = 20;

    [Range(0.0, 100.0), Description("Amplitude of their swing.")]
    public double SwingK { get; init; } = 0.5;

    [Range(1.0, 1e9), Description("Period of their swing.")]
    public double SwingPeriodS { get; init; } = 86_400;

    [Range(0.0, 1.0), Description("Warming by one step at full amplitude.")]
    public double HeatingKPerStep { get; init; } = 8e-9;

    [Range(0.1, 1e6), Description("Time in which that warmth falls by a factor e.")]
    public double CoolingS { get; init; } = 600;

    [Range(0.0, 10.0), Description("Rms noise of one thermometer reading.")]
    public double NoiseK { get; init; } = 1e-4;
}

internal enum SignalKind
{
    Constant,
    Ramp,
    Sinusoid,
    Table,
}

internal sealed record SimSignalSettings
{
    [Description("The true acceleration. A ramp and a sinusoid add to the constant; a table replaces it.")]
    public SignalKind Kind { get; init; } = SignalKind.Constant;

    [Range(-100.0, 100.0), Description("Constant along X, the axis of rotation.")]
    public double XMps2 { get; init; }

    [Range(-100.0, 100.0), Description("Constant along Y.")]
    public double YMps2 { get; init; } = 1e-7;

    [Range(-100.0, 100.0), Description("Constant along Z.")]
    public double ZMps2 { get; init; } = -4e-8;

    [Range(-1.0, 1.0), Description("Ramp along Y.")]
    public double SlopeYMps3 { get; init; } = 1e-13;

    [Range(-1.0, 1.0), Description("Ramp along Z.")]
    public double SlopeZMps3 { get; init; }

    [Range(-100.0, 100.0), Description("Sine amplitude along Y.")]
    public double AmplitudeYMps2 { get; init; } = 1e-10;

    [Range(-100.0, 100.0), Description("Sine amplitude along Z.")]
    public double AmplitudeZMps2 { get; init; }

    [Range(1e-3, 1e10), Description("Period of the sine.")]
    public double PeriodS { get; init; } = 86_400;

    [Description("The table: `t_s,a_y,a_z`, joined by straight lines and held past its ends.")]
    public string File { get; init; } = "";
}

internal sealed record SimFaultSettings
{
    [Description("One fault to inject.")]
    public RigFault Kind { get; init; } = RigFault.None;

    [Range(-1e3, 1e9), Description("When it begins.")]
    public double StartS { get; init; }

    [Range(0.0, 1e9), Description("How long it lasts.")]
    public double DurationS { get; init; } = 1e9;

    [Range(-100.0, 100.0), Description("Its size, where it has one: radians for a slip or jump, m/s² for a spike or bias step.")]
    public double Size { get; init; } = 0.005;
}
