using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Flight.Sequencing;

/// <summary>
/// Says where the stage should be. The periods run on whether or not the instrument measures, and measuring joins the
/// pattern where it stands. So a late flip or a fault never shifts a later period. Only new parameters do.
/// </summary>
internal sealed class Sequencer(FlightSettings settings, PeriodGrid grid)
{
    private readonly double guardS = Decimator.GuardS(settings.Accelerometer.SampleRateHz);
    private Pattern pattern = settings.Sequence.BuildPattern();

    public PeriodGrid Grid { get; private set; } = grid;

    /// <summary>
    /// The stage stays on after each dwell until the filter has seen the dwell's last sample through.
    /// </summary>
    public double TargetRad(double nowS) => pattern.TargetAt(PhaseS(Math.Max(nowS - guardS, Grid.StartS)));

    public bool InPlannedDwell(double timeS) => pattern.DwellAt(PhaseS(timeS)) is not null;

    public void Change(SequenceSettings sequence, long fromIndex, double fromS)
    {
        pattern = sequence.BuildPattern();
        Grid = new PeriodGrid(fromS, sequence.PeriodS, fromIndex);
    }

    private double PhaseS(double timeS) => timeS - Grid.StartOf(Grid.IndexAt(timeS));
}
