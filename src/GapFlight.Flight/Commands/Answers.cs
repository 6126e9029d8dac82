using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Commands;

/// <summary>Reports on commands. One that a restart must remember is complete only once the disk has it.</summary>
internal sealed class Answers(Latcher latcher, Keepers keepers, EventLog events, IRecordSink sink)
{
    /// <summary>A disk that has taken this long is not waited for, and the sender is told so.</summary>
    public const double DiskPatienceS = 10;

    // A flood of commands to a slow disk must not make the list grow without bound.
    private const int MostWaiting = 64;

    private readonly List<Waiting> waiting = new(MostWaiting);
    private double nowS;

    public void Tick(double timeS)
    {
        nowS = timeS;
        for (int i = 0; i < waiting.Count;)
        {
            if (waiting[i].IsSettled || nowS - waiting[i].SinceS >= DiskPatienceS)
                Answer(i);
            else
                i++;
        }
    }

    public void CompleteOnceLatched(in Command command) =>
        Await(new Waiting(command, keepers.Latches, latcher.Keep(nowS), nowS, Reason.NotLatched));

    public void CompleteOnceSaved(in Command command, FlightSettings staged) =>
        Await(new Waiting(command, keepers.Parameters, keepers.Parameters.Offer(staged), nowS, Reason.NotSaved));

    public void CompleteOnceScheduled(in Command command, Timetable timetable) =>
        Await(new Waiting(command, keepers.Schedule, keepers.Schedule.Offer(timetable), nowS, Reason.NotLatched));

    public void CompleteWith(in Command command, ScheduleListing listing) =>
        Post(new CommandReport(command, CommandStage.Completed, nowS) { Listing = listing }, limits: null);

    /// <summary>Ends a planned command for its sender. Its deletion is the event, so this is none.</summary>
    public void Withdraw(in Command command) =>
        sink.Post(new FlightRecord(new CommandReport(command, CommandStage.Refused, nowS, Reason.Unscheduled)));

    /// <summary>Says what became of an entry that was due. Nobody may be listening, so none is held back.</summary>
    public void Account(ScheduleEntry entry, Reason refusal)
    {
        string text = entry.Command.Text + (entry.ByRunTime ? "" : $" at {Dates.Text(entry.DueS)}");
        if (refusal != Reason.None)
            events.Tell(new(EventId.PlannedCommandMissed, nowS, entry.Id, Detail: $"{text}, because {refusal.Text()}"));
        else if (!entry.ByRunTime)
            events.Tell(new(EventId.PlannedCommandDue, nowS, entry.Id, Detail: text));
    }

    public void Report(
        in Command command,
        CommandStage stage,
        Reason reason = Reason.None,
        double value = double.NaN
    ) => Post(new CommandReport(command, stage, nowS, reason, value), limits: null);

    /// <param name="limits">What the value should have been, for the event.</param>
    public void Refuse(in Command command, Reason reason, string? limits) =>
        Post(new CommandReport(command, CommandStage.Refused, nowS, reason), limits);

    public void Close()
    {
        while (waiting.Count > 0)
            Answer(0);
    }

    private void Await(in Waiting command)
    {
        if (waiting.Count == MostWaiting)
            Answer(0);
        waiting.Add(command);
    }

    private void Post(in CommandReport report, string? limits)
    {
        sink.Post(new FlightRecord(report));
        if (report.Ending is not { } ending)
            return;
        string? detail = limits is null ? ending.Detail : $"{ending.Detail}. {limits}";
        events.Raise(ending.Id, nowS, ending.Value, detail: detail);
    }

    private void Answer(int index)
    {
        Waiting answered = waiting[index];
        waiting.RemoveAt(index);
        if (answered.IsStored)
            Report(answered.Command, CommandStage.Completed);
        else
            Report(answered.Command, CommandStage.Failed, answered.Failure);
    }

    private readonly record struct Waiting(
        Command Command,
        IKeeper Keeper,
        long Revision,
        double SinceS,
        Reason Failure
    )
    {
        public bool IsStored => Keeper.StoredRevision >= Revision;

        public bool IsSettled => IsStored || Keeper.RefusedRevision >= Revision;
    }
}
