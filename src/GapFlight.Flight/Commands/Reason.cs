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
}

internal static class Reasons
{
    public static string Text(this Reason reason) =>
        reason switch
        {
            Reason.None => "",
            Reason.UnknownCommand => "there is no such command",
            Reason.BadArguments => "the arguments do not fit the command",
            Reason.QueueFull => "too many commands are waiting",
            Reason.UnknownParameter => "there is no such parameter",
            Reason.OutOfRange => "the value is outside the parameter's range, or the angle too near a cable limit",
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
            _ => $"reason {(int)reason}",
        };
}
