using System.Text.Json;
using System.Text.Json.Serialization;
using GapFlight.Archive;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Scheduling;
using GapFlight.Host.Workers;
using GapFlight.Link;

namespace GapFlight.Host.Latching;

/// <summary>
/// The schedule on disk, replaced whole at each change by command. It may still hold entries that have been released:
/// the latches say how far that has come. Its JSON is a released format.
/// </summary>
internal sealed partial record ScheduleFile(string Path)
{
    public const string NameInRun = "schedule.json";

    private const int PresentFormat = 1;

    /// <summary>Without what the mark covers.</summary>
    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public Timetable Read(ScheduleMark? mark)
    {
        if (!File.Exists(Path))
            return Timetable.Empty;
        try
        {
            Stored? stored = JsonSerializer.Deserialize(File.ReadAllBytes(Path), Coding.Default.Stored);
            if (stored?.Format != PresentFormat)
                throw new JsonException("Its format is not known.");
            IEnumerable<ScheduleEntry> entries = stored.Entries.Select(EntryOf).DistinctBy(entry => entry.Serial);
            Timetable empty = Timetable.Empty with { IsEnabled = stored.Enabled };
            return entries.Aggregate(empty, (all, entry) => all.With(entry)).After(mark);
        }
        catch (Exception problem)
            when (problem is JsonException or FormatException or IOException or UnauthorizedAccessException)
        {
            throw new InvalidDataException($"{Path}: {problem.Message.TrimEnd('.')}");
        }
    }

    public Keeper<Timetable> Keep() => new(WorkerId.Schedule, Timetable.Empty, Write) { Insists = true };

    public void Write(Timetable timetable)
    {
        IEnumerable<StoredEntry> entries = timetable
            .Dated.Where(entry => entry.Packet is not null)
            .Select(entry => new StoredEntry(entry.Serial, entry.DueS, Convert.ToHexStringLower(entry.Packet!)));
        var stored = new Stored(PresentFormat, timetable.IsEnabled, [.. entries]);
        AtomicFile.Write(Path, writer => writer.Write(JsonSerializer.Serialize(stored, Coding.Default.Stored) + "\n"));
    }

    private static ScheduleEntry EntryOf(StoredEntry? stored) =>
        stored is { Serial: > 0, DueUnixS: > 0 and <= uint.MaxValue }
        && Convert.FromHexString(stored.Packet) is var packet
        && SchedulePackets.ReadEntry(stored.DueUnixS, packet, out ScheduleEntry? entry) == Reason.None
        && entry!.Command.Id.MayWaitForDate()
            ? entry with { Serial = stored.Serial }
            : throw new FormatException("An entry is damaged.");

    private sealed record StoredEntry(long Serial, double DueUnixS, string Packet);

    private sealed record Stored(int Format, bool Enabled, StoredEntry[] Entries);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true
    )]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class Coding : JsonSerializerContext;
}
