using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Hal;

namespace GapFlight.Flight.Faults;

/// <summary>Runs the fault table: times each condition, and climbs its ladder of responses.</summary>
internal sealed class FaultProtection(Rig rig, Executive executive, SafeHold hold, Sampler sampler, EventLog events)
{
    /// <summary>A monitor that stays quiet this long starts again from its first response.</summary>
    public const double LadderMemoryS = 600;

    // A device that has just been reset needs time before it is judged again.
    private const double ResetGraceS = 1;

    private readonly FaultRule[] rules = [.. FaultTable.Rules];
    private readonly Monitor[] monitors = new Monitor[FaultTable.Rules.Count];

    // One bit for each monitor, in the table's order: its condition holds; it has also lasted its persistence.
    private uint present;
    private uint tripped;
    private double nowS;
    private double lastResetS;

    /// <summary>A bit for each monitor that has tripped and not cleared, and for the cause of safe mode.</summary>
    public uint Faults => tripped | (hold.Status.Fault is { } cause ? BitOf(cause) : 0);

    public uint Masked { get; private set; }

    /// <summary>Whether no condition that can lead to safe mode is present.</summary>
    public bool Healthy { get; private set; }

    public bool HasTripped(EventId id) => (tripped & BitOf(id)) != 0;

    public void BeginTick(double timeS)
    {
        nowS = timeS;
        Healthy = true;
    }

    public void Check(EventId id, bool failing, double value = double.NaN)
    {
        if (failing && (Masked & BitOf(id)) == 0)
            Fail(id, value);
        else if (IsPresent(id))
            Clear(id);
    }

    /// <summary>A burst that the servo makes up for by itself climbs no ladder, however often that happens.</summary>
    public void NoteMiss(double angleRad)
    {
        events.RaiseLasting(new FlightEvent(EventId.MoveRepeated, nowS, angleRad));
        sampler.MarkRetry(nowS, nowS);
    }

    public void EndTick()
    {
        bool resetDue = executive.Mode == Mode.Safe && !Healthy && nowS - lastResetS >= SafeHold.FirstHoldS;
        if (resetDue)
            ResetFailingDevices(byCommand: false);
        hold.Tick(nowS, Healthy);
    }

    public void SafeByCommand() => hold.EnterByCommand(nowS);

    public void RecoverByCommand()
    {
        ResetFailingDevices(byCommand: true);
        Array.Clear(monitors);
        present = 0;
        tripped = 0;
        hold.LeaveByCommand();
    }

    public void UndoRecover() => hold.UndoLeaving(nowS);

    /// <summary>A masked monitor is taken to be content, whatever it finds.</summary>
    public void Mask(EventId id, bool masked)
    {
        Masked = masked ? Masked | BitOf(id) : Masked & ~BitOf(id);
        monitors[FaultTable.IndexOf(id)].Announced &= !masked;
        events.Tell(new FlightEvent(masked ? EventId.MonitorMasked : EventId.MonitorUnmasked, nowS, (int)id));
    }

    private static uint BitOf(EventId id) => FaultTable.BitOf(id);

    private bool IsPresent(EventId id) => (present & BitOf(id)) != 0;

    private void Fail(EventId id, double value)
    {
        FaultRule rule = rules[FaultTable.IndexOf(id)];
        ref Monitor monitor = ref monitors[FaultTable.IndexOf(id)];
        if (!IsPresent(id))
        {
            present |= BitOf(id);
            monitor.SinceS = nowS;
            monitor.DueS = nowS + rule.PersistenceS;
        }

        Healthy &= !rule.CanEndInSafe;

        // In safe mode there is no higher rung to climb to, so a monitor trips only once.
        bool mayTrip = executive.Mode != Mode.Safe || !HasTripped(id);
        if (mayTrip && nowS >= monitor.DueS)
            Trip(rule, ref monitor, value);
        if (!HasTripped(id) || monitor.Response == Response.Report)
            return;
        bool movesAgain =
            monitor.Response is Response.Retry or Response.ResetDevice && rule.Part is Part.Drive or Part.Encoder;
        if (movesAgain)
            sampler.MarkRetry(monitor.SinceS, nowS);
        else
            sampler.MarkFaulty(monitor.SinceS, nowS);
    }

    private void Trip(FaultRule rule, ref Monitor monitor, double value)
    {
        if (nowS - monitor.LastTripS > LadderMemoryS)
            monitor.Rung = 0;
        Response response = rule.Ladder[Math.Min(monitor.Rung, rule.Ladder.Length - 1)];
        bool needsGrace = response == Response.ResetDevice && rule.PersistenceS > 0;
        tripped |= BitOf(rule.Id);
        monitor.Rung = Math.Min(monitor.Rung + 1, rule.Ladder.Length);
        monitor.LastTripS = nowS;
        monitor.Response = response;
        monitor.DueS = nowS + rule.PersistenceS + (needsGrace ? ResetGraceS : 0);
        monitor.Announced |= Announce(rule, response, value);
        Respond(rule, response);
    }

    /// <summary>A monitor that only reports or flags would otherwise speak at each persistence, for weeks.</summary>
    private bool Announce(FaultRule rule, Response response, double value)
    {
        string? problem = Device(rule.Part)?.Problem;
        if (response <= Response.Flag && rule.PersistenceS > 0)
            return events.RaiseLasting(new FlightEvent(rule.Id, nowS, value, response, Detail: problem));
        events.Raise(rule.Id, nowS, value, response, problem);
        return true;
    }

    private void Clear(EventId id)
    {
        ref Monitor monitor = ref monitors[FaultTable.IndexOf(id)];
        if (monitor.Announced && FaultTable.Rule(id).PersistenceS > 0)
            events.Raise(EventId.FaultCleared, nowS, (int)id);
        monitor.Announced = false;
        present &= ~BitOf(id);
        tripped &= ~BitOf(id);
    }

    private void Respond(FaultRule rule, Response response)
    {
        switch (response)
        {
            case Response.Retry:
                executive.Retry();
                break;
            case Response.ResetDevice:
                Device(rule.Part)?.Reset();
                if (rule.Part != Part.Accelerometer)
                    executive.Retry();
                break;

            // A fault that needs a person takes over a safe mode that would have ended by itself.
            case Response.Safe when executive.Mode != Mode.Safe || !(rule.RecoversAlone || hold.NeedsCommand):
                lastResetS = nowS;
                hold.EnterByFault(rule, nowS);
                break;
        }
    }

    private void ResetFailingDevices(bool byCommand)
    {
        lastResetS = nowS;
        foreach (FaultRule rule in rules)
        {
            if (IsPresent(rule.Id) && rule.CanEndInSafe && (byCommand || rule.RecoversAlone))
                Device(rule.Part)?.Reset();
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
        public Response Response;
        public bool Announced;
    }
}
