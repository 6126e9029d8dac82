using GapFlight.Flight.Commands;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Scheduling;

namespace GapFlight.Link;

/// <summary>The schedule as the ground has read it.</summary>
/// <param name="Mode">The instrument's. Null if it has not told.</param>
internal sealed record ScheduleOnBoard(bool IsEnabled, Mode? Mode, IReadOnlyList<ScheduleEntry> Entries);

/// <summary>Reads and fills the schedule on board. Neither does harm twice, so each is tried until answered.</summary>
internal sealed class ScheduleClient(LinkSettings settings)
{
    // With a tenth of the datagrams lost each way, one entry in a million then fails.
    private const int Tries = 8;

    // An entry's source is that of its clock stamp, less this, so that it is told from a wrapper's.
    private const int SourceShift = 0x2000;

    private static readonly TimeSpan DiskWait = TimeSpan.FromSeconds(Answers.DiskPatienceS + 1);

    /// <summary>Null if it does not answer.</summary>
    /// <exception cref="IOException">It has no schedule.</exception>
    public ScheduleOnBoard? Read()
    {
        for (int left = Tries; left > 0; left--)
        {
            using var client = new CommandClient(settings, new("", SchedulePackets.DetailRequest.Type, []));
            if (client.Send(TimeSpan.FromSeconds(1), () => { }) is { Reason: Reason.UnknownCommand })
                throw new IOException($"The instrument at {settings.ReachedAt()} has no schedule. Upgrade it.");
            if (Understand(client.Replies) is { } onBoard)
                return onBoard;
        }

        return null;
    }

    /// <summary>The answer is null if there was none, and the entry may then be on board or not.</summary>
    public (uint Id, Answer? Answer) Insert(double unixS, Command command)
    {
        (int count, int stampSource) = ClockStamp.Now();
        int source = stampSource - SourceShift;
        byte[] inner = Telecommand.Of(command).Packet(settings.Apid, count, source, Acknowledge.Completion);
        var insertion = new Telecommand("", SchedulePackets.Insertion, SchedulePackets.InsertionBody(unixS, inner));
        Answer? answer = null;
        for (int left = Tries; left > 0 && !IsFinal(answer); left--)
        {
            using var client = new CommandClient(settings, insertion);
            answer = client.Send(DiskWait, () => { });
        }

        return (SchedulePackets.IdOf(source, count), answer);
    }

    private static bool IsFinal(Answer? answer) =>
        answer is { Stage: not CommandStage.Accepted, Reason: not (Reason.QueueFull or Reason.Stale) };

    /// <summary>Null if a part of the report was lost.</summary>
    private static ScheduleOnBoard? Understand(List<(PacketType Type, byte[] Body)> replies)
    {
        IEnumerable<byte[]> Of(PacketShape kind) => replies.Where(r => r.Type == kind.Type).Select(r => r.Body);
        double[]? Values<T>(PacketKind<T> kind) => SpacePacket.Values(kind.Fields, Of(kind).LastOrDefault([]));
        ScheduleEntry[] entries =
        [
            .. Of(SchedulePackets.Detail).SelectMany(SchedulePackets.ReadDetail).DistinctBy(entry => entry.Id),
        ];
        if (Values(Packets.Schedule) is not [var enabled, var count, _] || count != entries.Length)
            return null;
        int modeAt = Packets.Housekeeping.Fields.TakeWhile(field => field.Name != "mode").Count();
        var mode = (Mode?)Values(Packets.Housekeeping)?[modeAt];
        return new ScheduleOnBoard(enabled != 0, mode, [.. entries.OrderBy(entry => entry.DueS)]);
    }
}
