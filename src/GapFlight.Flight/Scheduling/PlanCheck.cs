using GapFlight.Flight.Commands;
using GapFlight.Flight.Modes;

namespace GapFlight.Flight.Scheduling;

/// <summary>Walks a plan through the modes, to find what would be refused even if nothing went wrong.</summary>
internal static class PlanCheck
{
    /// <param name="mode">In which the plan finds the instrument. Null if that is not known.</param>
    /// <param name="plan">In the order of release.</param>
    public static IEnumerable<(ScheduleEntry Entry, Reason Reason)> Refusals(
        Mode? mode,
        IEnumerable<ScheduleEntry> plan
    )
    {
        double busyAtS = double.NaN;
        foreach (ScheduleEntry entry in plan)
        {
            CommandId id = entry.Command.Id;

            // Whoever plans to leave safe mode expects a fault, which cannot be foreseen here.
            bool isJudged = mode is not null && id is not (CommandId.Recover or CommandId.AcceptAngle);
            bool hasTask = mode == Mode.Measuring || entry.DueS == busyAtS;
            if (isJudged && new CommandGate(mode!.Value, hasTask).RefusalOf(id) is not Reason.None and var refusal)
            {
                yield return (entry, refusal);
                continue;
            }

            if (id is CommandId.Move or CommandId.Lock or CommandId.Unlock)
                busyAtS = entry.DueS;
            else if (id == CommandId.Stop)
                busyAtS = double.NaN;
            mode = After(mode, id);
        }
    }

    /// <summary>The mode in which an instrument will be found, if that is plain from the one that it is in.</summary>
    public static Mode? Lasting(Mode mode) =>
        ModeMachine.TopOf(mode) is var top and (Mode.Measuring or Mode.Standby or Mode.Locked) ? top : null;

    private static Mode? After(Mode? mode, CommandId id) =>
        id switch
        {
            CommandId.Unlock or CommandId.Home or CommandId.Move => Mode.Standby,
            CommandId.Stop when mode == Mode.Measuring => Mode.Standby,
            CommandId.Lock => Mode.Locked,
            CommandId.Start => Mode.Measuring,
            CommandId.Safe => Mode.Safe,
            CommandId.Recover => null,
            _ => mode,
        };
}
