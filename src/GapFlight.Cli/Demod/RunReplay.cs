using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Records;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Cli.Demod;

/// <param name="SettleS">How much to drop from the start of each dwell.</param>
internal sealed record ReplayOptions(
    SystematicsWatch Watch,
    double SettleS = 0,
    double FromS = double.MinValue,
    double ToS = double.PositiveInfinity
);

internal static class RunReplay
{
    /// <summary>Searches the stored samples of these periods, which are the run's own, for systematics.</summary>
    public static SystematicsAdvice Systematics(
        RunReader run,
        FlightSettings settings,
        IReadOnlyList<PeriodResult> periods
    )
    {
        var watch = new SystematicsWatch();
        if (periods.Count >= SystematicsStudy.FewestPeriods)
        {
            PeriodResult first = periods[0];
            var firstGrid = new PeriodGrid(first.StartS, first.EndS - first.StartS, first.Index);
            PeriodGrid[] grids = [firstGrid, .. run.Grids().Where(grid => grid.StartS > first.StartS)];
            Demodulate(run, settings, grids, ownGrids: true, _ => { }, new(watch, 0, first.StartS, periods[^1].EndS));
        }

        return new SystematicsAdvice(watch.Study(), settings, SettledS: 0);
    }

    /// <summary>Demodulates a run's stored samples, changing grid and skipping long outages as the run did.</summary>
    /// <param name="ownGrids">Whether the grids are the run's, which start anew after each long outage.</param>
    public static ModelAgreement Demodulate(
        RunReader run,
        FlightSettings settings,
        IReadOnlyList<PeriodGrid> grids,
        bool ownGrids,
        Action<PeriodResult> periodEnded,
        ReplayOptions options
    )
    {
        Func<PeriodGrid, DemodulatorSettings> settingsFor =
            ownGrids ? settings.DemodulatorAsFlown : settings.DemodulatorFor;
        Demodulator Open(PeriodGrid on) => new(settingsFor(on) with { Systematics = options.Watch }, periodEnded);

        var settling = new SettlingMask(options.SettleS, 1 / settings.Accelerometer.SampleRateHz);
        PeriodGrid grid = grids[0];
        Demodulator demodulator = Open(grid);
        double lastS = double.NegativeInfinity;
        int next = 1;
        foreach (Sample sample in run.Samples(options.FromS).TakeWhile(sample => sample.TimeS < options.ToS))
        {
            for (; next < grids.Count && sample.TimeS >= grids[next].StartS; next++)
                Change(grids[next]);
            bool afterHole = double.IsFinite(lastS) && sample.TimeS - lastS > grid.PeriodS;
            if (afterHole && !ownGrids)
            {
                var outage = new Outage(grid, lastS, sample.TimeS);
                if (!outage.KeepsRows)
                    Change(outage.NextGrid);
            }

            demodulator.Add(settling.Apply(sample));
            lastS = sample.TimeS;
        }

        demodulator.Complete();
        return demodulator.Agreement;

        void Change(PeriodGrid to)
        {
            if (new Outage(grid, lastS, to.StartS).KeepsRows)
                demodulator.AdvanceTo(to.StartS);
            else
                demodulator.Complete();
            grid = to;
            demodulator = Open(to);
        }
    }
}
