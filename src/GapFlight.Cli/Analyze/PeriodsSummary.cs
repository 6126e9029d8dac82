using System.Text.Json.Nodes;
using GapFlight.Analysis.Periods;
using GapFlight.Cli.Output;
using GapFlight.Ground;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Analyze;

/// <summary>The result of analyze, as text and as JSON.</summary>
/// <param name="systematics">Null for a table of periods, which has no samples to search.</param>
internal sealed class PeriodsSummary(LongMean mean, SystematicsAdvice? systematics, Scale scale) : ISummary
{
    private readonly PeriodStudy study = mean.Study;
    private readonly (Estimate VelocityMps, double HolesS)[] span = [mean.WholeSpan(0), mean.WholeSpan(1)];

    /// <summary>Words a time as the record's owner would give it.</summary>
    public required Func<double, string> TimeText { get; init; }

    /// <summary>Says whether a period fell short only because its run was stopped.</summary>
    public Func<PeriodResult, bool>? IsExpected { get; init; }

    public Scale Scale => scale;

    public long PeriodsUsed => mean.PeriodsUsed;

    private double HolesS => Math.Max(span[0].HolesS, span[1].HolesS);

    private int Excluded => study.Periods.Count(period => period.Flags.HasFlag(PeriodFlags.Excluded));

    public Estimate Mean(int axis) => axis == 0 ? mean.MeanYMps2 : mean.MeanZMps2;

    public IEnumerable<string> Warnings()
    {
        var tally = new PeriodTally { IsExpected = IsExpected };
        foreach (PeriodResult period in study.Periods)
            tally.Add(period);
        return tally.Warnings().Concat(SystematicsSummary.Warnings(systematics)).Concat(mean.Warnings);
    }

    public void Write(TextWriter writer)
    {
        writer.WriteWrapped(
            $"From {TimeText(study.Periods[0].StartS)} to {TimeText(study.Periods[^1].EndS)}: "
                + $"{study.AnyMean.Used} period(s) used, {MeanSummary.LeftOut(study.AnyMean, Excluded)}"
        );
        void Row(string label, Func<AxisStudy, int, string> text) =>
            MeanSummary.Row(writer, label, index => study.Axes[index] is { } axis ? text(axis, index) : "");
        MeanSummary.Row(writer, "", index => index == 0 ? "Y" : "Z");
        scale.WriteMean(writer, "mean", Mean);
        Row("scatter", (axis, _) =>
            $"{scale.Unit.Text(axis.Scatter.RmsMps2, digits: 3)} ({axis.Scatter.OverSigma:G3} sigma)"
        );
        Estimate Measured(int axis) => axis == 0 ? mean.VelocityChangeYMps : mean.VelocityChangeZMps;
        if (!scale.IsOnGround)
            VelocitySummary.Write(writer, Measured, mean.UsedTimeS, axis => span[axis].VelocityMps, HolesS);
        string source = study.CorrelationsFromModel ? "noise model" : "data";
        writer.WriteWrapped($"Correlations are counted from the {source}.");
        if (study.SinusoidHz is null)
            return;

        writer.WriteWrapped($"\nalpha cos(2 pi f t) + beta sin(2 pi f t) at f = {study.SinusoidHz:G6} Hz");
        Row("alpha", (axis, _) => scale.Unit.Text(axis.Sinusoid!.Alpha));
        Row("beta", (axis, _) => scale.Unit.Text(axis.Sinusoid!.Beta));
        Row("covariance", (axis, _) => $"{axis.Sinusoid!.CovarianceAlphaBeta:0.00e+0} m²/s⁴");
        Row("offset", (axis, _) => axis.Sinusoid!.Offset is { } offset ? scale.Unit.Text(offset) : "not fitted");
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
        json["periods_excluded"] = Excluded;
        VelocitySummary.AddSpan(json, axis => span[axis].VelocityMps, mean.UsedTimeS + HolesS);
        scale.AddTilt(json, Mean);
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
