using System.Text.Json.Nodes;
using GapFlight.Flight.Scheduling;

namespace GapFlight.Web.Live;

/// <summary>The schedule as the console's API and the command line both give it.</summary>
internal static class ScheduleJson
{
    /// <param name="entries">Each with its date.</param>
    public static JsonObject Of(bool isEnabled, IEnumerable<ScheduleEntry> entries) =>
        new() { ["enabled"] = isEnabled, ["entries"] = new JsonArray([.. entries.Select(Of)]) };

    private static JsonObject Of(ScheduleEntry entry) =>
        new()
        {
            ["id"] = entry.Id,
            ["utc"] = Dates.Text(entry.DueS),
            ["unix_s"] = entry.DueS,
            ["command"] = entry.Command.Text,
        };
}
