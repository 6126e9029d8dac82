using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;

namespace GapFlight.Hil.Acceptance;

/// <summary>The limits that do not follow from the rest of the profile.</summary>
internal sealed record HilSettings
{
    /// <summary>A wobble of 1 mrad from peak to peak, the most that a rotator's data sheet was found to give.</summary>
    public const double BenchWobbleMps2 = 1e-2;

    [
        Range(1e-15, 100.0),
        Description(
            "The highest one-sided noise density to accept. With a `[noise]` model, twice that model if it is lower."
        )
    ]
    [ChangesSamples(false)]
    public double MaxNoiseMps2PerRthz { get; init; } = 1e-3;

    [Range(20.0, 86_400.0), Description("How long to record for the noise floor.")]
    [ChangesSamples(false)]
    public double NoiseS { get; init; } = 120;

    [Range(5.0, 3600.0), Description("Each dwell of `bias_rejection`, and of commissioning's landings.")]
    [ChangesSamples(false)]
    public double DwellS { get; init; } = 30;

    [Range(0.0, 10.0), Description("What the bearing may add to `bias_rejection`. 0.01 on a rig with drivers.")]
    [ChangesSamples(false)]
    public double MaxWobbleMps2 { get; init; }

    [Range(0.01, 10.0), Description("How long the stage may go on after a stop. An Elliptec may end its move.")]
    [ChangesSamples(false)]
    public double MaxStopS { get; init; } = 0.25;
}
