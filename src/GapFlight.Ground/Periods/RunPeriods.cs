using GapFlight.Flight.Records;
using GapFlight.Ground.Sources;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>The periods of a stored run: its own, or else those of one grid that was asked for.</summary>
/// <param name="asFlown">Whether the grids are the run's, which start anew after each long outage.</param>
internal sealed class RunPeriods(
    StoredRun run,
    IReadOnlyList<PeriodGrid> grids,
    bool asFlown,
    IEnumerable<Memory<Sample>> batches
) : PeriodPlan
{
    // A period this near a whole number of the flown ones differs from it only by rounding.
    private const double RoundingShare = 1e-6;

    private int nextGrid = 1;
    private bool anyPeriod;

    public override PeriodGrid FirstGrid => grids[0];

    public static RunPeriods Of(StoredRun run, double? periodS, double? startS)
    {
        periodS ??= StatedPeriodS(run);
        List<PeriodGrid> flown = run.Reader.Grids();
        if (periodS is { } givenS && flown is [{ PeriodS: var flownS }, ..] && Misfits(givenS, flownS))
            run.Warn($"{run.Name}: a period of {givenS} s does not fit the flips, which repeat every {flownS} s.");
        bool asFlown = flown.Count > 0 && periodS is null && startS is null;
        List<PeriodGrid> grids = asFlown ? flown : [new(startS ?? 0, periodS ?? run.Settings.Sequence.PeriodS)];

        // The fit starts with the period in which the window does. That one is not wanted, unless it is whole.
        double fromS = double.MinValue;
        if (grids.FindLastIndex(grid => grid.StartS <= run.Window.FromS) is >= 0 and int first)
        {
            long index = grids[first].IndexAt(run.Window.FromS);
            fromS = grids[first].StartOf(index);
            grids = [new(fromS, grids[first].PeriodS, index), .. grids.Skip(first + 1)];
        }

        return new RunPeriods(run, grids, asFlown, run.Batches(fromS, run.Window.ToS));
    }

    /// <param name="periods">Some of the run's own, in order.</param>
    public static RunPeriods Covering(StoredRun run, IReadOnlyList<PeriodResult> periods)
    {
        PeriodResult first = periods[0];
        PeriodGrid[] grids =
        [
            new(first.StartS, first.EndS - first.StartS, first.Index),
            .. run.Reader.Grids().Where(grid => grid.StartS > first.StartS),
        ];
        return new RunPeriods(run, grids, asFlown: true, run.Batches(first.StartS, periods[^1].EndS));
    }

    public override DemodulatorSettings SettingsFor(PeriodGrid grid) =>
        asFlown ? run.Settings.DemodulatorAsFlown(grid) : run.Settings.DemodulatorFor(grid);

    public override IEnumerable<Memory<Sample>> Batches() => batches;

    public override void Feed(DemodulatorDriver driver, ReadOnlySpan<Sample> batch)
    {
        foreach (Sample sample in batch)
        {
            while (nextGrid < grids.Count && sample.TimeS >= grids[nextGrid].StartS)
                driver.Open(grids[nextGrid++]);
            if (!asFlown)
                driver.SkipOutageBefore(sample.TimeS);
            driver.Add(sample);
        }
    }

    public override bool Wants(PeriodResult period) => run.Window.Holds(period);

    public override void Note(PeriodResult period) => anyPeriod = true;

    public override void Review()
    {
        if (!anyPeriod && run.Window != Window.All)
            throw run.Outside("No whole period");
    }

    public override InputException Refusal(string reason) => new($"{run.Name}: {reason}");

    private static bool Misfits(double periodS, double flownS) =>
        Math.Abs(Math.IEEERemainder(periodS, flownS)) > RoundingShare * periodS;
}
