using GapFlight.Archive.Runs;
using GapFlight.Flight.Events;
using GapFlight.Science;
using GapFlight.Web.Verdicts;
using static GapFlight.Web.Pages.Html;

namespace GapFlight.Web.Pages;

/// <summary>The report's tables of flagged periods and of events, with one row for all that are alike.</summary>
internal static class RunLog
{
    private const int MostRows = 300;
    private const int MostRanges = 12;

    // These leave a period with no result, or blame the instrument. The others cast doubt on a result.
    private const PeriodFlags GraveFlags = PeriodFlags.TooFewSamples | PeriodFlags.NoFlip | PeriodFlags.Fault;

    public static Page FlaggedPeriods(this Page page, IEnumerable<PeriodResult> periods, RunClock clock)
    {
        const string Heading = "Flagged periods";
        PeriodResult[] flagged = [.. periods.Where(period => period.Flags != PeriodFlags.None)];
        if (flagged.Length == 0)
            return page.Card(Heading, "None.");
        IEnumerable<(string, Html[])> rows = flagged
            .GroupBy(period => period.Flags)
            .Select(alike => PeriodRow([.. alike], clock));
        return page.Card(
            Heading,
            $"{flagged.Length} in all, grouped by their flags.",
            Listed(["Severity", "Count", "From", "To", "Why"], rows)
        );
    }

    public static Page Notes(this Page page, List<Note> notes, List<PeriodResult> periods, RunClock clock)
    {
        (string, Html[]) Row(Note note)
        {
            int touched = periods.Count(period => note.Touches(period.StartS, period.EndS));
            string kind = note.Kind == "exclusion" ? $"excludes {touched} period(s)" : note.Kind;
            string to = note.ToS > note.FromS ? clock.Text(note.ToS) : "";
            return ("is-info", [kind, $"{note.Number}", clock.Text(note.FromS), to, note.Text]);
        }

        return notes.Count == 0
            ? page
            : page.Card("Notes", "", Listed(["Kind", "Number", "From", "To", "Note"], notes.Select(Row)));
    }

    public static Page Events(this Page page, IEnumerable<StoredEvent> events, RunClock clock)
    {
        List<EventGroup> groups = EventGroup.AllOf(events);
        if (groups.Count == 0)
            return page.Card("Events", "None.");

        // Where there is no room for all, the least severe and then the oldest go.
        HashSet<EventGroup> shown = [.. groups.OrderBy(group => group.Severity).TakeLast(MostRows)];
        string left = groups.Count > MostRows ? $" {groups.Count - MostRows} lesser rows are left out." : "";
        return page.Card(
            "Events",
            $"{groups.Sum(group => group.Count)} in all, in the order in which they first came. Those that differ only "
                + $"in their numbers share a row, which shows the last.{left} gapflight export lists them singly.",
            Listed(
                ["Severity", "Count", "First", "Last", "Event"],
                groups.Where(shown.Contains).Select(group => EventRow(group, clock))
            )
        );
    }

    private static (string, Html[]) PeriodRow(PeriodResult[] alike, RunClock clock)
    {
        PeriodFlags flags = alike[0].Flags;
        Severity severity = (flags & GraveFlags) != 0 ? Severity.Error : Severity.Warning;
        Html why = Tag(
            "div",
            $"{FlagWording.NamesOf(flags)}: {FlagWording.Meanings(flags)}",
            Tag("p.detail", $"Period(s) {Ranges(alike)}")
        );
        return Row(severity, alike.Length, clock.Text(alike[0].StartS), clock.Text(alike[^1].EndS), why);
    }

    private static string Ranges(PeriodResult[] periods)
    {
        // Within a range, a period's number and its place in the list advance together.
        long[][] ranges =
        [
            .. periods
                .Index()
                .GroupBy(entry => entry.Item.Index - entry.Index, entry => entry.Item.Index)
                .Select(range => range.ToArray()),
        ];
        IEnumerable<string> listed = ranges
            .Take(MostRanges)
            .Select(range => range.Length == 1 ? $"{range[0]}" : $"{range[0]}–{range[^1]}");
        int others = ranges.Skip(MostRanges).Sum(range => range.Length);
        return string.Join(", ", listed) + (others > 0 ? $" and {others} more" : "");
    }

    private static (string, Html[]) EventRow(EventGroup group, RunClock clock)
    {
        string first = clock.Text(group.First.TimeS);
        if (group.Stored == 1)
            return Row(group.Severity, group.Count, first, "", group.Text);
        long earlier = group.Stored - group.Latest.Count;
        Html list = Tag("ul.detail", group.Latest.Select(each => Tag("li", $"{clock.Text(each.TimeS)}: {each.Text}")));
        Html more = earlier > 0 ? Tag("p.detail", $"After {earlier} earlier ones:") : "";
        Html text = Tag("details", Tag("summary", group.Text), more, list);
        return Row(group.Severity, group.Count, first, clock.Text(group.Last.TimeS), text);
    }

    private static (string, Html[]) Row(Severity severity, long count, string from, string to, Html text) =>
        ($"is-{Names.Of(severity)}", [Badge(severity), $"{count}", from, to, text]);
}
