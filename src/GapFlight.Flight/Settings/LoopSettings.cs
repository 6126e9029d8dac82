using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;

namespace GapFlight.Flight.Settings;

internal sealed record LoopSettings
{
    [Range(5.0, 5000.0), Description("Ticks of the control loop a second.")]
    [ChangesSamples(false)]
    public double TickHz { get; init; } = 20;

    [Range(0.05, 3600.0), Description("Time between housekeeping reports.")]
    [ChangesSamples(false)]
    public double HousekeepingS { get; init; } = 1;

    [Range(0.05, 86_400.0), Description("Time between the housekeeping reports that the run file keeps.")]
    [ChangesSamples(false)]
    public double StoredHousekeepingS { get; init; } = 10;

    [
        Range(1.0, 3600.0),
        Description(
            "How long samples and housekeeping may wait for the disk, and so how much of them a kill or a power cut "
                + "loses. Periods, events and latches never wait."
        )
    ]
    [ChangesSamples(false)]
    public double SampleSyncS { get; init; } = 1;
}
