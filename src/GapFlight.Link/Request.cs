using System.Buffers.Binary;
using System.Net;

namespace GapFlight.Link;

/// <summary>A command packet, as far as answering it needs.</summary>
/// <param name="Id">Its first four bytes.</param>
/// <param name="Source">Its PUS source, which is the destination of every answer.</param>
/// <param name="From">Null for one that has waited in the schedule, whose sender is long gone.</param>
internal sealed record Request(uint Id, Acknowledge Wanted, PacketType Type, int Source, IPEndPoint? From)
{
    /// <summary>
    /// The command that this one puts into the schedule. Yamcs follows only that, so it shares this one's acceptance or
    /// refusal.
    /// </summary>
    public Request? Inner { get; init; }

    public bool HasWaited => From is null;

    public static Request Of(ReadOnlySpan<byte> packet, IPEndPoint? from) =>
        new(
            BinaryPrimitives.ReadUInt32BigEndian(packet),
            SpacePacket.AcknowledgeOf(packet),
            SpacePacket.TypeOf(packet),
            SpacePacket.SourceOf(packet),
            from
        );
}
