using System.Text.Json.Nodes;
using GapFlight.Analysis.Systematics;
using GapFlight.Flight.Sequencing;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;

namespace GapFlight.Web.Summaries;

/// <summary>The search for systematics, as warnings, as JSON and as a section of the report.</summary>
internal static class SystematicsSummary
{
    public static IEnumerable<string> Warnings(SystematicsAdvice? advice) =>
        advice?.Study.Findings.Select(advice.Text) ?? [];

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

    public static Page Systematics(this Page page, SystematicsAdvice advice)
    {
        SystematicsStudy study = advice.Study;
        if (study.Periods == 0)
        {
            return page.Table(
                "Systematics",
                $"The search needs {SystematicsStudy.FewestPeriods} whole periods.",
                [],
                []
            );
        }

        string verdict =
            study.Findings.Count == 0 ? "Nothing was found that matters beside the long mean's sigma. " : "";
        return page.Table(
                "Systematics",
                $"{verdict}{study.Periods} periods were searched for creep, for lines in the bias, "
                    + "and for a result that goes with temperature or landing error.",
                ["Axis", "Finding"],
                [.. study.Findings.Select(finding => (string[])[$"{"YZ"[finding.Component]}", advice.Text(finding)])]
            )
            .Table(
                "By time since the flip",
                "The residuals of all periods, stacked from the start of each dwell: the part that changes sign "
                    + "with the dwell, and the part that does not. The last columns give the change of the long mean "
                    + "if all before that time is dropped.",
                ["From (s)", "Y, signed", "Z, signed", "Y, unsigned", "Z, unsigned", "Change of Y", "Change of Z"],
                [.. study.ByAge().Select(Cells)]
            );
    }

    private static string[] Cells(AgeRow row) =>
        [$"{row.FromS:G4}", .. row.Signed.Concat(row.Plain).Concat(row.Change).Select(value => Figures.Of(value))];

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
