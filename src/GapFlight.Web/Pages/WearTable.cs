using GapFlight.Flight.Motion;

namespace GapFlight.Web.Pages;

/// <summary>The report's table of how much the stage has been used.</summary>
internal static class WearTable
{
    private const double YearS = 365.25 * 86_400;

    /// <param name="counts">In the order of time. With none there is no table.</param>
    /// <param name="ratedTurns">Zero if it is not known.</param>
    public static Page Wear(this Page page, IEnumerable<(double TimeS, Wear Wear)> counts, double ratedTurns)
    {
        (double TimeS, Wear Wear)? last = null;
        double firstS = double.NaN;
        Wear inRun = default;
        foreach ((double timeS, Wear wear) in counts)
        {
            // A count falls back when a kill or a lost latch file has cost it something.
            if (last?.Wear is { } before && wear.Moves >= before.Moves)
                inRun = new(inRun.Turns + wear.Turns - before.Turns, inRun.Moves + wear.Moves - before.Moves);
            firstS = last is null ? timeS : firstS;
            last = (timeS, wear);
        }

        if (last is not var (lastS, life))
            return page;
        string[] Row(string span, Wear wear) =>
            [
                span,
                $"{wear.Turns:N1}",
                $"{wear.Moves:N0}",
                ratedTurns > 0 ? $"{100 * wear.Turns / ratedTurns:0.0##} %" : "unknown",
            ];
        double yearsLeft = (ratedTurns - life.Turns) / inRun.Turns * (lastS - firstS) / YearS;
        string rating = $"The stage is rated for {ratedTurns:N0} turns.";
        string note = yearsLeft switch
        {
            _ when ratedTurns == 0 => "Give the stage's rated life as stage.rated_turns.",
            _ when life.Turns >= ratedTurns => $"{rating} It is past that.",
            _ when double.IsFinite(yearsLeft) => $"{rating} At this run's pace, {yearsLeft:0.0#} years are left.",
            _ => rating,
        };
        return page.Table(
            "Wear",
            note,
            ["", "Turns", "Moves", "Of the rated life"],
            [Row("This run", inRun), Row("All runs of this rig", life)]
        );
    }
}
