using System.Text.Json.Nodes;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Events;
using GapFlight.Science;
using GapFlight.Web.Verdicts;

namespace GapFlight.Web.Live;

/// <summary>The run's latest events. Each severity has its own room, so that chatter pushes out no alarm.</summary>
internal sealed class EventFeed
{
    private const int MostShown = 200;

    private readonly Dictionary<Severity, Queue<Entry>> kept = Enum.GetValues<Severity>()
        .ToDictionary(severity => severity, _ => new Queue<Entry>());

    /// <summary>The number of the latest event.</summary>
    public long Count { get; private set; }

    public void Add(in FlightEvent raised) =>
        Keep(new Entry(Count + 1, raised.TimeS, Names.Of(raised.Id), raised.Severity, raised.Text, Restored: false));

    public void Add(StoredEvent stored)
    {
        Severity severity = StoredEvent.SeverityOf(stored.Severity);
        Keep(new Entry(Count + 1, stored.TimeS, stored.Name, severity, stored.Text, Restored: true));
    }

    public JsonArray After(long number, Severity least)
    {
        IEnumerable<Entry> entries = kept.Where(room => room.Key >= least)
            .SelectMany(room => room.Value)
            .Where(entry => entry.Number > number)
            .OrderBy(entry => entry.Number);
        return new JsonArray([.. entries.TakeLast(MostShown).Select(ToJson)]);
    }

    private static JsonObject ToJson(Entry entry) =>
        new()
        {
            ["number"] = entry.Number,
            ["t_s"] = entry.TimeS,
            ["name"] = entry.Name,
            ["severity"] = Names.Of(entry.Severity),
            ["text"] = FlagWording.Explained(entry.Name, entry.Text),
            ["restored"] = entry.Restored,
        };

    private void Keep(Entry entry)
    {
        Count = entry.Number;
        Queue<Entry> room = kept[entry.Severity];
        room.Enqueue(entry);
        if (room.Count > MostShown)
            room.Dequeue();
    }

    private sealed record Entry(long Number, double TimeS, string Name, Severity Severity, string Text, bool Restored);
}
