using System.Text.Json.Nodes;
using GapFlight.Analysis.Periods;
using GapFlight.Analysis.Reconstruction;
using GapFlight.Cli.Output;
using GapFlight.Ground;
using GapFlight.Ground.Sources;
using GapFlight.Science;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;
using GapFlight.Web.Plots;

namespace GapFlight.Cli.Reconstruct;

/// <summary>The result of reconstruct, as text and as JSON.</summary>
internal sealed class SeriesSummary(
    Reconstruction series,
    SeriesHistory history,
    Recording source,
    Scale scale,
    double? everyS
) : ISummary
{
    private readonly ReconstructionTotals totals = series.Totals;

    private double FromS => Math.Round(totals.FromS + source.OriginS, digits: 6);

    private double ToS => Math.Round(totals.ToS + source.OriginS, digits: 6);

    private double HolesS =>
        totals.ToS - totals.FromS - totals.CoveredS is var emptyS && emptyS > totals.ResolutionS ? emptyS : 0;

    /// <summary>A run's holes are its stops and outages, of which its verdict tells.</summary>
    public IEnumerable<string> Warnings() => source is StoredRun ? series.Doubts() : series.Warnings;

    public void Write(TextWriter writer)
    {
        writer.WriteWrapped(
            $"From {Time(totals.FromS, FromS)} to {Time(totals.ToS, ToS)}: {totals.Samples} sample(s), "
                + $"{totals.Bridged} bridged, {totals.Empty} left empty"
        );
        MeanSummary.Row(writer, "", axis => axis == 0 ? "Y" : "Z");
        scale.WriteMean(writer, "mean", totals.Mean);
        if (!scale.IsOnGround)
            VelocitySummary.Write(writer, totals.VelocityChange, totals.CoveredS, WholeSpan, HolesS);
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

    public Page Page(string input)
    {
        using var figures = new StringWriter();
        Write(figures);
        TimeAxis time = source.HasDates ? TimeAxis.Of(source.UnixS(totals.FromS) - totals.FromS) : TimeAxis.Durations;
        return SeriesPage.Of(history, new ChartView { Unit = scale.Unit, Time = time }, input, figures.ToString());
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
        VelocitySummary.AddSpan(json, WholeSpan, totals.CoveredS + HolesS);
        scale.AddTilt(json, totals.Mean);
        return json;
    }

    private string Time(double timeS, double ownS) => source.HasDates ? Utc.Text(source.UnixS(timeS)) : $"{ownS} s";

    private Estimate WholeSpan(int axis)
    {
        Piece[] pieces = [.. history.Pieces(axis, everyS ?? totals.StepS)];
        if (HolesS == 0 || pieces.Length < 2)
            return HolesS == 0 ? totals.VelocityChange(axis) : new Estimate(double.NaN, double.NaN);
        return new HoleBridge(pieces).Whole(totals.VelocityChange(axis), HolesS);
    }
}
