using GapFlight.Analysis.Systematics;
using GapFlight.Science.Text;

namespace GapFlight.Web.Pages;

/// <summary>The report's section on the search for systematics.</summary>
internal static class SystematicsTables
{
    public static Page Systematics(this Page page, SystematicsStudy study, Func<Finding, string> textOf)
    {
        if (study.Periods == 0 && study.Findings.Count == 0)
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
                    + "and for a result that goes with temperature or landing error. "
                    + "The result was compared across every fault, restart and change of parameters.",
                ["Axis", "Finding"],
                [.. study.Findings.Select(finding => (string[])[$"{"YZ"[finding.Component]}", textOf(finding)])]
            )
            .Folded(
                "By time since the flip",
                "The residuals of all periods, stacked from the start of each dwell: the part that changes sign "
                    + "with the dwell, and the part that does not. The last columns give the change of the long mean "
                    + "if all before that time is dropped.",
                ["From (s)", "Y, signed", "Z, signed", "Y, unsigned", "Z, unsigned", "Change of Y", "Change of Z"],
                [.. study.ByAge().Select(Cells)],
                isOpen: study.Findings.Count > 0
            );
    }

    private static string[] Cells(AgeRow row) =>
        [$"{row.FromS:G4}", .. row.Signed.Concat(row.Plain).Concat(row.Change).Select(value => Figures.Of(value))];
}
