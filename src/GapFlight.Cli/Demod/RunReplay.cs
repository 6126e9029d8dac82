using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Cli.Demod;

internal static class RunReplay
{
    /// <summary>Demodulates a run's stored samples, changing grid where the run did.</summary>
    public static ModelAgreement Demodulate(
        RunReader run,
        FlightSettings settings,
        IReadOnlyList<PeriodGrid> grids,
        Action<PeriodResult> periodEnded
    )
    {
        var demodulator = new Demodulator(settings.DemodulatorFor(grids[0]), periodEnded);
        int next = 1;
        foreach (Sample sample in run.Samples())
        {
            for (; next < grids.Count && sample.TimeS >= grids[next].StartS; next++)
            {
                demodulator.AdvanceTo(grids[next].StartS);
                demodulator = new Demodulator(settings.DemodulatorFor(grids[next]), periodEnded);
            }

            demodulator.Add(sample);
        }

        demodulator.Complete();
        return demodulator.Agreement;
    }
}
