using GapFlight.Flight.Commands;
using GapFlight.Flight.Scheduling;
using GapFlight.Host.Flying;
using GapFlight.Link;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Commanding;

/// <summary>Puts commands into the schedule on board, once all that can be checked beforehand has been.</summary>
internal sealed class Upload(LinkSettings link, Action<string> warn)
{
    // A file's first line may be due at once, and must still be in the future when it arrives.
    private const double LeadS = 3;

    private const int MostWarnings = 5;

    private readonly ScheduleClient client = new(link);

    private static double UnixNowS => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    public ScheduleSummary OfCommand(Telecommand command, string time)
    {
        if (command.Command is not { } planned)
            throw new InputException($"{command.Text}: {Reason.NotSchedulable.Text()}.");
        if (time[0] == '+' && Durations.TryParse(time, out double dueS))
            dueS += UnixNowS;
        else if (Durations.TryParse(time, out _) || !CommandFile.TryParseDate(time, out dueS))
            throw new InputException($"--at {time}: give a date such as 2027-01-05T12:00Z, or a delay such as +2h.");
        return Send([new ScheduleEntry(0, dueS, planned) { Serial = -1 }], _ => $"--at {time}");
    }

    public ScheduleSummary OfFile(string path)
    {
        var file = new CommandFile(path, Math.Ceiling(UnixNowS + LeadS));
        if (file.Entries.Count == 0)
            throw new InputException($"{path}: it holds no command.");
        return Send([.. file.Entries.OrderBy(entry => entry.DueS)], file.PlaceOf);
    }

    /// <summary>What is on board already is left out, so an upload that broke off can simply be repeated.</summary>
    private static List<ScheduleEntry> Missing(IEnumerable<ScheduleEntry> plan, ScheduleOnBoard onBoard)
    {
        static (double, string) KeyOf(ScheduleEntry entry) => (SchedulePackets.Rounded(entry.DueS), entry.Command.Text);
        var there = onBoard.Entries.CountBy(KeyOf).ToDictionary();
        bool IsThere(ScheduleEntry entry) => there.ContainsKey(KeyOf(entry)) && there[KeyOf(entry)]-- > 0;
        return [.. plan.Where(entry => !IsThere(entry))];
    }

    private ScheduleSummary Send(ScheduleEntry[] plan, Func<ScheduleEntry, string> placeOf)
    {
        foreach (ScheduleEntry entry in plan)
        {
            if (!entry.Command.Id.MayWaitForDate())
                throw new InputException($"{placeOf(entry)}: {entry.Command.Text}: {Reason.NotSchedulable.Text()}.");
            if (entry.DueS > CommandFile.LatestUnixS)
                throw new InputException($"{placeOf(entry)}: a packet cannot hold so late a date.");
        }

        ScheduleOnBoard onBoard = client.Read() ?? throw CommandVerb.NoAnswer(link);
        List<ScheduleEntry> missing = Missing(plan, onBoard);
        if (onBoard.Entries.Count + missing.Count > Schedule.Capacity)
        {
            throw new IOException(
                $"The schedule holds {onBoard.Entries.Count} of at most {Schedule.Capacity} entries, so it has no room "
                    + $"for {missing.Count} more. Nothing was sent. Delete some with unschedule."
            );
        }

        WarnOfRefusals(onBoard, missing, placeOf);
        List<ScheduleEntry> sent = [];
        foreach (ScheduleEntry entry in missing)
            sent.Add(entry with { Id = Insert(entry, placeOf(entry), sent.Count) });
        string earlier = sent.Count == plan.Length ? "" : $", and {plan.Length - sent.Count} were on board already";
        return new(onBoard with { Entries = sent }) { Heading = $"{sent.Count} command(s) scheduled{earlier}" };
    }

    private void WarnOfRefusals(ScheduleOnBoard onBoard, List<ScheduleEntry> plan, Func<ScheduleEntry, string> placeOf)
    {
        var all = onBoard.Entries.Concat(plan).OrderBy(entry => entry.DueS);
        var refusals = PlanCheck.Refusals(onBoard.Mode is { } mode ? PlanCheck.Lasting(mode) : null, all);
        foreach ((ScheduleEntry entry, Reason reason) in refusals.Take(MostWarnings))
        {
            string place = CommandFile.Holds(entry) ? placeOf(entry) : $"Entry {entry.Id} on board";
            warn($"{place}: as things stand, {entry.Command.Text} will be refused, because {reason.Text()}.");
        }
    }

    private uint Insert(ScheduleEntry entry, string place, int sentBefore)
    {
        (uint id, Answer? answer) = client.Insert(entry.DueS, entry.Command);
        if (answer is { Stage: CommandStage.Completed })
            return id;
        string outcome = answer is { Stage: not CommandStage.Accepted, Reason: var reason }
            ? $"{Names.Of(answer.Value.Stage)}, because {reason.Text()}"
            : "no answer came, so it may be on board or not";
        string before = sentBefore == 0 ? "" : $" The {sentBefore} before it are on board, and no later one was sent.";
        throw new IOException($"{place}: {entry.Command.Text}: {outcome}.{before}");
    }
}
