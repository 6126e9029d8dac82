using System.Text.Json.Nodes;
using GapFlight.Cli.Output;
using GapFlight.Flight.Scheduling;
using GapFlight.Link;
using GapFlight.Web.Live;

namespace GapFlight.Cli.Commanding;

/// <summary>Entries of the schedule: all of them, or those that have just been put there.</summary>
internal sealed class ScheduleSummary(ScheduleOnBoard schedule) : ISummary
{
    public string Heading { get; init; } = $"{schedule.Entries.Count} command(s) wait on board";

    public IEnumerable<string> Warnings() =>
        schedule.IsEnabled
            ? []
            : ["The schedule is disabled, and drops each entry as it comes due. Send enable_schedule."];

    public void Write(TextWriter writer)
    {
        writer.WriteLine(Heading);
        if (schedule.Entries.Count > 0)
            writer.WriteLine($"  {"ID",10}  {"date",-24}  command");
        foreach (ScheduleEntry entry in schedule.Entries)
            writer.WriteLine($"  {entry.Id,10}  {Dates.Text(entry.DueS),-24}  {entry.Command.Text}");
    }

    public JsonObject ToJson() => ScheduleJson.Of(schedule.IsEnabled, schedule.Entries);
}
