using System.Text.Json.Nodes;
using GapFlight.Analysis.Bearing;
using GapFlight.Analysis.Design;
using GapFlight.Cli.Output;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;

namespace GapFlight.Cli.Design;

/// <summary>The result of design, as text and as JSON.</summary>
internal sealed class DesignSummary(DesignStudy study, FlightSettings settings) : ISummary
{
    private static readonly string[] BiasTerms = ["constant", "linear", "quadratic", "cubic"];
    private static readonly double[] IntegrationsS = [600, 1800, 3600, 10_800, 36_000, 86_400, 604_800];

    public required bool TargetIsGiven { get; init; }

    public required bool AccelerationIsGiven { get; init; }

    /// <summary>The paper's own formula, target and signal mean nothing for another sensor.</summary>
    private bool IsPapers => Question.Noise == NoiseModel.Paper;

    private DesignQuestion Question => study.Question;

    private Pattern Pattern => study.Pattern;

    private string MethodName => Question.Method.ToString().ToUpperInvariant();

    private FlightSettings Planned => settings with { Sequence = settings.Sequence with { PeriodS = study.PeriodS } };

    private PlanProblem? StageProblem => FlightPlan.Check(Planned);

    private double TurnsPerDay => FlightPlan.TurnsPerDay(Planned);

    /// <summary>NaN if no life is stated.</summary>
    private double LifeDays => settings.Stage.RatedTurns > 0 ? settings.Stage.RatedTurns / TurnsPerDay : double.NaN;

    /// <summary>The share of a long mean's variance that comes from reseating.</summary>
    private double ReseatingShare
    {
        get
        {
            double reseating = BearingBudget.ReseatingVariance(Pattern, Question.Noise);
            return reseating / (reseating + PatternSpectrum.LsVariance(Pattern, Question.Noise, Question.RateHz));
        }
    }

    private IEnumerable<double> TimesS =>
        IntegrationsS.Where(timeS => timeS > Pattern.PeriodS).Prepend(Pattern.PeriodS);

    public IEnumerable<string> Warnings()
    {
        if (FlightPlan.AngleWarning(Planned.Sequence) is { } angles)
            yield return angles;
        if (study.LongerIsAlwaysBetter)
        {
            yield return "This noise model shows no drift, so a longer period is always better. "
                + "A longer static recording would show where that ends.";
        }

        if (StageProblem is { } problem)
            yield return $"run would refuse this with the profile's stage. {problem.Text}";
        if (FlightPlan.CheckDuty(Planned) is { } duty)
            yield return duty.Text;
    }

    public void Write(TextWriter writer)
    {
        if (study.LongerIsAlwaysBetter)
        {
            writer.WriteWrapped("There is no best period. What follows is for the longest that was tried.\n");
        }
        else if (study.BestPeriods is var (lsS, glsS))
        {
            string best = IsPapers ? $"{lsS} s by LS, {glsS} s by the paper's GLS formula" : $"{study.PeriodS} s";
            writer.WriteWrapped($"Best period for this masking time: {best}. The optimum is flat.\n");
        }

        writer.WriteWrapped(
            $"Pattern {Names.Of(settings.Sequence.Pattern)}: period {Pattern.PeriodS:G6} s, "
                + $"{Pattern.MaskingS:G6} s masked, sampled at {Question.RateHz} Hz"
        );
        foreach (Dwell dwell in Pattern.Dwells)
        {
            writer.WriteLine(
                $"  {double.RadiansToDegrees(dwell.AngleRad),6:0.##}° "
                    + $"for {dwell.DurationS,9:F3} s from {dwell.StartS,9:F3} s"
            );
        }

        writer.WriteWrapped($"  Bias terms: {string.Join(", ", BiasTerms.Select(Verdict))}", indent: "    ");
        writer.WriteLine($"  Spectral peak at {PatternSpectrum.PeakHz(Pattern) * Pattern.PeriodS:F2} / period");
        WriteStage(writer);

        writer.WriteLine("\nOne period's mean                  variance (m²/s⁴)   sigma");
        void Variance(string label, double variance) =>
            writer.WriteLine($"  {label,-33}{variance,-19:0.000e+0}{Figures.Of(Math.Sqrt(variance), digits: 3)}");
        Variance("LS", study.Ls.Variance);
        Variance("GLS on the kept samples", study.Gls.Variance);
        if (IsPapers)
            Variance("GLS by the paper's formula", study.FormulaVariance);
        if (study.ChosenZ is not null)
            Variance($"Z axis, by [noise_z] and {MethodName}", study.ChosenZ.Variance);
        writer.WriteLine($"  Correlation with the next period: {study.Chosen.Correlations[0]:F4}");

        writer.WriteLine($"\nUncertainty of the mean, by {MethodName}");
        foreach (double timeS in TimesS)
        {
            writer.WriteLine(
                $"  {Durations.Format(timeS),8}   {Figures.Of(study.Chosen.SigmaAfter(timeS), digits: 3)}"
            );
        }

        WriteAims(writer);
    }

    public Page Page()
    {
        using var figures = new StringWriter();
        Write(figures);
        return StudyPages.Of(study, figures.ToString());
    }

    public JsonObject ToJson() =>
        new()
        {
            ["pattern"] = Names.Of(settings.Sequence.Pattern),
            ["period_s"] = Pattern.PeriodS,
            ["masking_s"] = Math.Round(Pattern.MaskingS, 9),
            ["best_period_ls_s"] = study.BestPeriods?.LsS,
            ["best_period_gls_s"] = study.BestPeriods?.GlsS,
            ["dwells"] = new JsonArray([
                .. Pattern.Dwells.Select(dwell => new JsonObject
                {
                    ["angle_rad"] = dwell.AngleRad,
                    ["start_s"] = dwell.StartS,
                    ["duration_s"] = dwell.DurationS,
                }),
            ]),
            ["rejects"] = new JsonArray([
                .. BiasTerms.Where((_, degree) => study.Rejects(degree)).Select(term => JsonValue.Create(term)),
            ]),
            ["spectral_peak_hz"] = PatternSpectrum.PeakHz(Pattern),
            ["variance_ls"] = study.Ls.Variance,
            ["variance_gls"] = study.Gls.Variance,
            ["variance_gls_formula"] = study.FormulaVariance,
            ["variance_z"] = (study.ChosenZ ?? study.Chosen).Variance,
            ["correlations"] = Figures.Json(study.Chosen.Correlations),
            ["uncertainty"] = new JsonArray([
                .. TimesS.Select(timeS => new JsonObject
                {
                    ["integration_s"] = timeS,
                    ["sigma"] = study.Chosen.SigmaAfter(timeS),
                }),
            ]),
            ["target"] = Question.TargetMps2,
            ["time_to_target_s"] = Figures.Json(study.Chosen.TimeToReachS(Question.TargetMps2)),
            ["angle_noise_limit_rad_per_rthz"] = study.AngleNoiseLimitRadPerRtHz,
            ["angle_offset_limit_rad"] = study.AngleOffsetLimitRad,
            ["stage_can_fly"] = StageProblem is null,
            ["turns_per_day"] = TurnsPerDay,
            ["rated_life_days"] = Figures.Json(LifeDays),
            ["reseating_share"] = ReseatingShare,
        };

    private void WriteAims(TextWriter writer)
    {
        bool hasTarget = IsPapers || TargetIsGiven;
        string target = Figures.Of(Question.TargetMps2, digits: 2);
        if (hasTarget)
            writer.WriteLine($"  {target} takes {Durations.Format(study.Chosen.TimeToReachS(Question.TargetMps2))}");
        if (!IsPapers && !AccelerationIsGiven)
            return;

        writer.WriteLine($"\nEncoder, for a signal of {Figures.Of(Question.AccelerationMps2, digits: 3)}");
        writer.WriteLine(
            $"  noise well below {study.AngleNoiseLimitRadPerRtHz:0.00e+0} rad/√Hz "
                + $"({Names.Of(Question.Noise.Sides)}-sided)"
        );
        if (hasTarget)
            writer.WriteLine($"  offset known to {study.AngleOffsetLimitRad:0.0e+0} rad, for an error under {target}");
    }

    private void WriteStage(TextWriter writer)
    {
        const double DaysPerYear = 365.25;
        string life = double.IsNaN(LifeDays) ? "" : $", and its rated life lasts {LifeDays / DaysPerYear:0.0#} years";
        writer.WriteWrapped($"  The stage makes {TurnsPerDay:F0} turns a day{life}", indent: "    ");
        if (ReseatingShare > 0)
        {
            writer.WriteWrapped(
                $"  Reseating of {Figures.Of(Question.Noise.ReseatingMps2, digits: 2)} in {Pattern.Rests().Count} "
                    + $"landings a period gives {100 * ReseatingShare:F0} % of the variance",
                indent: "    "
            );
        }
    }

    private string Verdict(string term, int degree) =>
        study.Rejects(degree) ? $"{term} rejected" : $"{term} leaks {Pattern.Leakage(degree):G2}";
}
