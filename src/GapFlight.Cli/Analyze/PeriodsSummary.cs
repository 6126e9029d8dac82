using System.Text.Json.Nodes;
using GapFlight.Analysis.Periods;
using GapFlight.Cli.Output;
using GapFlight.Ground;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Analyze;

/// <summary>The result of analyze, as text and as JSON.</summary>
/// <param name="systematics">Null for a table of periods, which has no samples to search.</param>
internal sealed class PeriodsSummary(LongMean mean, SystematicsAdvice? systematics) : ISummary
{
    private readonly PeriodStudy study = mean.Study;

    public IEnumerable<string> Warnings()
    {
        var tally = new PeriodTally();
        foreach (PeriodResult period in study.Periods)
            tally.Add(period with { Notes = PeriodNotes.None });
        return tally.Warnings().Concat(SystematicsSummary.Warnings(systematics)).Concat(mean.Warnings);
    }

    public void Write(TextWriter writer)
    {
        writer.WriteWrapped(
            $"From {study.Periods[0].StartS} s to {study.Periods[^1].EndS} s: "
                + $"{study.AnyMean.Used} period(s) used, {study.AnyMean.LeftOut} flagged and left out"
        );
        void Row(string label, Func<AxisStudy, int, string> text) =>
            MeanSummary.Row(writer, label, index => study.Axes[index] is { } axis ? text(axis, index) : "");
        MeanSummary.Row(writer, "", index => index == 0 ? "Y" : "Z");
        Row("mean", (axis, index) => Figures.Of(axis.Mean.Mean(index)));
        Row("velocity change", (axis, index) => Figures.Of(axis.Mean.VelocityChange(index), "m/s"));
        Row("scatter", (axis, _) =>
            $"{Figures.Of(axis.Scatter.RmsMps2, digits: 3)} ({axis.Scatter.OverSigma:G3} sigma)"
        );
        Row("autocorrelation", (axis, _) =>
            string.Join(' ', axis.Scatter.Autocorrelation.Take(4).Select(value => $"{value:F2}"))
        );
        writer.WriteWrapped(
            $"The velocity change covers the {Durations.Format(study.AnyMean.UsedTimeS)} used. "
                + $"Correlations are counted from the {(study.CorrelationsFromModel ? "noise model" : "data")}."
        );
        if (study.SinusoidHz is null)
            return;

        writer.WriteWrapped($"\nalpha cos(2 pi f t) + beta sin(2 pi f t) at f = {study.SinusoidHz:G6} Hz");
        Row("alpha", (axis, _) => Figures.Of(axis.Sinusoid!.Alpha));
        Row("beta", (axis, _) => Figures.Of(axis.Sinusoid!.Beta));
        Row("covariance", (axis, _) => $"{axis.Sinusoid!.CovarianceAlphaBeta:0.00e+0} m²/s⁴");
        Row("offset", (axis, _) => axis.Sinusoid!.Offset is { } offset ? Figures.Of(offset) : "not fitted");
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["from_s"] = study.Periods[0].StartS,
            ["to_s"] = study.Periods[^1].EndS,
            ["periods_used"] = study.AnyMean.Used,
            ["periods_flagged"] = study.AnyMean.LeftOut,
            ["used_time_s"] = study.AnyMean.UsedTimeS,
            ["correlations_from"] = study.CorrelationsFromModel ? "model" : "data",
        };
        void Add(string name, Func<AxisStudy, int, double> value) =>
            json.AddAxes(name, index => study.Axes[index] is { } axis ? value(axis, index) : double.NaN);
        Add("mean", (axis, index) => axis.Mean.Mean(index).Value);
        Add("sigma", (axis, index) => axis.Mean.Mean(index).Sigma);
        Add("velocity_change", (axis, index) => axis.Mean.VelocityChange(index).Value);
        Add("velocity_sigma", (axis, index) => axis.Mean.VelocityChange(index).Sigma);
        Add("scatter", (axis, _) => axis.Scatter.RmsMps2);
        json["autocorrelation_y"] = Figures.Json(study.Axes[0]?.Scatter.Autocorrelation ?? []);
        json["autocorrelation_z"] = Figures.Json(study.Axes[1]?.Scatter.Autocorrelation ?? []);
        json["systematics"] = SystematicsSummary.Json(systematics);
        if (study.SinusoidHz is null)
            return json;

        json["frequency_hz"] = study.SinusoidHz;
        Add("alpha", (axis, _) => axis.Sinusoid!.Alpha.Value);
        Add("beta", (axis, _) => axis.Sinusoid!.Beta.Value);
        Add("sigma_alpha", (axis, _) => axis.Sinusoid!.Alpha.Sigma);
        Add("sigma_beta", (axis, _) => axis.Sinusoid!.Beta.Sigma);
        Add("covariance_alpha_beta", (axis, _) => axis.Sinusoid!.CovarianceAlphaBeta);
        Add("offset", (axis, _) => axis.Sinusoid!.Offset?.Value ?? double.NaN);
        return json;
    }
}
