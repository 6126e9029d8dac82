using System.Text.Json.Nodes;
using GapFlight.Archive;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Planning;

namespace GapFlight.Cli.Studies;

/// <summary>What a pattern rejects, and the precision that it reaches with a sensor.</summary>
internal sealed class DesignStudy : IStudy
{
    public const string OtherAnglesWarning =
        "With dwells away from 0 and 180 degrees, the quadratic term no longer acts as a bias, "
        + "and unequal scale errors mix the axes. The paper advises against them.";

    private static readonly string[] BiasTerms = ["constant", "linear", "quadratic", "cubic"];
    private static readonly double[] IntegrationsS = [600, 1800, 3600, 10_800, 36_000, 86_400, 604_800];

    private readonly FlightSettings settings;
    private readonly double targetMps2,
        accelerationMps2,
        rateHz;
    private readonly Prediction ls,
        gls;
    private readonly Prediction? chosenZ;
    private readonly (double LsS, double GlsS)? best;

    public DesignStudy(FlightSettings given, bool optimize, double targetMps2, double accelerationMps2)
    {
        (settings, this.targetMps2, this.accelerationMps2, rateHz, Noise) = (
            given,
            targetMps2,
            accelerationMps2,
            given.Accelerometer.SampleRateHz,
            given.Noise!
        );
        if (given.Sequence.Pattern != PatternKind.Custom)
        {
            Search = new PeriodSearch(
                periodS => (given.Sequence with { PeriodS = periodS }).BuildPattern(),
                given.Sequence.MaskingS,
                Noise,
                rateHz
            );
        }

        if (optimize && Search is not null)
        {
            best = (Search.BestPeriodS(FitMethod.Ls), Search.BestPeriodS(FitMethod.Gls));
            settings = given with
            {
                Sequence = given.Sequence with { PeriodS = Method == FitMethod.Ls ? best.Value.LsS : best.Value.GlsS },
            };
        }

        Pattern = settings.Sequence.BuildPattern();
        Prediction Predict(NoiseModel noise, FitMethod method) => new(Pattern, noise, rateHz, settings.Demodulation.Model, method);
        (ls, gls) = (Predict(Noise, FitMethod.Ls), Predict(Noise, FitMethod.Gls));
        chosenZ = settings.NoiseZ is null ? null : Predict(settings.NoiseZ, Method);
    }

    public Pattern Pattern { get; }

    public NoiseModel Noise { get; }

    /// <summary>Null for a custom pattern.</summary>
    public PeriodSearch? Search { get; }

    /// <summary>By the profile's method.</summary>
    public Prediction Chosen => Method == FitMethod.Ls ? ls : gls;

    private FitMethod Method => settings.Demodulation.Method;

    private IEnumerable<double> TimesS => IntegrationsS.Where(timeS => timeS > Pattern.PeriodS).Prepend(Pattern.PeriodS);

    private double FormulaVariance => PatternSpectrum.GlsFormulaVariance(Pattern, Noise, rateHz);

    private double AngleNoiseLimit => EncoderBudget.NoiseLimitRadPerRtHz(Noise, accelerationMps2, rateHz);

    private double AngleOffsetLimitRad => EncoderBudget.OffsetLimitRad(targetMps2, accelerationMps2);

    public IEnumerable<string> Warnings()
    {
        if (!Pattern.OnlyFlips)
            yield return OtherAnglesWarning;
        if (best is not null && Pattern.PeriodS > 0.95 * Search!.LongestS)
        {
            yield return "This noise model shows no drift, so a longer period is always better. "
                + "A longer static recording would show where that ends.";
        }

        if (FlightPlan.Check(settings) is { } problem)
            yield return $"run would refuse this with the profile's stage. {problem.Text}";
    }

    public void Write(TextWriter writer)
    {
        if (best is var (lsS, glsS))
        {
            writer.WriteLine(
                $"Best period for this masking time: {lsS} s by LS, {glsS} s by the paper's GLS formula. The optimum is flat.\n"
            );
        }

        writer.WriteLine(
            $"Pattern {Names.Of(settings.Sequence.Pattern)}: period {Pattern.PeriodS:G6} s, {Pattern.MaskingS:G6} s masked, "
                + $"sampled at {rateHz} Hz"
        );
        foreach (Dwell dwell in Pattern.Dwells)
        {
            writer.WriteLine(
                $"  {double.RadiansToDegrees(dwell.AngleRad),6:0.##}° for {dwell.DurationS,9:F3} s from {dwell.StartS,9:F3} s"
            );
        }

        writer.WriteLine($"  Bias terms: {string.Join(", ", BiasTerms.Select(Verdict))}");
        writer.WriteLine($"  Spectral peak at {PatternSpectrum.PeakHz(Pattern) * Pattern.PeriodS:F2} / period");

        writer.WriteLine("\nOne period's mean                  variance (m²/s⁴)   sigma");
        void Variance(string label, double variance) =>
            writer.WriteLine($"  {label,-33}{variance,-19:0.000e+0}{Figures.Of(Math.Sqrt(variance), digits: 3)}");
        Variance("LS", ls.Variance);
        Variance("GLS on the kept samples", gls.Variance);
        Variance("GLS by the paper's formula", FormulaVariance);
        if (chosenZ is not null)
            Variance($"Z axis, by [noise_z] and {Method.ToString().ToUpperInvariant()}", chosenZ.Variance);
        writer.WriteLine($"  Correlation with the next period: {Chosen.Correlations[0]:F4}");

        writer.WriteLine($"\nUncertainty of the mean, by {Method.ToString().ToUpperInvariant()}");
        foreach (double timeS in TimesS)
            writer.WriteLine($"  {Durations.Format(timeS),8}   {Figures.Of(Chosen.SigmaAfter(timeS), digits: 3)}");
        writer.WriteLine($"  {Figures.Of(targetMps2, digits: 2)} takes {Durations.Format(Chosen.TimeToReachS(targetMps2))}");

        writer.WriteLine($"\nEncoder, for a signal of {Figures.Of(accelerationMps2, digits: 3)}");
        writer.WriteLine($"  noise well below {AngleNoiseLimit:0.00e+0} rad/√Hz ({Names.Of(Noise.Sides)}-sided)");
        writer.WriteLine($"  offset known to {AngleOffsetLimitRad:0.0e+0} rad, for an error under {Figures.Of(targetMps2, digits: 2)}");
    }

    public JsonObject ToJson() =>
        new()
        {
            ["pattern"] = Names.Of(settings.Sequence.Pattern),
            ["period_s"] = Pattern.PeriodS,
            ["masking_s"] = Math.Round(Pattern.MaskingS, 9),
            ["best_period_ls_s"] = best?.LsS,
            ["best_period_gls_s"] = best?.GlsS,
            ["dwells"] = new JsonArray([
                .. Pattern.Dwells.Select(dwell => new JsonObject
                {
                    ["angle_rad"] = dwell.AngleRad,
                    ["start_s"] = dwell.StartS,
                    ["duration_s"] = dwell.DurationS,
                }),
            ]),
            ["rejects"] = new JsonArray([.. BiasTerms.Where((_, degree) => Rejects(degree)).Select(term => JsonValue.Create(term))]),
            ["spectral_peak_hz"] = PatternSpectrum.PeakHz(Pattern),
            ["variance_ls"] = ls.Variance,
            ["variance_gls"] = gls.Variance,
            ["variance_gls_formula"] = FormulaVariance,
            ["variance_z"] = (chosenZ ?? Chosen).Variance,
            ["correlations"] = Figures.Json(Chosen.Correlations),
            ["uncertainty"] = new JsonArray([
                .. TimesS.Select(timeS => new JsonObject { ["integration_s"] = timeS, ["sigma"] = Chosen.SigmaAfter(timeS) }),
            ]),
            ["target"] = targetMps2,
            ["time_to_target_s"] = Figures.Json(Chosen.TimeToReachS(targetMps2)),
            ["angle_noise_limit_rad_per_rthz"] = AngleNoiseLimit,
            ["angle_offset_limit_rad"] = AngleOffsetLimitRad,
            ["stage_can_fly"] = FlightPlan.Check(settings) is null,
        };

    private bool Rejects(int degree) => Pattern.Leakage(degree) < 1e-4;

    private string Verdict(string term, int degree) => Rejects(degree) ? $"{term} rejected" : $"{term} leaks {Pattern.Leakage(degree):G2}";
}
