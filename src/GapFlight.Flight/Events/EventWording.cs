using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Science;

namespace GapFlight.Flight.Events;

/// <summary>How an event's value stands in its sentence: as itself, or as a gap that a ground system fills.</summary>
internal interface IEventValue
{
    bool IsKnown { get; }

    string AsMode { get; }

    string AsMonitor { get; }

    string AsWorker { get; }

    /// <summary>A number of seconds, with a unit.</summary>
    string AsDuration { get; }

    /// <summary>A number of bytes, with a unit.</summary>
    string AsSize { get; }

    string AsNumber(string format = "G");
}

internal sealed class KnownValue(double value) : IEventValue
{
    public bool IsKnown => !double.IsNaN(value);

    public string AsMode => Names.Of((Mode)value);

    public string AsMonitor => Names.Of((EventId)value);

    public string AsWorker => Names.Of((WorkerId)value);

    public string AsDuration => $"{value / 60:F0} min";

    public string AsSize => $"{value / 1e6:F0} MB";

    public string AsNumber(string format = "G") => value.ToString(format, null);
}

/// <summary>The sentence of each event.</summary>
internal static class EventWording
{
    private const string SetTheClock = "Run time goes on from that record. Set the clock";

    public static string Sentence(EventId id, IEventValue value) =>
        id switch
        {
            EventId.ModeChanged => $"Mode is now {value.AsMode}",
            EventId.LandedOutsideTolerance =>
                $"The finest step left the stage {value.AsNumber("0.0e0")} rad from its target",
            EventId.MoveRepeated => $"A move fell short at {value.AsNumber("F3")} rad, and the stage was sent on",
            EventId.StageWorn =>
                $"The stage has made {value.AsNumber("F0")} turns, and is near or past its rated life. "
                    + "Plan for a new one, and then add those turns to stage.rated_turns",
            EventId.PeriodFlagged => $"Period {value.AsNumber("F0")} is flagged",
            EventId.RecoveryStarted => $"Leaving safe mode, attempt {value.AsNumber("F0")}",
            EventId.RecoveriesUsedUp => "Staying in safe mode until a recover command",
            EventId.SafeModePersists =>
                $"The instrument has been in safe mode for {value.AsDuration}, and needs attention",
            EventId.RestartHeld => "The instrument has started as it was left",
            EventId.FaultCleared => $"Cleared: {value.AsMonitor}",
            EventId.ParameterApplied => $"A new value of {value.AsNumber()} took effect",
            EventId.RunResumed => $"The run resumed after a gap of {value.AsNumber("F1")} s",
            EventId.RunEnded => "The run ended, with the drive off",
            EventId.NoiseModelDisagrees =>
                $"The residuals suggest {value.AsNumber("G3")} times the noise model's sigma",
            EventId.SystematicFound => "There is an error that sigma leaves out",
            EventId.CommandCompleted => "Command completed",
            EventId.CommandFailed => "Command not carried out",
            EventId.ReaderHoldsLog =>
                $"Another program keeps a read of run.db open, so run.db-wal has grown to {value.AsSize}. "
                    + "End that read, and let it use a `gapflight copy` of the run",
            EventId.WallClockBehind => $"The wall clock is {value.AsNumber("F0")} s behind the run's last record, "
                + $"so the length of the outage is unknown. {SetTheClock}",
            EventId.WallClockFarAhead => $"The wall clock is {value.AsNumber("F0")} s ahead of the run's last record, "
                + $"which is not believed. {SetTheClock}",
            EventId.WorkerSilent => $"The {value.AsWorker} worker has gone silent",
            EventId.WorkerFailed => $"The {value.AsWorker} worker has failed",
            EventId.WorkerRecovered => $"The {value.AsWorker} worker is working again",
            EventId.ParametersDamaged => "The saved parameters cannot be used, so the profile's values apply",
            EventId.RunSetAside => "The run before this one was damaged, and has been set aside",
            EventId.TableMended => "Another program changed a table of the run, so it has been written again",
            EventId.PlannedCommandDue => $"Entry {value.AsNumber("F0")} of the schedule is due",
            EventId.PlannedCommandMissed => $"Entry {value.AsNumber("F0")} of the schedule did not act",
            EventId.ScheduleLost => "The stored schedule cannot be read, so send the plan again",
            EventId.MonitorMasked => $"The monitor {value.AsMonitor} is masked",
            EventId.MonitorUnmasked => $"The monitor {value.AsMonitor} is no longer masked",
            _ => OfMonitor(FaultTable.Rule(id), value),
        };

    private static string OfMonitor(FaultRule rule, IEventValue value) =>
        value.IsKnown ? $"{rule.Condition} ({value.AsNumber("G4")} {rule.Unit})" : rule.Condition;
}
