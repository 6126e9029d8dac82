using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace GapFlight.Hal.Sim.Settings;

internal sealed record SimStageSettings
{
    [Range(1e-8, 1e-2), Description("True mean step at full amplitude.")]
    [ChangesSamples(false)]
    public double StepRad { get; init; } = 50e-6;

    [Description("Whether its positive steps turn it from z towards y.")]
    [ChangesSamples(false)]
    public bool Reversed { get; init; }

    [Range(-1.0, 1.0), Description("How much longer a forward step is than a backward one, as a share of the mean.")]
    [ChangesSamples(false)]
    public double DirectionDifference { get; init; } = 0.2;

    [Range(0.0, 0.5), Description("Scatter of single steps, as a share.")]
    [ChangesSamples(false)]
    public double Scatter { get; init; } = 0.05;

    [Range(0.0, 0.9), Description("Amplitude below which the stage does not move.")]
    [ChangesSamples(false)]
    public double DeadBand { get; init; } = 0.2;

    [Range(0.0, 1e-2), Description("Step just above the dead band. Some stages cannot make arbitrarily small ones.")]
    [ChangesSamples(false)]
    public double SmallestStepRad { get; init; }

    [Range(0.0, 0.5), Description("Change of the step with angle, as a share.")]
    [ChangesSamples(false)]
    public double AngleVariation { get; init; } = 0.08;

    [Range(0.0, 0.5), Description("Change of the step over time, as a share.")]
    [ChangesSamples(false)]
    public double TimeVariation { get; init; } = 0.04;

    [Range(1.0, 1e9), Description("Period of that change.")]
    [ChangesSamples(false)]
    public double TimeVariationPeriodS { get; init; } = 20_000;

    [
        Range(0.0, 0.01),
        Description("The rms tilt about each axis with which it lands. Tilts act through `sim.signal.x_mps2`.")
    ]
    [ChangesSamples(false)]
    public double ReseatingRad { get; init; }

    [Range(0.0, 0.01), Description("The false tilt that its wobble leaves after flips. Its harmonics fall as 1/k².")]
    [ChangesSamples(false)]
    public double WobbleRad { get; init; }

    [Range(0.0, 0.01), Description("A tilt whose sign is the direction of arrival, and which turns with the rotor.")]
    [ChangesSamples(false)]
    public double RotorHysteresisRad { get; init; }

    [Range(0.0, 0.01), Description("The same for a tilt that stays with the base.")]
    [ChangesSamples(false)]
    public double BaseHysteresisRad { get; init; }

    [Range(-7.0, 7.0), Description("Where the stage stands at power-on.")]
    [ChangesSamples(false)]
    public double InitialAngleRad { get; init; }

    [Range(-7.0, 0.0), Description("Where the cables stop the stage going backward.")]
    [ChangesSamples(false)]
    public double CableMinRad { get; init; } = -0.5;

    [Range(0.0, 7.0), Description("Where the cables stop the stage going forward.")]
    [ChangesSamples(false)]
    public double CableMaxRad { get; init; } = 3.65;

    [Description("Whether the launch lock is closed at power-on.")]
    [ChangesSamples(false)]
    public bool InitiallyLocked { get; init; } = true;

    [Range(0.0, 600.0), Description("Time the lock takes to open or close.")]
    [ChangesSamples(false)]
    public double LockTravelS { get; init; } = 0.2;
}
