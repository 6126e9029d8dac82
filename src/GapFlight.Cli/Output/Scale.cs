using System.Text.Json.Nodes;
using GapFlight.Science;
using GapFlight.Web.Plots;

namespace GapFlight.Cli.Output;

/// <summary>How a summary shows accelerations. Under gravity they are tilts, and add up to no velocity.</summary>
/// <param name="GravityMps2">Zero in free fall, or if it is not known.</param>
/// <param name="AsTilt">Whether everything is to be shown as tilt.</param>
internal sealed record Scale(double GravityMps2 = 0, bool AsTilt = false)
{
    // Up to here an acceleration over g is its tilt to 0.05 %. More means that the axis is not upright.
    private const double LargestTiltRad = 0.05;

    public bool IsOnGround => GravityMps2 > 0;

    public AccelerationUnit Unit => AsTilt ? Tilt : AccelerationUnit.Si;

    /// <summary>Null unless tables are to get columns of tilt.</summary>
    public double? TiltGravityMps2 => AsTilt ? GravityMps2 : null;

    private AccelerationUnit Tilt => AccelerationUnit.Tilt(GravityMps2);

    /// <summary>The mean, and under it the tilt if it is one.</summary>
    public void WriteMean(TextWriter writer, string label, Func<int, Estimate> mean)
    {
        MeanSummary.Row(writer, label, axis => Unit.Text(mean(axis)));
        if (!AsTilt && IsSmall(mean))
            MeanSummary.Row(writer, "tilt", axis => Tilt.Text(mean(axis)));
        else if (AsTilt && !IsSmall(mean))
            writer.WriteWrapped("That is the acceleration over g, which is the tilt only for an axis near upright.");
    }

    public void AddTilt(JsonObject json, Func<int, Estimate> mean)
    {
        if (!IsOnGround)
            return;
        json["gravity_mps2"] = GravityMps2;
        json.AddAxes("tilt_rad", axis => mean(axis).Value / GravityMps2);
        json.AddAxes("tilt_sigma_rad", axis => mean(axis).Sigma / GravityMps2);
    }

    private bool IsSmall(Func<int, Estimate> mean) =>
        double.MaxNumber(Math.Abs(mean(0).Value), Math.Abs(mean(1).Value)) < LargestTiltRad * GravityMps2;
}
