using GapFlight.Science;

namespace GapFlight.Flight.Records;

/// <summary>The time between an earlier process's last sample and this one's first.</summary>
/// <param name="Grid">The grid on which the earlier process ended.</param>
internal sealed record Outage(PeriodGrid Grid, double LastSampleS, double ResumeS)
{
    /// <summary>
    /// Up to this many swallowed periods keep empty rows: 69 days of the default period, or about a megabyte. After a
    /// longer outage a new grid starts, and the periods' numbers jump.
    /// </summary>
    public const long MostEmptyRows = 10_000;

    public bool KeepsRows => ResumePeriod - FirstEmptyPeriod <= MostEmptyRows;

    /// <summary>The grid on which the run goes on. Its periods lie where the earlier ones would have.</summary>
    public PeriodGrid NextGrid =>
        KeepsRows ? Grid : new PeriodGrid(Grid.StartOf(ResumePeriod), Grid.PeriodS, ResumePeriod);

    private long FirstEmptyPeriod => LastSampleS < Grid.StartS ? Grid.FirstIndex : Grid.IndexAt(LastSampleS) + 1;

    private long ResumePeriod => Grid.IndexAt(ResumeS);

    /// <summary>The grids of the periods after this one, the first cut to begin with the next.</summary>
    public List<PeriodGrid> GridsAfter(long lastPeriod, List<PeriodGrid> stored)
    {
        List<PeriodGrid> grids = stored.Count == 0 ? [Grid] : stored;
        int at = Math.Max(0, grids.FindLastIndex(grid => grid.FirstIndex <= lastPeriod + 1));
        long next = Math.Max(grids[at].FirstIndex, lastPeriod + 1);
        return [new PeriodGrid(grids[at].StartOf(next), grids[at].PeriodS, next), .. grids[(at + 1)..]];
    }

    public bool Touches(PeriodResult period) => period.EndS > LastSampleS && period.StartS <= ResumeS;

    public bool Swallowed(PeriodResult period) => period.StartS > LastSampleS && period.EndS <= ResumeS;

    /// <summary>What became of the periods that it swallowed. Null if there are none.</summary>
    public string? Describe()
    {
        if (ResumePeriod <= FirstEmptyPeriod)
            return null;
        string periods = $"periods {FirstEmptyPeriod} to {ResumePeriod - 1} were not measured";
        return $"{periods} and have {(KeepsRows ? "empty" : "no")} rows";
    }
}
