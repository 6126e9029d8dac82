using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Flight.Records;

/// <summary>
/// Leads the demodulator through changes of grid and through outages. Flight, a stored run and a table all go through
/// it, so the same samples give the same periods.
/// </summary>
internal sealed class DemodulatorDriver(
    Func<PeriodGrid, DemodulatorSettings> settingsFor,
    Action<PeriodResult> periodEnded
)
{
    private Demodulator? demodulator;
    private Demodulator? latest;
    private PeriodGrid grid;
    private double lastS = double.NegativeInfinity;

    /// <summary>Null before the first grid.</summary>
    public ModelAgreement? Agreement => latest?.Agreement;

    /// <summary>Reports the periods that lie before the new grid, and goes on with that and the noise learnt.</summary>
    public void Open(PeriodGrid next)
    {
        if (demodulator is not null && new Outage(grid, lastS, next.StartS).KeepsRows)
            demodulator.GiveWayTo(next);
        else
            demodulator?.Complete();
        grid = next;
        demodulator = new Demodulator(settingsFor(next), periodEnded);
        if (latest is not null)
            demodulator.Inherit(latest);
        latest = demodulator;
    }

    /// <summary>A sample that comes while no grid is open belongs to no period.</summary>
    public void Add(in Sample sample)
    {
        demodulator?.Add(sample);
        lastS = sample.TimeS;
    }

    /// <summary>Starts a new grid if the hole before a sample at this time is too long for empty rows.</summary>
    public void SkipOutageBefore(double timeS)
    {
        bool afterHole = double.IsFinite(lastS) && timeS - lastS > grid.PeriodS;
        if (afterHole && new Outage(grid, lastS, timeS) is { KeepsRows: false } outage)
            Open(outage.NextGrid);
    }

    /// <inheritdoc cref="Demodulator.AdvanceTo"/>
    public void AdvanceTo(double timeS) => demodulator?.AdvanceTo(timeS);

    /// <inheritdoc cref="Demodulator.AddPeriod"/>
    public void AddPeriod(double fromS, double toS, ReadOnlySpan<Sample> samples) =>
        demodulator?.AddPeriod(fromS, toS, samples);

    /// <summary>Reports the period in progress, and closes the grid.</summary>
    public void Complete()
    {
        demodulator?.Complete();
        demodulator = null;
    }
}
