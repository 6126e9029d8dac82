using System.Text.Json.Nodes;
using GapFlight.Archive;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Analysis;
using GapFlight.Science.Planning;

namespace GapFlight.Cli.Studies;

/// <summary>What a span of periods says, with the correlations between them counted.</summary>
internal sealed class PeriodStudy : IStudy
{
    private readonly List<PeriodResult> used;
    private readonly PeriodTally tally = new();
    private readonly Pattern? pattern;
    private readonly bool fromModel;
    private readonly double fromS,
        toS;
    private readonly Axis?[] axes;
    private double? sinusoidHz;

    /// <param name="settings">Those that gave the periods, if they are known.</param>
    public PeriodStudy(IReadOnlyList<PeriodResult> given, FlightSettings? settings)
    {
        bool[] present = [given.Any(period => double.IsFinite(period.Y.MeanMps2)), given.Any(period => double.IsFinite(period.Z.MeanMps2))];
        bool Incomplete(PeriodResult period) =>
            Enumerable.Range(0, 2).Any(axis => present[axis] && !double.IsFinite(period[axis].MeanMps2 + period[axis].SigmaMps2));
        PeriodResult[] periods =
        [
            .. given.Select(period =>
                period.Flags == PeriodFlags.None && Incomplete(period) ? period with { Flags = PeriodFlags.NoSigma } : period
            ),
        ];
        used = [.. periods.Where(period => period.Flags == PeriodFlags.None)];
        (fromS, toS) = (periods[0].StartS, periods[^1].EndS);
        if (used.Count == 0 || !present.Contains(true))
            throw new ArgumentException($"All {periods.Length} period(s) are flagged or empty, so there is nothing to average.");

        bool settingsFit =
            settings is not null && used.All(period => Math.Abs(period.EndS - period.StartS - settings.Sequence.PeriodS) < 1e-3);
        (pattern, fromModel) = (settingsFit ? settings!.Sequence.BuildPattern() : null, settingsFit && settings!.Noise is not null);
        axes =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(axis =>
                {
                    if (!present[axis])
                        return null;
                    var scatter = new PeriodScatter(used, axis);
                    return new Axis(scatter, fromModel ? settings!.Predict(axis)!.Correlations : scatter.NoiseCorrelations(), periods);
                }),
        ];
        foreach (PeriodResult period in periods)
            tally.Add(period with { Notes = PeriodNotes.None });
    }

    private RunningMean AnyMean => (axes[0] ?? axes[1])!.Mean;

    public PeriodStudy WithSinusoid(double frequencyHz, bool withOffset)
    {
        sinusoidHz = frequencyHz;
        double Gain(PeriodResult period) =>
            pattern is null
                ? PatternSpectrum.Sinc(frequencyHz * (period.EndS - period.StartS))
                : PatternSpectrum.MeanGain(pattern, frequencyHz);
        for (int axis = 0; axis < 2; axis++)
            axes[axis]?.Sinusoid = SinusoidFit.Of(used, axis, frequencyHz, withOffset, axes[axis]!.Correlations, Gain);
        return this;
    }

    public IEnumerable<string> Warnings() =>
        tally
            .Warnings()
            .Concat(
                Enumerable
                    .Range(0, 2)
                    .Where(axis => sinusoidHz is null && axes[axis] is { Scatter.ExceedsNoise: true })
                    .Select(axis =>
                        $"On {"YZ"[axis]} the periods scatter by {axes[axis]!.Scatter.OverSigma:G3} times their sigma: "
                        + "the acceleration changes, or sigma is too small."
                    )
            );

    public void Write(TextWriter writer)
    {
        writer.WriteLine($"From {fromS} s to {toS} s: {AnyMean.Used} period(s) used, {AnyMean.LeftOut} flagged and left out");
        void Row(string label, Func<Axis, int, string> text) =>
            MeanSummary.Row(writer, label, index => axes[index] is { } axis ? text(axis, index) : "");
        MeanSummary.Row(writer, "", index => index == 0 ? "Y" : "Z");
        Row("mean", (axis, index) => Figures.Of(axis.Mean.Mean(index)));
        Row("velocity change", (axis, index) => Figures.Of(axis.Mean.VelocityChange(index), "m/s"));
        Row("scatter", (axis, _) => $"{Figures.Of(axis.Scatter.RmsMps2, digits: 3)} ({axis.Scatter.OverSigma:G3} sigma)");
        Row("autocorrelation", (axis, _) => string.Join(' ', axis.Scatter.Autocorrelation.Take(4).Select(value => $"{value:F2}")));
        writer.WriteLine(
            $"The velocity change covers the {Durations.Format(AnyMean.UsedTimeS)} used. "
                + $"Correlations are counted from the {(fromModel ? "noise model" : "data")}."
        );
        if (sinusoidHz is null)
            return;

        writer.WriteLine($"\nalpha cos(2 pi f t) + beta sin(2 pi f t) at f = {sinusoidHz:G6} Hz");
        Row("alpha", (axis, _) => Figures.Of(axis.Sinusoid!.Alpha));
        Row("beta", (axis, _) => Figures.Of(axis.Sinusoid!.Beta));
        Row("covariance", (axis, _) => $"{axis.Sinusoid!.CovarianceAlphaBeta:0.00e+0} m²/s⁴");
        Row("offset", (axis, _) => axis.Sinusoid!.Offset is { } offset ? Figures.Of(offset) : "not fitted");
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["from_s"] = fromS,
            ["to_s"] = toS,
            ["periods_used"] = AnyMean.Used,
            ["periods_flagged"] = AnyMean.LeftOut,
            ["used_time_s"] = AnyMean.UsedTimeS,
            ["correlations_from"] = fromModel ? "model" : "data",
        };
        void Add(string name, Func<Axis, int, double> value) =>
            json.AddAxes(name, index => axes[index] is { } axis ? value(axis, index) : double.NaN);
        Add("mean", (axis, index) => axis.Mean.Mean(index).Value);
        Add("sigma", (axis, index) => axis.Mean.Mean(index).Sigma);
        Add("velocity_change", (axis, index) => axis.Mean.VelocityChange(index).Value);
        Add("velocity_sigma", (axis, index) => axis.Mean.VelocityChange(index).Sigma);
        Add("scatter", (axis, _) => axis.Scatter.RmsMps2);
        (json["autocorrelation_y"], json["autocorrelation_z"]) = (
            Figures.Json(axes[0]?.Scatter.Autocorrelation ?? []),
            Figures.Json(axes[1]?.Scatter.Autocorrelation ?? [])
        );
        if (sinusoidHz is null)
            return json;

        json["frequency_hz"] = sinusoidHz;
        Add("alpha", (axis, _) => axis.Sinusoid!.Alpha.Value);
        Add("beta", (axis, _) => axis.Sinusoid!.Beta.Value);
        Add("sigma_alpha", (axis, _) => axis.Sinusoid!.Alpha.Sigma);
        Add("sigma_beta", (axis, _) => axis.Sinusoid!.Beta.Sigma);
        Add("covariance_alpha_beta", (axis, _) => axis.Sinusoid!.CovarianceAlphaBeta);
        Add("offset", (axis, _) => axis.Sinusoid!.Offset?.Value ?? double.NaN);
        return json;
    }

    private sealed class Axis
    {
        public Axis(PeriodScatter scatter, double[] correlations, IEnumerable<PeriodResult> periods)
        {
            (Scatter, Correlations, Mean) = (scatter, correlations, new RunningMean(correlations));
            foreach (PeriodResult period in periods)
                Mean.Add(period);
        }

        public PeriodScatter Scatter { get; }

        public double[] Correlations { get; }

        public RunningMean Mean { get; }

        public SinusoidFit? Sinusoid { get; set; }
    }
}
