using System.Text.Json.Nodes;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Output;

/// <summary>The velocity change over the time that was measured, and over the whole span.</summary>
internal static class VelocitySummary
{
    public static void Write(
        TextWriter writer,
        Func<int, Estimate> measured,
        double measuredS,
        Func<int, Estimate> whole,
        double holesS
    )
    {
        MeanSummary.Row(writer, "velocity change", axis => Figures.Of(measured(axis), "m/s"));
        string text = $"The velocity change covers the {Durations.Format(measuredS)} used.";
        if (holesS > 0 && double.IsNaN(double.MaxNumber(whole(0).Value, whole(1).Value)))
        {
            text += $" One row cannot bridge the {Durations.Format(holesS)} of holes. Shorter ones can.";
        }
        else if (holesS > 0)
        {
            MeanSummary.Row(writer, "over whole span", axis => Figures.Of(whole(axis), "m/s"));
            text += $" The whole span adds {Durations.Format(holesS)} of holes, which are bridged.";
        }

        writer.WriteWrapped(text);
    }

    public static void AddSpan(JsonObject json, Func<int, Estimate> whole, double spanS)
    {
        json["span_s"] = spanS;
        json.AddAxes("span_velocity_change", axis => whole(axis).Value);
        json.AddAxes("span_velocity_sigma", axis => whole(axis).Sigma);
    }
}
