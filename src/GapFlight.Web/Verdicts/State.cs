using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Science;

namespace GapFlight.Web.Verdicts;

/// <summary>What time can go into. The verdict and the timeline list them in this order.</summary>
internal enum Activity
{
    /// <summary>A period that is in the mean.</summary>
    Measured,
    Flagged,

    /// <summary>The mode. Time that no period accounts for stays under this name.</summary>
    Measuring,
    Safe,
    Outage,
    Standby,
    Locked,

    /// <summary>Self-test, the lock's travel, homing and commanded moves.</summary>
    Preparing,
    Unfinished,
}

/// <param name="Cause">Of safe mode. Null if a command was.</param>
internal readonly record struct State(Activity Activity, EventId? Cause = null, PeriodFlags Flags = PeriodFlags.None)
{
    public string Name =>
        Activity switch
        {
            Activity.Measured => "measured",
            Activity.Flagged when Flags == PeriodFlags.None => "flagged",
            Activity.Flagged => $"flagged: {FlagWording.NamesOf(Flags)}",
            Activity.Measuring => "measuring",
            Activity.Safe => $"safe mode: {(Cause is { } fault ? Names.Of(fault) : "command")}",
            Activity.Outage => "not running",
            Activity.Standby => "standby",
            Activity.Locked => "locked",
            Activity.Preparing => "self-test and moves",
            _ => "unfinished period",
        };

    public string Meaning =>
        Activity switch
        {
            Activity.Measured => "whole periods that are in the mean, with their flips",
            Activity.Flagged => FlagWording.Meanings(Flags),
            Activity.Measuring => "the instrument was flipping, but no period was stored",
            Activity.Safe => SafeStatus.CauseText(Cause),
            Activity.Outage => "no process was recording",
            Activity.Standby => "the stage stood still, and waited for a command",
            Activity.Locked => "the stage was locked",
            Activity.Preparing => "self-test, locking, homing or a commanded move",
            _ => "the record ends before the period does",
        };
}
