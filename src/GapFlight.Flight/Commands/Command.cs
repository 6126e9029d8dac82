using GapFlight.Flight.Events;
using GapFlight.Flight.Scheduling;
using GapFlight.Science;

namespace GapFlight.Flight.Commands;

/// <summary>The numbers are the packet subtypes of the instrument's service, for those that PUS lacks.</summary>
internal enum CommandId
{
    Noop = 1,
    Unlock = 2,
    Lock = 3,
    Home = 4,
    Start = 5,
    Stop = 6,
    Move = 7,
    Safe = 8,
    Recover = 9,
    Get = 10,
    Set = 11,
    Save = 12,
    AcceptAngle = 13,
    Mask = 14,
    Unmask = 15,
    Schedule = 16,
    Unschedule = 17,
    EnableSchedule = 18,
    DisableSchedule = 19,
    ResetSchedule = 20,
    ListSchedule = 21,
}

internal static class CommandIds
{
    /// <summary>Whether the command does more than ask.</summary>
    public static bool Acts(this CommandId id) => id is not (CommandId.Noop or CommandId.Get or CommandId.ListSchedule);

    /// <summary>Only somebody who has looked may end safe mode, and the schedule does not change itself.</summary>
    public static bool MayWaitForDate(this CommandId id) =>
        id is not (CommandId.Recover or CommandId.AcceptAngle or >= CommandId.Schedule and <= CommandId.ListSchedule);

    /// <summary>Whether the command says where the stage should be, or whether it may move.</summary>
    public static bool IsOrder(this CommandId id) => id is >= CommandId.Unlock and <= CommandId.Recover;
}

/// <param name="Token">The sender's own note of who asked. It comes back in every report.</param>
internal readonly record struct Command(CommandId Id, ParameterId Parameter = 0, double Value = 0, object? Token = null)
{
    /// <summary>Set by a link that has found a copy or a latecomer, and by the schedule for what it drops.</summary>
    public Reason Refusal { get; init; }

    /// <summary>What <see cref="CommandId.Schedule"/> inserts.</summary>
    public ScheduleEntry? Entry { get; init; }

    /// <summary>What <see cref="CommandId.Unschedule"/> deletes beside the entry that its value names.</summary>
    public IReadOnlyList<uint>? MoreIds { get; init; }

    public string Text =>
        Id switch
        {
            CommandId.Move => $"move {Value}",
            CommandId.Get => $"get {Names.Of(Parameter)}",
            CommandId.Set => $"set {Names.Of(Parameter)} {Value}",
            CommandId.Mask or CommandId.Unmask => $"{Names.Of(Id)} {Names.Of((EventId)Value)}",
            CommandId.Schedule when Entry is { } entry => $"{entry.Command.Text} at {Dates.Text(entry.DueS)}",
            CommandId.Unschedule => $"unschedule {Value}",
            _ => Names.Of(Id),
        };

    /// <summary>For people, who think in degrees. <see cref="Text"/> can be sent again.</summary>
    public string Spoken => Id == CommandId.Move ? $"move {Value:G6} ({double.RadiansToDegrees(Value):0.####}°)" : Text;
}

internal enum CommandStage
{
    Accepted,
    Refused,
    Completed,
    Failed,
}

/// <summary>Every command is refused, or else accepted and later completed or failed.</summary>
/// <param name="Value">The parameter's value, for get and set.</param>
internal readonly record struct CommandReport(
    Command Command,
    CommandStage Stage,
    double TimeS,
    Reason Reason = Reason.None,
    double Value = double.NaN
)
{
    /// <summary>The answer to <see cref="CommandId.ListSchedule"/>.</summary>
    public ScheduleListing? Listing { get; init; }

    /// <summary>The event that tells how the command ended, or null while it is only accepted.</summary>
    public FlightEvent? Ending
    {
        get
        {
            if (Reason != Reason.None)
            {
                string detail = $"{Command.Spoken}, because {Reason.Text(Command)}";
                return new FlightEvent(EventId.CommandFailed, TimeS, (int)Command.Id, Detail: detail);
            }

            if (Stage == CommandStage.Completed)
                return new FlightEvent(EventId.CommandCompleted, TimeS, (int)Command.Id, Detail: Command.Spoken);
            return null;
        }
    }
}
