using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Settings;
using GapFlight.Hal;

namespace GapFlight.Flight.Faults;

/// <summary>Runs the fault table: times each condition, climbs its ladder, and leaves safe mode where that is allowed.</summary>
internal sealed class FaultProtection(Rig rig, HealthSettings health, Executive executive, Sampler sampler, EventLog events)
{
    /// <summary>The wait before the first recovery. It doubles with each one.</summary>
    public const double FirstHoldS = 30;

    /// <summary>A monitor that stays quiet this long starts again from its first response.</summary>
    public const double LadderMemoryS = 600;

    /// <summary>This long without safe mode restores the full number of recoveries.</summary>
    public const double RecoveryMemoryS = 3600;

    // A fault that does not clear is announced after this long, and then each time that the wait has doubled.
    private const double FirstReminderS = 600;

    // A device that has just been reset needs time before it is judged again.
    private const double ResetGraceS = 1;

    private readonly FaultRule[] rules = [.. FaultTable.Rules];
    private readonly Monitor[] monitors = new Monitor[FaultTable.Rules.Count];
    private FaultRule? cause;
    private uint present;
    private double nowS,
        lastSafeS,
        lastResetS,
        remindS = FirstReminderS;

    /// <summary>One bit for each monitor that has tripped and not cleared, in the table's order.</summary>
    public uint Tripped { get; private set; }

    public int Recoveries { get; private set; }

    /// <summary>Whether no condition that can lead to safe mode is present.</summary>
    public bool Healthy { get; private set; }

    /// <summary>In safe mode, whether only a command will end it.</summary>
    public bool NeedsCommand => cause is not { RecoversAlone: true } || Recoveries >= health.MaxRecoveries;

    public bool HasTripped(EventId id) => (Tripped & (1u << FaultTable.IndexOf(id))) != 0;

    public void BeginTick(double timeS) => (nowS, Healthy) = (timeS, true);

    public void Check(EventId id, bool failing, double value = double.NaN)
    {
        uint bit = 1u << FaultTable.IndexOf(id);
        if (failing)
            Fail(FaultTable.IndexOf(id), bit, value);
        else if ((present & bit) != 0)
            Clear(id, bit);
    }

    public void EndTick()
    {
        if (executive.Mode != Mode.Safe)
        {
            (Recoveries, remindS) = (nowS - lastSafeS > RecoveryMemoryS ? 0 : Recoveries, nowS + FirstReminderS);
            return;
        }

        lastSafeS = nowS;
        if (!Healthy && nowS - lastResetS >= FirstHoldS)
            ResetFailingDevices();
        if (!Healthy && nowS >= remindS)
        {
            remindS = nowS + executive.TimeInModeS;
            events.Raise(EventId.SafeModePersists, nowS, executive.TimeInModeS);
        }

        if (Healthy && !NeedsCommand && executive.TimeInModeS >= Math.ScaleB(FirstHoldS, Recoveries))
        {
            events.Raise(EventId.RecoveryStarted, nowS, ++Recoveries);
            executive.Recover();
        }
    }

    public void SafeByCommand()
    {
        cause = null;
        executive.Stop();
        executive.EnterSafe();
    }

    public void RecoverByCommand()
    {
        ResetFailingDevices();
        Array.Clear(monitors);
        (present, Tripped, Recoveries) = (0, 0, 0);
        executive.Pursue(Goal.None);
        executive.Recover();
    }

    private void Fail(int index, uint bit, double value)
    {
        FaultRule rule = rules[index];
        ref Monitor monitor = ref monitors[index];
        if ((present & bit) == 0)
            (present, monitor.SinceS, monitor.DueS) = (present | bit, nowS, nowS + rule.PersistenceS);
        Healthy &= !rule.CanEndInSafe;
        if (nowS >= monitor.DueS && (executive.Mode != Mode.Safe || (Tripped & bit) == 0))
        {
            if (nowS - monitor.LastTripS > LadderMemoryS)
                monitor.Rung = 0;
            Response response = rule.Ladder[Math.Min(monitor.Rung, rule.Ladder.Length - 1)];
            monitor.Rung = Math.Min(monitor.Rung + 1, rule.Ladder.Length);
            (Tripped, monitor.LastTripS, monitor.Flags) = (Tripped | bit, nowS, response >= Response.Flag);
            monitor.DueS = nowS + rule.PersistenceS + (response == Response.ResetDevice && rule.PersistenceS > 0 ? ResetGraceS : 0);
            Respond(rule, response, value);
        }

        if ((Tripped & bit) != 0 && monitor.Flags)
            sampler.MarkFaulty(monitor.SinceS, nowS);
    }

    private void Clear(EventId id, uint bit)
    {
        if ((Tripped & bit) != 0 && FaultTable.Rule(id).PersistenceS > 0)
            events.Raise(EventId.FaultCleared, nowS, (int)id);
        (present, Tripped) = (present & ~bit, Tripped & ~bit);
    }

    private void Respond(FaultRule rule, Response response, double value)
    {
        events.Raise(rule.Id, nowS, value, response, Device(rule.Part)?.Problem);
        if (response == Response.ResetDevice)
            Device(rule.Part)?.Reset();
        if (response == Response.Retry || (response == Response.ResetDevice && rule.Part != Part.Accelerometer))
            executive.Retry();
        if (response != Response.Safe || executive.Mode == Mode.Safe)
            return;

        (cause, lastResetS) = (rule, nowS);
        executive.EnterSafe();
        if (NeedsCommand)
            events.Raise(EventId.RecoveriesUsedUp, nowS);
    }

    private void ResetFailingDevices()
    {
        lastResetS = nowS;
        for (int index = 0; index < rules.Length; index++)
        {
            if ((present & (1u << index)) != 0 && rules[index].CanEndInSafe)
                Device(rules[index].Part)?.Reset();
        }
    }

    private IDevice? Device(Part part) =>
        part switch
        {
            Part.Drive => rig.Drive,
            Part.Encoder => rig.Encoder,
            Part.Accelerometer => rig.Accelerometer,
            Part.Thermometer => rig.Thermometer,
            Part.Lock => rig.Lock,
            _ => null,
        };

    private struct Monitor
    {
        public double SinceS;
        public double DueS;
        public double LastTripS;
        public int Rung;
        public bool Flags;
    }
}
