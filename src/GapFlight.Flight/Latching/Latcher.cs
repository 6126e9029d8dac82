using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Scheduling;

namespace GapFlight.Flight.Latching;

/// <summary>
/// Brings the instrument back to its latches at start-up, and hands every change of them to the keeper.
/// </summary>
internal sealed class Latcher(
    Latches atStart,
    IKeeper<Latches> keeper,
    Executive executive,
    SafeHold hold,
    FaultProtection protection,
    Schedule schedule,
    AngleTracker angle,
    Odometer odometer,
    EventLog events
)
{
    // Wear alone is worth a write only this often, so a kill loses at most so much of it.
    private const double WearEveryS = 600;

    private Latches kept = atStart;
    private CommandId? lastOrder = atStart.LastOrder;
    private CommandId? orderBefore;
    private double provenS = double.NaN;
    private double wearDueS = double.NaN;
    private bool unwritten;

    /// <summary>Called in the first tick, before anything acts.</summary>
    public void Restore(double nowS)
    {
        provenS = nowS + Latches.ProvenLifeS;
        wearDueS = nowS + WearEveryS;
        if (kept.WhyHeld is { } why)
            events.Raise(EventId.RestartHeld, nowS, (int)(kept.Fault ?? 0), detail: why);
        hold.Restore(kept, nowS);
        foreach (FaultRule rule in FaultTable.RulesIn(kept.Masked).Where(rule => rule.CanBeMasked))
            protection.Mask(rule.Id, masked: true);
    }

    /// <summary>
    /// Called for each command that is accepted. The link's history is kept with the latches, so any command that acts
    /// is worth a write: a copy of it must not act again after a restart.
    /// </summary>
    public void Note(CommandId command)
    {
        unwritten |= command.Acts();
        if (command.IsOrder())
            (orderBefore, lastOrder) = (lastOrder, command);
    }

    public void UndoOrder() => lastOrder = orderBefore;

    /// <summary>Offers the latches if they have changed.</summary>
    public void Watch(double nowS)
    {
        Latches now = Now(nowS);
        if (nowS >= wearDueS)
        {
            wearDueS = nowS + WearEveryS;
            unwritten |= odometer.Wear != kept.Wear;
        }

        if (unwritten || now != kept)
            Offer(now);
    }

    /// <summary>Offers the latches as they are, and returns the revision to wait for.</summary>
    public long Keep(double nowS) => Offer(Now(nowS));

    /// <param name="cleanly">Whether the process was asked to end, and did not fail.</param>
    public void Close(bool cleanly)
    {
        Latches last = kept with { ShortLives = cleanly ? 0 : kept.ShortLives, Wear = odometer.Wear };
        if (last != kept)
            Offer(last);
    }

    private Latches Now(double nowS)
    {
        bool safe = executive.Mode == Mode.Safe;

        // Time spent in safe mode proves nothing, since it may be the drive's current that kills the process.
        if (safe)
            provenS = nowS + Latches.ProvenLifeS;
        return new Latches
        {
            LastOrder = lastOrder,
            Startup = kept.Startup,
            Locked = executive.ShouldBeLocked,
            InSafeMode = safe,
            Fault = safe ? hold.Fault?.Id : null,
            WaitsForCommand = safe && hold.NeedsCommand,
            Recoveries = hold.Recoveries,
            BeforeJump = angle.BeforeJump,
            Masked = protection.Masked,
            ScheduleMark = schedule.Mark,
            ShortLives = nowS >= provenS ? 0 : kept.ShortLives,
            Wear = kept.Wear,
        };
    }

    private long Offer(in Latches latches)
    {
        kept = latches with { Wear = odometer.Wear };
        unwritten = false;
        return keeper.Offer(kept);
    }
}
