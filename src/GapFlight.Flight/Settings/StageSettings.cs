using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;

namespace GapFlight.Flight.Settings;

internal sealed record StageSettings
{
    public const double TightestToleranceRad = 1e-7;
    public const double LoosestToleranceRad = 1e-2;
    public const double LongestSettleS = 3600;

    /// <summary>How far inside the cable limits every target must lie.</summary>
    public const double CableMarginRad = 0.15;

    /// <summary>This near a cable limit, a stage that is still closing on it is stopped.</summary>
    public const double CableGuardRad = 0.1;

    [
        Range(1e-8, 1e-2),
        Description("The smallest mean step to expect at full amplitude, for planning. The servo learns the real one.")
    ]
    [ChangesSamples(false)]
    public double NominalStepRad { get; init; } = 42e-6;

    [Range(1.0, 50_000.0), Description("Steps a second during a burst.")]
    [ChangesSamples(false)]
    public double StepRateHz { get; init; } = 2000;

    [Range(0.01, 1.0), Description("The lowest amplitude that the drive offers. 1 for a drive with a fixed amplitude.")]
    [ChangesSamples(false)]
    public double MinAmplitude { get; init; } = 0.02;

    [Range(TightestToleranceRad, LoosestToleranceRad), Description("How near its target the stage must land.")]
    [ChangesSamples(false)]
    public double ToleranceRad { get; init; } = 1e-5;

    [
        Range(0.0, 0.3),
        Description("Above 0, the stage arrives everywhere going forward, from at least this far below its target.")
    ]
    [ChangesSamples(true)]
    public double OvershootRad { get; init; }

    [Range(0.0, LongestSettleS), Description("Ring-down to wait out after the last step.")]
    [ChangesSamples(false)]
    public double SettleS { get; init; } = 3;

    [Range(0.0, 600.0), Description("Time to plan for the fine approach at the end of a turn.")]
    [ChangesSamples(false)]
    public double ApproachS { get; init; } = 1;

    [Range(0.01, 10.0), Description("The longest burst, and so the longest that the stage can turn after a crash.")]
    [ChangesSamples(false)]
    public double MaxBurstS { get; init; } = 2;

    [Range(-6.0, -CableMarginRad), Description("The lowest angle that the cables allow.")]
    [ChangesSamples(false)]
    public double CableMinRad { get; init; } = -0.5;

    [
        Range(CableMarginRad, 6.2),
        Description("The highest angle that the cables allow, less than a turn from the lowest.")
    ]
    [ChangesSamples(false)]
    public double CableMaxRad { get; init; } = 3.65;

    [Range(0.1, 600.0), Description("Time that the launch lock may take.")]
    [ChangesSamples(false)]
    public double LockTimeoutS { get; init; } = 5;

    [Range(0.0, 1e12), Description("The whole turns of travel that the stage is rated to last. 0: not known.")]
    [ChangesSamples(false)]
    public double RatedTurns { get; init; }

    /// <summary>From the drive, and no key. Null for a drive that steps.</summary>
    internal Hops? Hops { get; init; }

    /// <summary>From the drive, and no key: how long it takes to power up, at first or after a trip.</summary>
    internal double WakeS { get; init; }

    public double NominalSpeedRadPerS() => NominalStepRad * StepRateHz;

    /// <summary>The way to plan for. Turns share the masking equally, so each has room for an overshoot.</summary>
    public double TravelRad(double turnRad) => Math.Abs(turnRad) + (2 * OvershootRad);

    public double LowestTargetRad() => CableMinRad + CableMarginRad;

    public double HighestTargetRad() => CableMaxRad - CableMarginRad;

    public bool CanReach(double angleRad) => angleRad >= LowestTargetRad() && angleRad <= HighestTargetRad();

    /// <summary>The distance to the nearer cable limit.</summary>
    public double RoomRad(double angleRad) => Math.Min(angleRad - CableMinRad, CableMaxRad - angleRad);
}
