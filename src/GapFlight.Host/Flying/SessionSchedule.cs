using GapFlight.Flight.Commands;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Scheduling;
using GapFlight.Host.Latching;

namespace GapFlight.Host.Flying;

/// <summary>The schedule with which a process starts: what earlier ones left, and its command file.</summary>
internal sealed class SessionSchedule
{
    // A plan with one mistake near its start has many that follow from it.
    private const int MostWarnings = 5;

    private readonly List<string> warnings = [];

    /// <param name="runZeroUnixS">The date of run time zero.</param>
    public SessionSchedule(ScheduleFile file, Latches latches, CommandFile? script, bool resumes, double runZeroUnixS)
    {
        File = file;
        try
        {
            AtStart = file.Read(latches.ScheduleMark);
        }
        catch (InvalidDataException problem)
        {
            Loss = problem.Message;
        }

        if (!AtStart.IsEnabled)
            warnings.Add("The schedule is disabled, so nothing planned will act. Send enable_schedule.");
        if (script is null)
            return;

        // A restart with the same file must not repeat the lines that have had their date.
        bool IsSpent(ScheduleEntry entry) => resumes && !entry.ByRunTime && latches.ScheduleMark?.Covers(entry) == true;
        bool IsEarly(ScheduleEntry entry) => !entry.ByRunTime && entry.DueS < runZeroUnixS;
        if (script.Entries.LastOrDefault(IsEarly) is { } early && !resumes)
            warnings.Add($"{script.PlaceOf(early)}: this date and those above it have passed, so they are left out.");
        ScheduleEntry[] lines = [.. script.Entries.Where(entry => !IsSpent(entry) && !IsEarly(entry))];
        AtStart = lines.Aggregate(AtStart, (all, entry) => all.With(entry));

        IEnumerable<ScheduleEntry> inOrder = new ScheduleListing(AtStart, runZeroUnixS).Entries;
        foreach (var (entry, reason) in PlanCheck.Refusals(ModeOf(latches), inOrder).Take(MostWarnings))
        {
            string place = CommandFile.Holds(entry) ? script.PlaceOf(entry) : $"Entry {entry.Id} of the schedule";
            warnings.Add($"{place}: {entry.Command.Text} will be refused, because {reason.Text()}.");
        }
    }

    public ScheduleFile File { get; }

    public Timetable AtStart { get; } = Timetable.Empty;

    /// <summary>Why the stored schedule could not be read, if it could not.</summary>
    public string? Loss { get; }

    public IReadOnlyList<string> Warnings => warnings;

    private static Mode? ModeOf(Latches latches) =>
        latches switch
        {
            { WaitsForCommand: true } => Mode.Safe,
            { Goal: Goal.Measure } => Mode.Measuring,
            { Goal: Goal.Unlock } => Mode.Standby,
            { Locked: true } => Mode.Locked,
            _ => null,
        };
}
