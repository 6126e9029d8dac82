using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;

namespace GapFlight.Hil.Acceptance;

/// <summary>The limits that do not follow from the rest of the profile.</summary>
internal sealed record HilSettings
{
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

    [Range(5.0, 3600.0), Description("Each of the five dwells of the bias rejection procedure.")]
    [ChangesSamples(false)]
    public double DwellS { get; init; } = 30;

    [Range(0.01, 10.0), Description("How long the stage may go on after a stop. An Elliptec may end its move.")]
    [ChangesSamples(false)]
    public double MaxStopS { get; init; } = 0.25;
}
