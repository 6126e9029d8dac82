using System.Text.RegularExpressions;
using GapFlight.Analysis.Systematics;
using GapFlight.Science;
using GapFlight.Web.Verdicts;
using static GapFlight.Web.Pages.Html;

namespace GapFlight.Web.Pages;

/// <summary>The top of the report: the grade, the dates, where the time went, and the warnings.</summary>
internal static partial class VerdictCard
{
    public static Page Verdict(this Page page, Verdict verdict, SystematicsStudy search)
    {
        Html[] warnings = [.. verdict.Warnings().Select(warning => Tag("li", warning))];
        string headline = SpaceBeforeUnit().Replace(verdict.Headline, "\u00a0");
        string searched =
            search.Periods == 0
                ? "There are too few periods to search for systematic errors."
                : "The search for systematic errors found none.";
        Html words = Tag(
            "div.words",
            Tag("h2", Tag("span.badge", $"{verdict.Grade}"), " ", headline),
            Tag("p", verdict.Dates),
            Tag("p", verdict.Ending),
            search.Findings.Count == 0 ? Tag("p", searched) : "",
            warnings.Length == 0 ? "" : Tag("ul", warnings)
        );
        string element = $"section.card.verdict.is-{Names.Of(verdict.Grade)}";
        return page.Add(Tag(element, [("id", "verdict")], words, Account(verdict.Account)));
    }

    /// <summary>The class that gives a state its colour and pattern.</summary>
    public static string ClassOf(State state) => $"as-{Names.Of(state.Activity)}";

    public static string Capitalised(string text) => text.Length == 0 ? "" : char.ToUpperInvariant(text[0]) + text[1..];

    [GeneratedRegex("(?<=[0-9]) ")]
    private static partial Regex SpaceBeforeUnit();

    private static Html Account(TimeAccount account)
    {
        Html Part(Spent spent) =>
            Tag($"i.{ClassOf(spent.State)}", [("style", $"flex-grow:{spent.Seconds}"), ("title", spent.State.Name)]);
        Html Row(Html name, double seconds) =>
            Tag("tr", Tag("td", name), Tag("td", RunClock.Length(seconds)), Tag("td", account.Share(seconds)));
        return Tag(
            "div.account",
            Tag("div.shares", [("aria-hidden", "true")], account.Spending.Select(Part)),
            Tag(
                "table",
                Tag("tbody", account.Spending.Select(spent => Row(Described(spent), spent.Seconds))),
                Tag("tfoot", Row("Whole run", account.WholeS))
            )
        );
    }

    private static Html Described(Spent spent)
    {
        bool isRepeatedLoss = spent.Times > 1 && spent.State.Activity != Activity.Measured;
        string times = isRepeatedLoss ? $", {spent.Times} times" : "";
        return Tag(
            "div",
            Tag($"i.swatch.{ClassOf(spent.State)}"),
            Capitalised(spent.State.Name) + times,
            Tag("p.detail", $"{Capitalised(spent.State.Meaning)}.")
        );
    }
}
