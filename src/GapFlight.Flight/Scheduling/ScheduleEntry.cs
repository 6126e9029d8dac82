using GapFlight.Flight.Commands;

namespace GapFlight.Flight.Scheduling;

/// <summary>A command that waits for its time.</summary>
/// <param name="Id">Its packet's source and sequence count, as one number.</param>
/// <param name="DueS">Unix time, unless it goes by run time.</param>
internal sealed record ScheduleEntry(uint Id, double DueS, Command Command)
{
    /// <summary>Only a line of the run's command file can go by run time.</summary>
    public bool ByRunTime { get; init; }

    /// <summary>Orders equal times. It rises with each insertion, and is negative for a file's lines.</summary>
    public long Serial { get; init; }

    /// <summary>As the ground sent it, which is also how it is stored. Null for a file's line, which is not.</summary>
    public byte[]? Packet { get; init; }

    public static int Compare(ScheduleEntry first, ScheduleEntry second) =>
        (first.DueS, first.Serial).CompareTo((second.DueS, second.Serial));
}

/// <summary>
/// The last entry that was taken by its date. It is latched together with what that command did, so a restart knows
/// either both or neither, even on a full disk.
/// </summary>
/// <param name="NewestSerial">A later insertion is not covered, even if the clock has been set back.</param>
internal readonly record struct ScheduleMark(double DueS, long Serial, long NewestSerial)
{
    public bool Covers(ScheduleEntry entry) =>
        entry.Serial <= NewestSerial && (entry.DueS, entry.Serial).CompareTo((DueS, Serial)) <= 0;
}
