using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace GapFlight.Flight.Settings;

internal sealed record CalibrationSettings
{
    [Range(-0.5, 0.5), Description("Known scale error of the y axis. Readings are divided by one plus this.")]
    public double ScaleErrorY { get; init; }

    [Range(-0.5, 0.5), Description("The same for the z axis.")]
    public double ScaleErrorZ { get; init; }

    [Range(-7.0, 7.0), Description("What the encoder reads at a true angle of zero.")]
    public double EncoderOffsetRad { get; init; }
}
