using GapFlight.Flight.Scheduling;

namespace GapFlight.Flight.Commands;

/// <summary>Carries out the commands that concern the schedule. A change is complete once it is on disk.</summary>
internal sealed class ScheduleEditor(Schedule schedule, Answers answers)
{
    public Reason RefusalToDelete(in Command command) =>
        IdsOf(command).IsSubsetOf(schedule.Timetable.Entries.Select(entry => entry.Id))
            ? Reason.None
            : Reason.NoSuchEntry;

    public void Insert(in Command command)
    {
        schedule.Insert(command.Entry!);
        Keep(command);
    }

    public void Delete(in Command command)
    {
        HashSet<uint> ids = IdsOf(command);
        Withdraw(entry => ids.Contains(entry.Id));
        Keep(command);
    }

    public void Switch(in Command command)
    {
        schedule.Enable(command.Id == CommandId.EnableSchedule);
        Keep(command);
    }

    public void Reset(in Command command)
    {
        Withdraw(_ => true);
        schedule.Enable(false);
        Keep(command);
    }

    public void List(in Command command) => answers.CompleteWith(command, schedule.Listing);

    private static HashSet<uint> IdsOf(in Command command) => [(uint)command.Value, .. command.MoreIds ?? []];

    private void Withdraw(Predicate<ScheduleEntry> goes)
    {
        foreach (ScheduleEntry entry in schedule.Delete(goes))
            answers.Withdraw(entry.Command);
    }

    private void Keep(in Command command) => answers.CompleteOnceScheduled(command, schedule.Timetable);
}
