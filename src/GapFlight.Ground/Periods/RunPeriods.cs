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

    public override PeriodGrid FirstGrid => grids[0];

    public static RunPeriods Of(StoredRun run, double? periodS, double? startS)
    {
        periodS ??= StatedPeriodS(run);
        List<PeriodGrid> flown = run.Reader.Grids();
        if (periodS is { } givenS && flown is [{ PeriodS: var flownS }, ..] && Misfits(givenS, flownS))
            run.Warn($"{run.Name}: a period of {givenS} s does not fit the flips, which repeat every {flownS} s.");
        if (flown.Count > 0 && periodS is null && startS is null)
            return new RunPeriods(run, flown, asFlown: true, run.Batches());
        var grid = new PeriodGrid(startS ?? 0, periodS ?? run.Settings.Sequence.PeriodS);
        return new RunPeriods(run, [grid], asFlown: false, run.Batches());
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

    public override InputException Refusal(string reason) => new($"{run.Name}: {reason}");

    private static bool Misfits(double periodS, double flownS) =>
        Math.Abs(Math.IEEERemainder(periodS, flownS)) > RoundingShare * periodS;
}
