using System.Text.Json.Nodes;
using GapFlight.Analysis.Systematics;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Output;

/// <summary>The search for systematics, as warnings and as JSON.</summary>
internal static class SystematicsSummary
{
    public static IEnumerable<string> Warnings(SystematicsAdvice? advice) => advice?.Lines() ?? [];

    public static JsonObject? Json(SystematicsAdvice? advice)
    {
        if (advice is null)
            return null;
        SystematicsStudy study = advice.Study;
        var json = new JsonObject
        {
            ["periods_searched"] = study.Periods,
            ["findings"] = new JsonArray([.. study.Findings.Select(finding => Json(advice, finding))]),
            ["by_time_since_flip"] = new JsonArray([.. study.ByAge().Select(row => Json(advice, row))]),
        };
        json.AddAxes("per_kelvin", study.PerKelvin);
        json.AddAxes("per_landing_rad", study.PerRadian);
        return json;
    }

    private static JsonObject Json(SystematicsAdvice advice, Finding finding)
    {
        var json = new JsonObject
        {
            ["kind"] = Names.Of(finding.Kind),
            ["axis"] = finding.Component == 0 ? "y" : "z",
            ["shift"] = Figures.Json(finding.ShiftMps2),
            ["sigma"] = Figures.Json(finding.SigmaMps2),
            ["scatter"] = Figures.Json(finding.ScatterMps2),
            ["text"] = advice.Text(finding),
        };
        if (finding.Kind == SystematicKind.Creep)
        {
            json["time_constant_s"] = finding.TimeScaleS;
            json["settle_s"] = Figures.Json(advice.SettleS);
            json["settle_longer_s"] = Figures.Json(advice.WaitS);
        }
        else if (finding.Kind == SystematicKind.BiasLine)
        {
            json["cycle_s"] = finding.TimeScaleS;
            json["better_period_s"] = Figures.Json(advice.BetterPeriodS(finding));
        }
        else if (finding.Change is { } change)
        {
            json["across"] = Names.Of(change.Occasion);
            json["from_s"] = change.BeforeS;
            json["to_s"] = change.AfterS;
            json["step"] = change.StepMps2.Value;
            json["sigma_step"] = change.StepMps2.Sigma;
        }

        return json;
    }

    private static JsonObject Json(SystematicsAdvice advice, AgeRow row)
    {
        var json = new JsonObject { ["from_s"] = advice.SettledS + row.FromS };
        void Add(string name, Estimate[] values)
        {
            json.AddAxes(name, axis => values[axis].Value);
            json.AddAxes($"sigma_{name}", axis => values[axis].Sigma);
        }

        Add("signed", row.Signed);
        Add("unsigned", row.Plain);
        Add("change", row.Change);
        return json;
    }
}
