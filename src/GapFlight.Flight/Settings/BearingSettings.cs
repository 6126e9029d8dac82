using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;

namespace GapFlight.Flight.Settings;

internal sealed record BearingSettings
{
    [Range(0.0, 10.0), Description("The rms offset that each landing leaves in a reading. It adds to `[noise]`.")]
    [ChangesSamples(true)]
    public double ReseatingMps2 { get; init; }

    [
        Range(0.0, 10.0),
        Description("An offset whose sign is the direction of arrival, and which turns with the rotor. 0: not known.")
    ]
    [ChangesSamples(false)]
    public double RotorHysteresisMps2 { get; init; }

    [Range(0.0, 10.0), Description("The same for an offset that stays with the base.")]
    [ChangesSamples(false)]
    public double BaseHysteresisMps2 { get; init; }

    [Range(0.0, 0.1), Description("The wobble from peak to peak, as a data sheet gives it. 0: not known.")]
    [ChangesSamples(false)]
    public double WobblePeakToPeakRad { get; init; }
}
