using System.Text.Json.Nodes;
using GapFlight.Analysis.Reconstruction;
using GapFlight.Cli.Output;
using GapFlight.Ground;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;
using GapFlight.Web.Plots;

namespace GapFlight.Cli.Reconstruct;

/// <summary>The result of reconstruct, as text and as JSON.</summary>
/// <param name="originS">What must be added to the totals' times to give the record's own.</param>
internal sealed class SeriesSummary(Reconstruction series, SeriesHistory history, double originS, double? everyS)
    : ISummary
{
    private readonly ReconstructionTotals totals = series.Totals;

    private double FromS => Math.Round(totals.FromS + originS, digits: 6);

    private double ToS => Math.Round(totals.ToS + originS, digits: 6);

    public IEnumerable<string> Warnings() => series.Warnings;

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
        writer.WriteWrapped(
            RowShare.Text(
                totals.Samples - totals.Bridged - totals.Empty,
                totals.Samples,
                (totals.Bridged, "were taken in motion or are unusable, and are bridged"),
                (totals.Empty, "lie too far from a flip")
            )
        );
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
