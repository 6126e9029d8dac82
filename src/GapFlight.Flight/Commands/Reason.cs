using GapFlight.Flight.Scheduling;

namespace GapFlight.Flight.Commands;

/// <summary>Why a command was refused or failed. Packets carry these numbers.</summary>
internal enum Reason
{
    None = 0,
    UnknownCommand = 1,
    BadArguments = 2,
    QueueFull = 3,
    UnknownParameter = 4,
    OutOfRange = 5,
    CannotFly = 6,
    Starting = 7,
    Locked = 8,
    NotLocked = 9,
    InSafeMode = 10,
    NotInSafeMode = 11,
    Busy = 12,
    Interrupted = 13,
    Fault = 14,
    NotSaved = 15,
    BadChecksum = 16,
    NotLatched = 17,
    Duplicate = 18,
    Stale = 19,
    NotStored = 20,
    RunUnreadable = 21,
    NotSchedulable = 22,
    InThePast = 23,
    ScheduleFull = 24,
    IdInUse = 25,
    NoSuchEntry = 26,
    Overdue = 27,
    ScheduleDisabled = 28,
    Unscheduled = 29,
    NotMaskable = 30,
}

internal static class Reasons
{
    public static string Text(this Reason reason, in Command refused) =>
        reason == Reason.OutOfRange && (refused.Entry?.Command ?? refused).Id == CommandId.Move
            ? "the angle is beyond a cable limit, or too near one"
            : reason.Text();

    public static string Text(this Reason reason) =>
        reason switch
        {
            Reason.None => "",
            Reason.UnknownCommand => "there is no such command",
            Reason.BadArguments => "the arguments do not fit the command",
            Reason.QueueFull => "too many commands are waiting",
            Reason.UnknownParameter => "there is no such parameter",
            Reason.OutOfRange => "the value is outside its range",
            Reason.CannotFly => "the stage could not fly the pattern with that value",
            Reason.Starting => "self-test has not passed yet",
            Reason.Locked => "the stage is locked; unlock it first",
            Reason.NotLocked => "the stage is not locked",
            Reason.InSafeMode => "the instrument is in safe mode; recover first",
            Reason.NotInSafeMode => "the instrument is not in safe mode",
            Reason.Busy => "the instrument is measuring or moving; stop it first",
            Reason.Interrupted => "a stop, a safe command or the end of the run came first",
            Reason.Fault => "a fault sent the instrument to safe mode",
            Reason.NotSaved => "the parameter file could not be written",
            Reason.BadChecksum => "the packet's CRC is wrong",
            Reason.NotLatched => "it has acted, but the disk has not taken it, so a restart may forget it",
            Reason.Duplicate => "it is a copy of a command that has come before; if it is meant, send it anew",
            Reason.Stale => "a newer command from the same sender came first; if it is meant, send it anew",
            Reason.NotStored => "the run holds nothing with those numbers",
            Reason.RunUnreadable => "the run file could not be read",
            Reason.NotSchedulable => "what ends safe mode, concerns the schedule or sends again cannot be scheduled",
            Reason.InThePast => "its time has passed, by the instrument's clock",
            Reason.ScheduleFull => $"the schedule is full, with {Schedule.Capacity} entries; delete some first",
            Reason.IdInUse => "another entry has the same source and sequence count; send it anew",
            Reason.NoSuchEntry => "the schedule holds no such entry",
            Reason.Overdue => "its time went by while the program was down, or in a step of the wall clock",
            Reason.ScheduleDisabled => "the schedule was disabled at its time",
            Reason.Unscheduled => "it was deleted from the schedule",
            Reason.NotMaskable => "only a monitor that does no more than report or flag can be masked",
            _ => $"reason {(int)reason}",
        };
}
