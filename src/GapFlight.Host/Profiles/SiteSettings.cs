using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;
using GapFlight.Recordings.Text;

namespace GapFlight.Host.Profiles;

internal sealed record SiteSettings
{
    public const double StandardGravityMps2 = 9.80665;

    [Description(
        "The local g, by which an acceleration across an upright axis is a tilt. 0 for a rig in free fall, whose "
            + "summaries give the velocity change. Default: 9.80665, except on a `sim` rig."
    )]
    [Range(0, 30.0)]
    [ChangesSamples(false)]
    public double GravityMps2 { get; init; }
}

internal sealed record SimClockSettings
{
    [Description("The date of run time zero on a virtual clock, such as `2026-03-01T00:00:00Z`. Empty: no dates.")]
    [ChangesSamples(true)]
    public string StartUtc { get; init; } = "";

    /// <summary>Null if there is no date, or it cannot be read.</summary>
    internal double? StartUnixS => Cells.TryInstant(StartUtc, out decimal unixS) && unixS >= 0 ? (double)unixS : null;
}
