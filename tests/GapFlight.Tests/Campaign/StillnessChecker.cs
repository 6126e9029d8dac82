using GapFlight.Flight.Modes;

namespace GapFlight.Tests.Campaign;

/// <summary>Never stepping while locked or safe.</summary>
internal sealed class StillnessChecker(TestFlight flight, IReadOnlyList<Mishap> mishaps)
{
    // The time that a stop takes to cross a serial line. Where a fault blocks it, the burst under way runs out.
    private const double StopS = 0.2,
        BurstS = 1.5;

    private double quietFromS = double.NaN;
    private long steps;
    private string? complaint;

    public void Watch()
    {
        bool mustBeStill = flight.Mode is Mode.Safe or Mode.Locked,
            stepped = steps != flight.Model.Stage.TotalSteps;
        (steps, quietFromS) = (
            flight.Model.Stage.TotalSteps,
            !mustBeStill ? double.NaN
            : double.IsNaN(quietFromS) ? flight.NowS
            : quietFromS
        );
        if (stepped && flight.NowS > quietFromS + StopS && !IsExcused())
            complaint ??= $"still: the stage stepped at {flight.NowS:F2} s, in {flight.Mode} mode since {quietFromS:F2} s";
    }

    public string? Verdict() => complaint ?? (flight.Model.Stage.StepsWhileLocked > 0 ? "still: the stage stepped against its lock" : null);

    private bool IsExcused() =>
        mishaps.Any(mishap =>
            mishap.BlocksStop
            && mishap.StartS <= quietFromS + StopS
            && quietFromS - BurstS <= mishap.EndS
            && flight.NowS <= (mishap.Kind is HostFault.Pause ? Math.Max(mishap.EndS, quietFromS) + StopS : quietFromS + BurstS)
        );
}
