using System.Text.Json.Nodes;
using GapFlight.Analysis.Reconstruction;
using GapFlight.Cli.Output;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;
using GapFlight.Web.Plots;
using GapFlight.Web.Summaries;

namespace GapFlight.Cli.Reconstruct;

/// <summary>The result of reconstruct, as text and as JSON.</summary>
/// <param name="originS">What must be added to the totals' times to give the record's own.</param>
internal sealed class SeriesSummary(ReconstructionTotals totals, SeriesHistory history, double originS, double? everyS)
    : ISummary
{
    private double FromS => Math.Round(totals.FromS + originS, digits: 6);

    private double ToS => Math.Round(totals.ToS + originS, digits: 6);

    private double UncoveredS => totals.ToS - totals.FromS - totals.CoveredS;

    public IEnumerable<string> Warnings()
    {
        if (UncoveredS > totals.ResolutionS)
        {
            yield return $"{Durations.Format(UncoveredS)} of the record is left empty, and the velocity change leaves "
                + "it out. There the samples are missing or unusable for too long, or no flip tells signal from bias.";
        }

        if (totals.Saturated > 0)
        {
            yield return $"{totals.Saturated} sample(s) at the sensor's range were left out. "
                + "If the acceleration itself drove them there, the series misses its peaks.";
        }

        if (totals.Askew > 0)
            yield return $"{totals.Askew} sample(s) far from 0 and 180 degrees were left out, as they need both axes.";
        if (double.IsNaN(totals.Axes[0].VelocityMps + totals.Axes[1].VelocityMps))
        {
            yield return "With one axis a pointing error cannot be corrected: "
                + "sin(angle) times the other component stays in the result.";
        }

        for (int axis = 0; axis < 2; axis++)
        {
            if (totals.Axes[axis].UnresolvedS > 0)
            {
                yield return $"For {Durations.Format(totals.Axes[axis].UnresolvedS)}, {"YZ"[axis]} holds more fast "
                    + "scatter than the sensor's noise explains. The series does not follow it, and sigma includes it.";
            }
        }
    }

    public void Write(TextWriter writer)
    {
        writer.WriteWrapped(
            $"From {FromS} s to {ToS} s: {totals.Samples} sample(s), "
                + $"{totals.Bridged} bridged, {totals.Empty} left empty"
        );
        MeanSummary.Row(writer, "", axis => axis == 0 ? "Y" : "Z");
        MeanSummary.Row(writer, "mean", axis => Figures.Of(totals.Mean(axis)));
        MeanSummary.Row(writer, "velocity change", axis => Figures.Of(totals.VelocityChange(axis), "m/s"));
        writer.WriteWrapped($"The velocity change covers the {Durations.Format(totals.CoveredS)} with values.");
        if (totals.Spikes + totals.BiasSteps + totals.Restarts > 0)
        {
            writer.WriteWrapped(
                $"{totals.Spikes} spike(s) were dropped. The bias starts anew at {totals.BiasSteps} step(s) "
                    + $"and {totals.Restarts} restart(s)."
            );
        }

        if (everyS is not null)
            writer.WriteWrapped($"Each row is the mean over {everyS} s, with the sigma of that mean.");
        else if (totals.ResolutionS > totals.StepS)
            writer.WriteWrapped($"The series is estimated every {totals.ResolutionS:G3} s, and interpolated between.");
    }

    public string Page(string input)
    {
        using var figures = new StringWriter();
        Write(figures);
        foreach (string warning in Warnings())
            figures.WriteLine($"warning: {warning}");
        return SeriesPage.Of(history, input, figures.ToString());
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["from_s"] = FromS,
            ["to_s"] = ToS,
            ["used_time_s"] = totals.CoveredS,
            ["resolution_s"] = totals.ResolutionS,
            ["every_s"] = everyS,
            ["samples"] = totals.Samples,
            ["samples_bridged"] = totals.Bridged,
            ["samples_empty"] = totals.Empty,
            ["spikes"] = totals.Spikes,
            ["bias_steps"] = totals.BiasSteps,
            ["restarts"] = totals.Restarts,
        };
        json.AddAxes("mean", axis => totals.Mean(axis).Value);
        json.AddAxes("sigma", axis => totals.Mean(axis).Sigma);
        json.AddAxes("velocity_change", axis => totals.VelocityChange(axis).Value);
        json.AddAxes("velocity_sigma", axis => totals.VelocityChange(axis).Sigma);
        return json;
    }
}
