using GapFlight.Flight.Events;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Faults;

/// <summary>Enters safe mode, keeps its cause, reminds of it, and leaves it where that is allowed.</summary>
internal sealed class SafeHold(HealthSettings health, Executive executive, EventLog events)
{
    /// <summary>The wait before the first recovery. It doubles with each one.</summary>
    public const double FirstHoldS = 30;

    /// <summary>This long without safe mode restores the full number of recoveries.</summary>
    public const double RecoveryMemoryS = 3600;

    private Reminders reminders;
    private bool heldForPerson;
    private bool healthy;
    private double sinceS;
    private double lastSafeS;
    private (Goal Goal, int Recoveries, bool NeedsCommand) beforeRecover;

    /// <summary>The monitor that led to the latest safe mode. Null if a command did.</summary>
    public FaultRule? Fault { get; private set; }

    public int Recoveries { get; private set; }

    /// <summary>In safe mode, whether only a command will end it.</summary>
    public bool NeedsCommand =>
        heldForPerson || Fault is not { RecoversAlone: true } || Recoveries >= health.MaxRecoveries;

    public SafeStatus Status
    {
        get
        {
            if (executive.Mode != Mode.Safe)
                return SafeStatus.NotSafe;
            if (NeedsCommand)
                return new SafeStatus(SafeExit.Command, Fault?.Id, sinceS, double.NaN);
            return new SafeStatus(healthy ? SafeExit.Timer : SafeExit.FaultClearing, Fault?.Id, sinceS, sinceS + HoldS);
        }
    }

    private double HoldS => Math.ScaleB(FirstHoldS, Recoveries);

    public void Restore(in Latches latches, double nowS)
    {
        Recoveries = latches.Recoveries;
        lastSafeS = nowS;
        if (latches.InSafeMode)
            Enter(latches.Fault is { } id ? FaultTable.Rule(id) : null, latches.WaitsForCommand, nowS);
    }

    public void EnterByFault(FaultRule rule, double nowS) => Enter(rule, forPerson: false, nowS);

    /// <summary>A fault that came first stays on record as the cause, but no longer retries.</summary>
    public void EnterByCommand(double nowS)
    {
        executive.Stop();
        if (executive.Mode != Mode.Safe)
            Enter(null, forPerson: true, nowS);
        heldForPerson = true;
    }

    public void LeaveByCommand()
    {
        beforeRecover = (executive.Goal, Recoveries, NeedsCommand);
        Recoveries = 0;
        executive.Pursue(Goal.None);
        executive.Recover();
    }

    /// <summary>Once a fault has defeated a recover command, gives back what that command took away.</summary>
    public void UndoLeaving(double nowS)
    {
        bool wasTold = NeedsCommand;
        (Goal goal, Recoveries, heldForPerson) = beforeRecover;
        executive.Pursue(goal);
        if (NeedsCommand && !wasTold)
            events.Raise(EventId.RecoveriesUsedUp, nowS, detail: Fault?.Advice);
    }

    /// <param name="isHealthy">Whether no condition that can lead to safe mode is present.</param>
    public void Tick(double nowS, bool isHealthy)
    {
        healthy = isHealthy;
        if (executive.Mode != Mode.Safe)
        {
            if (nowS - lastSafeS > RecoveryMemoryS)
                Recoveries = 0;
            return;
        }

        lastSafeS = nowS;
        bool mayRecover = healthy && !NeedsCommand;
        bool needsAttention = Fault is not null || !healthy;
        if (mayRecover && nowS - sinceS >= HoldS)
        {
            Recoveries++;
            events.Raise(EventId.RecoveryStarted, nowS, Recoveries);
            executive.Recover();
        }
        else if (needsAttention && reminders.TakeDue(nowS))
        {
            events.Raise(EventId.SafeModePersists, nowS, nowS - sinceS, detail: Status.Text);
        }
    }

    private void Enter(FaultRule? fault, bool forPerson, double nowS)
    {
        Fault = fault;
        heldForPerson = forPerson;
        sinceS = nowS;
        reminders = new Reminders(nowS);
        executive.EnterSafe();
        if (fault is not null && NeedsCommand)
            events.Raise(EventId.RecoveriesUsedUp, nowS, detail: fault.Advice);
    }
}
