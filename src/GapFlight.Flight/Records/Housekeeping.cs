using GapFlight.Flight.Commands;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Flight.Records;

/// <summary>The instrument's state at one moment. <see cref="Telemetry"/> describes what is sent and stored.</summary>
internal readonly record struct Housekeeping
{
    // A time that rounding has left just short of a multiple counts as that multiple.
    private const double RoundingSlack = 1e-9;

    public double TimeS { get; init; }

    public Mode Mode { get; init; }

    public uint Faults { get; init; }

    /// <summary>The fault bit of each monitor that is masked.</summary>
    public uint Masked { get; init; }

    public ScheduleListing Schedule { get; init; }

    public int Recoveries { get; init; }

    public SafeStatus Safe { get; init; }

    public double AngleRad { get; init; }

    public double LandingErrorRad { get; init; }

    public double LastMoveS { get; init; }

    public long StepsForward { get; init; }

    public long StepsBackward { get; init; }

    public Wear Wear { get; init; }

    public double TemperatureC { get; init; }

    public double XMps2 { get; init; }

    public long ReadingGaps { get; init; }

    public long Overruns { get; init; }

    public double WorstLatencyS { get; init; }

    public double WorstWorkS { get; init; }

    public long RecordDrops { get; init; }

    public long ArchiveDrops { get; init; }

    public long LinkDrops { get; init; }

    public long LinkRejects { get; init; }

    public long CommandDrops { get; init; }

    public double WallClockOffsetS { get; init; }

    public HostStatus Host { get; init; }

    public CommandGate Gate { get; init; }

    public PeriodGrid Grid { get; init; }

    public FlightSettings? InForce { get; init; }

    /// <summary>What will be in force from the next period boundary.</summary>
    public FlightSettings? Staged { get; init; }

    /// <summary>Reports fall on whole multiples of their interval. This is the first one after a time.</summary>
    public static double NextDueS(double timeS, double everyS) =>
        (Math.Floor((timeS / everyS) + RoundingSlack) + 1) * everyS;
}
