using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;

namespace GapFlight.Tests.Campaign;

/// <summary>
/// Hangs or crashes one worker, or breaks standard error. It plays the service manager, and checks that the fault is
/// named, that an essential worker's ends in a restart, and that an optional one's never does.
/// </summary>
internal sealed class WorkerTrouble(TestFlight flight, IReadOnlyList<Mishap> mishaps)
{
    // What the manual promises, with a second and a half for the looks.
    private const double NamedWithinS = 11.5;
    private const double StarvedWithinS = 61.5;

    // WatchdogSec of the shipped unit.
    private const double WatchdogS = 15;

    private readonly Mishap? mishap = mishaps.SingleOrDefault(m =>
        m.Worker is not null || m.Kind is HostFault.LogBroken
    );

    private readonly bool diskStalls = mishaps.Any(m => m.Kind is HostFault.DiskSlow);
    private bool begun;
    private bool over;
    private double lastS;
    private double lastedS;
    private double fedS;
    private int feeds;

    public string? Complaint { get; private set; }

    private WorkerId Id => mishap!.Worker ?? WorkerId.Terminal;

    /// <summary>Returns how the process must end now, if it must.</summary>
    public HostFault? Step()
    {
        if (mishap is null || flight.NowS < mishap.StartS)
            return null;
        flight.Log.IsBroken = mishap.Kind is HostFault.LogBroken && flight.NowS < mishap.EndS;
        if (!Id.IsEssential() && (flight.Crew.Dead is not null || (flight.Crew.NeedsRestart && !diskStalls)))
            Complaint ??= $"workers: the optional {Id} worker has stopped the flight";
        if (over || mishap.Kind is HostFault.LogBroken)
            return null;
        if (!begun)
            Begin();

        // While the whole process stands still, nothing can notice anything.
        lastedS += Math.Min(flight.NowS - lastS, 1);
        lastS = flight.NowS;
        return mishap.Kind is HostFault.WorkerThrows ? FollowCrash() : FollowHang();
    }

    /// <summary>A restart cures it.</summary>
    public void NoteRestart() => over |= begun;

    private void Begin()
    {
        (begun, lastS, fedS, feeds) = (true, flight.NowS, flight.NowS, flight.Feeds);
        if (mishap!.Kind is HostFault.WorkerThrows)
            flight.Throw(Id);
        else
            flight.Hang(Id);
    }

    private HostFault? FollowCrash()
    {
        if (flight.Crew.Dead is null && lastedS < 2)
            return null;
        over = true;
        RequireEvent(EventId.WorkerFailed);
        if (Id.IsEssential() && flight.Crew.Dead is null)
            Complaint ??= $"workers: the run went on without its {Id} worker";
        return flight.Crew.Dead is null ? null : HostFault.CleanEnd;
    }

    private HostFault? FollowHang()
    {
        if (lastedS > NamedWithinS)
            RequireEvent(EventId.WorkerSilent);
        if (flight.Feeds != feeds && Id.IsEssential() && lastedS > StarvedWithinS)
            Complaint ??= $"workers: the watchdog was fed though the {Id} worker hung";
        if (flight.Feeds != feeds)
            (feeds, fedS) = (flight.Feeds, flight.NowS);
        if (Id.IsEssential() && flight.NowS - fedS > WatchdogS)
            return HostFault.Kill;
        over = flight.NowS >= mishap!.EndS;
        if (over)
            flight.Release(Id);
        return null;
    }

    private void RequireEvent(EventId id)
    {
        if (!flight.Events.Exists(e => e.Id == id && e.Value == (int)Id))
            Complaint ??= $"workers: no {id} event names the {Id} worker";
    }
}
