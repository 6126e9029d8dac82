using GapFlight.Flight.Commands;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;

namespace GapFlight.Link;

/// <summary>PUS service 11, in the layout that Yamcs gives it.</summary>
internal static class SchedulePackets
{
    /// <summary>The source in the IDs of a command file's lines, which came in no packet.</summary>
    public const int FileSource = 0xD000;

    private const byte Service = 11;

    // Yamcs writes its own instant, which counts the leap seconds that Unix time leaves out.
    private const double LeapS = 37;

    private const byte SubSchedule = 1;
    private const int CountBits = 14;
    private const int IdBytes = 6;
    private const int ItemAt = 1 + SpacePacket.TimeBytes;
    private const int MostBodyBytes =
        SpacePacket.LargestBytes - SpacePacket.TelemetryHeaderBytes - SpacePacket.CrcBytes;

    private static readonly FieldShape[] ReportHead =
    [
        new("entries", FieldType.UInt16, "", "How many entries follow, in a layout that the dictionary lacks", null),
    ];

    public static PacketType Insertion { get; } = new(Service, 4);

    public static PacketKind<Command> Deletion { get; } =
        new(
            "unschedule",
            new(Service, 5),
            "Deletes an entry of the schedule",
            [
                new(Packets.Count, FieldType.UInt16, "", "How many IDs follow", _ => 1),
                new("source", FieldType.UInt16, "", "Of the entry's packet", c => SourceOf((uint)c.Value)),
                new("apid", FieldType.UInt16, "", "Ignored, since the instrument has only one", _ => 0),
                new("sequence_count", FieldType.UInt16, "", "Of the entry's packet", c => CountOf((uint)c.Value)),
            ]
        );

    public static PacketKind<Command> DetailRequest { get; } =
        new("report_schedule_detail", new(Service, 16), "Asks for every entry's time and packet", []);

    public static PacketKind<Command> SummaryRequest { get; } =
        new("report_schedule_summary", new(Service, 17), "Asks for every entry's time and ID", []);

    public static PacketShape Detail { get; } =
        new("schedule_detail", new(Service, 10), "Times and packets of entries", ReportHead) { HasTail = true };

    public static PacketShape Summary { get; } =
        new("schedule_summary", new(Service, 13), "Times and IDs of entries", ReportHead) { HasTail = true };

    public static PacketType? TypeOf(CommandId id) =>
        id switch
        {
            CommandId.EnableSchedule => new(Service, 1),
            CommandId.DisableSchedule => new(Service, 2),
            CommandId.ResetSchedule => new(Service, 3),
            _ => null,
        };

    public static uint IdOf(int source, int count) => ((uint)source << CountBits) + (uint)count;

    public static int SourceOf(uint id) => (int)(id >> CountBits);

    public static int CountOf(uint id) => (int)(id & SpacePacket.CountMask);

    /// <summary>The date as a packet will carry it.</summary>
    public static double Rounded(double unixS) => SpacePacket.SecondsIn(SpacePacket.TimeField(unixS + LeapS)) - LeapS;

    public static byte[] InsertionBody(double unixS, byte[] packet) =>
        [SubSchedule, 1, .. SpacePacket.TimeField(unixS + LeapS), .. packet];

    /// <summary>Finds the time and the packet in an insertion's body. It takes one command, as Yamcs sends.</summary>
    public static Reason ReadInsertion(ReadOnlySpan<byte> body, int apid, out double unixS, out byte[] packet)
    {
        (unixS, packet) = (double.NaN, []);
        if (body is not [_, 1, ..] || body.Length < 1 + ItemAt || !SpacePacket.IsCommand(body[(1 + ItemAt)..], apid))
            return Reason.BadArguments;
        (unixS, packet) = (SpacePacket.SecondsIn(body[2..]) - LeapS, body[(1 + ItemAt)..].ToArray());
        return SpacePacket.Crc(packet) == 0 ? Reason.None : Reason.BadChecksum;
    }

    /// <summary>The packet may be damaged. The answers to its command will go to the telemetry address.</summary>
    public static Reason ReadEntry(double unixS, byte[] packet, out ScheduleEntry? entry)
    {
        entry = null;
        bool isWhole = packet.Length > 2 && SpacePacket.IsCommand(packet, SpacePacket.ApidOf(packet));
        if (!isWhole || SpacePacket.Crc(packet) != 0)
            return Reason.BadChecksum;
        PacketType type = SpacePacket.TypeOf(packet);
        if (type == Insertion || Packets.Resends.Any(kind => kind.Type == type))
            return Reason.NotSchedulable;
        Reason mistake = Packets.ReadCommand(type, SpacePacket.BodyOfCommand(packet), out Command command);
        uint id = IdOf(SpacePacket.SourceOf(packet), SpacePacket.CountOf(packet));
        if (mistake == Reason.None)
            entry = new(id, unixS, command with { Token = Request.Of(packet, from: null) }) { Packet = packet };
        return mistake;
    }

    public static Reason ReadDeletion(ReadOnlySpan<byte> body, out Command command)
    {
        command = default;
        if (body.Length < 2 + IdBytes || body.Length != 2 + (IdBytes * SpacePacket.Number(body[..2])))
            return Reason.BadArguments;
        List<uint> ids = [];
        for (ReadOnlySpan<byte> id = body[2..]; !id.IsEmpty; id = id[IdBytes..])
        {
            if (SpacePacket.Number(id[4..IdBytes]) > SpacePacket.CountMask)
                return Reason.BadArguments;
            ids.Add(IdOf((int)SpacePacket.Number(id[..2]), (int)SpacePacket.Number(id[4..IdBytes])));
        }

        command = new Command(CommandId.Unschedule, Value: ids[0]) { MoreIds = ids[1..] };
        return Reason.None;
    }

    /// <summary>The bodies of a report, each of which fits a datagram. An empty schedule has one too.</summary>
    public static IEnumerable<byte[]> Report(PacketShape kind, IEnumerable<ScheduleEntry> entries, int apid)
    {
        List<byte> items = [];
        int count = 0;
        foreach (ScheduleEntry entry in entries)
        {
            byte[] what = kind == Detail ? PacketOf(entry, apid) : IdField(entry.Id, apid);
            if (2 + items.Count + ItemAt + what.Length > MostBodyBytes)
            {
                yield return [.. SpacePacket.BigEndian(count, 2), .. items];
                (items, count) = ([], 0);
            }

            items.AddRange([SubSchedule, .. SpacePacket.TimeField(entry.DueS + LeapS), .. what]);
            count++;
        }

        yield return [.. SpacePacket.BigEndian(count, 2), .. items];
    }

    /// <summary>The entries of a detail report, as far as they can be read.</summary>
    public static IEnumerable<ScheduleEntry> ReadDetail(byte[] body)
    {
        for (int at = 2; at + ItemAt + SpacePacket.CommandHeaderBytes <= body.Length;)
        {
            double unixS = SpacePacket.SecondsIn(body.AsSpan(at + 1)) - LeapS;
            int end = at + ItemAt + SpacePacket.LengthOf(body.AsSpan(at + ItemAt));
            if (end > body.Length || ReadEntry(unixS, body[(at + ItemAt)..end], out var entry) != Reason.None)
                yield break;
            yield return entry!;
            at = end;
        }
    }

    private static byte[] PacketOf(ScheduleEntry entry, int apid) =>
        entry.Packet ?? Telecommand.Of(entry.Command).Packet(apid, CountOf(entry.Id), SourceOf(entry.Id), 0);

    private static byte[] IdField(uint id, int apid) =>
        [.. new[] { SourceOf(id), apid, CountOf(id) }.SelectMany(part => SpacePacket.BigEndian(part, 2))];
}
