using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Host.Workers;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>How a flight has ended.</summary>
/// <param name="Timing">Null on a virtual clock.</param>
/// <param name="Failure">The worst thing that went wrong, or null.</param>
internal sealed record FlightOutcome(double FlownS, LoopTiming? Timing, string? Failure)
{
    /// <summary>How many lines of the command file were still to come.</summary>
    public int LinesLeft { get; init; }

    /// <summary>How many of the missed ticks came with a garbage collection.</summary>
    public long CollectorOverruns { get; init; }

    public static string? FailureOf(Crew crew, bool driveStopped, Archiver archiver, SafeStatus safe)
    {
        string drive = driveStopped ? "The drive is off" : "The last stop failed, so look at the stage";
        if (crew.Dead is { } dead)
        {
            return $"The run stopped because its {Names.Of(dead.Id)} worker failed: {Pulse.Describe(dead.Failure!)}. "
                + $"{drive}.";
        }

        if (crew.Hung is { } hung)
            return $"The {Names.Of(hung.Id)} worker hung, so the end of the run may not be stored. {drive}.";
        if (archiver.State != StorageState.Working)
        {
            return "The end of the run could not be stored. "
                + $"{drive}, and all that was reported is safe. {archiver.Problem}";
        }

        if (safe.Fault is not { } fault)
            return null;
        return "The run ended in safe mode, with the drive off. "
            + $"The last fault was: {FaultTable.Rule(fault).Condition} ({Names.Of(fault)}). {safe.ExitText}.";
    }
}
