using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;

namespace GapFlight.Link;

/// <summary>Sends one command, once, and follows its answers.</summary>
internal static class CommandClient
{
    private static readonly TimeSpan AcceptanceWait = TimeSpan.FromSeconds(3);

    public static IPEndPoint AddressOf(LinkSettings settings) =>
        IPAddress.Parse(settings.CommandAddress) is var address && address.Equals(IPAddress.Any)
            ? new(IPAddress.Loopback, settings.CommandPort)
            : new(address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : address, settings.CommandPort);

    /// <summary>The last stage heard of, or null if nothing answered.</summary>
    public static CommandReport? Send(LinkSettings settings, Command command, TimeSpan completionWait)
    {
        PacketKind<Command> kind = Packets.Commands.First(entry => entry.Id == command.Id).Kind;
        byte[] packet = SpacePacket.Command(
            settings.Apid,
            Environment.ProcessId,
            Acknowledge.Acceptance | Acknowledge.Completion,
            kind.Type,
            SpacePacket.Body(kind.Fields, command)
        );
        using var socket = new Socket(AddressOf(settings).AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        CommandReport? latest = null;
        try
        {
            socket.Connect(AddressOf(settings));
            socket.Send(packet);
            byte[] reply = new byte[1500];
            double value = double.NaN;
            for (
                var watch = Stopwatch.StartNew();
                latest is null or { Stage: CommandStage.Accepted } && watch.Elapsed < (latest is null ? AcceptanceWait : completionWait);

            )
            {
                ReadOnlySpan<byte> answer = socket.Poll(100_000, SelectMode.SelectRead) ? reply.AsSpan(0, socket.Receive(reply)) : [];
                if (SpacePacket.IsTelemetry(answer, settings.Apid))
                    latest = Read(answer, BinaryPrimitives.ReadUInt32BigEndian(packet), command, ref value) ?? latest;
            }
        }
        catch (SocketException)
        {
            // Nothing listens there, which is the same as no answer.
        }

        return latest;
    }

    private static CommandReport? Read(ReadOnlySpan<byte> answer, uint requestId, Command command, ref double value)
    {
        PacketType type = SpacePacket.TypeOf(answer);
        ReadOnlySpan<byte> body = answer[SpacePacket.TelemetryHeaderBytes..^SpacePacket.CrcBytes];
        if (type == Packets.ParameterValue.Type && SpacePacket.Values(Packets.ParameterValue.Fields, body) is [.., double reported])
            value = reported;
        foreach (
            (PacketKind<Verification> kind, CommandStage stage) in (ReadOnlySpan<(PacketKind<Verification>, CommandStage)>)
                [
                    (Packets.Accepted, CommandStage.Accepted),
                    (Packets.Refused, CommandStage.Refused),
                    (Packets.Completed, CommandStage.Completed),
                    (Packets.Failed, CommandStage.Failed),
                ]
        )
        {
            if (type == kind.Type && SpacePacket.Values(kind.Fields, body) is { } fields && fields[0] == requestId)
                return new CommandReport(command, stage, 0, fields is [_, double reason] ? (Reason)reason : Reason.None, value);
        }

        return null;
    }
}
