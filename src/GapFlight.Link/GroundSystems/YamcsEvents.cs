using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;

namespace GapFlight.Link.GroundSystems;

/// <summary>What Yamcs's PusEventDecoder needs: one name for each field of an event, and a sentence to fill.</summary>
internal static class YamcsEvents
{
    public static void AddFields(XtceDictionary dictionary)
    {
        PacketShape layout = Packets.Events[Severity.Info];
        var value = Alias.Of("event_value", layout, "value");
        Alias[] aliases =
        [
            Alias.Of("event_id", layout, "id"),
            Alias.Of("event_response", layout, "response"),
            value,
            value with { Name = "event_mode", Labels = Telemetry.LabelsOf<Mode>() },
            value with { Name = "event_monitor", Labels = Telemetry.LabelsOf<EventId>() },
            value with { Name = "event_worker", Labels = Telemetry.LabelsOf<WorkerId>() },
            value with { Name = "event_command", Labels = Telemetry.LabelsOf<CommandId>() },
        ];
        foreach (Alias alias in aliases)
            alias.AddTo(dictionary, Packets.Events.Values);
    }

    public static string Templates()
    {
        JsonNode[] entries =
        [
            .. Telemetry
                .LabelsOf<EventId>()
                .Select(id => new JsonObject { ["eventId"] = id.Value, ["template"] = Template((EventId)id.Key) }),
        ];
        var readable = new JsonSerializerOptions
        {
            WriteIndented = true,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        return new JsonArray(entries).ToJsonString(readable) + "\n";
    }

    private static string Template(EventId id)
    {
        if (id >= EventId.StageStalled)
        {
            var value = new Gap(IsKnown: FaultTable.Rule(id).Unit.Length > 0);
            return EventWording.Sentence(id, value) + "; response: {event_response}";
        }

        string sentence = EventWording.Sentence(id, new Gap(IsKnown: true));
        return id is EventId.CommandCompleted or EventId.CommandFailed ? sentence + ": {event_command}" : sentence;
    }

    private sealed record Gap(bool IsKnown) : IEventValue
    {
        public string AsMode => "{event_mode}";

        public string AsMonitor => "{event_monitor}";

        public string AsWorker => "{event_worker}";

        public string AsDuration => $"{AsNumber("F0")} s";

        public string AsSize => $"{AsNumber("F0")} bytes";

        /// <summary>Yamcs takes Java's formats.</summary>
        public string AsNumber(string format = "G") =>
            format switch
            {
                ['F', char digits] => $"{{event_value; %.{digits}f}}",
                ['G', char digits] => $"{{event_value; %.{digits}g}}",
                "G" => "{event_value}",
                _ => "{event_value; %.1e}",
            };
    }
}
