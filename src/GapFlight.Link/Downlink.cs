using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;

namespace GapFlight.Link;

/// <summary>A command packet, as far as answering it needs.</summary>
/// <param name="Id">Its first four bytes.</param>
/// <param name="Source">Its PUS source, which is the destination of every answer.</param>
internal sealed record Request(uint Id, Acknowledge Wanted, PacketType Type, int Source, IPEndPoint From);

/// <summary>Numbers, stamps and sends telemetry, from any thread. It never waits: what cannot go is counted.</summary>
internal sealed class Downlink(int apid, IPEndPoint address, TimeProvider wallClock) : IDisposable
{
    // Disordered times harm a ground system's archive, but so do times that stand still for longer than this.
    private const double LongestStandstillS = 60;

    private readonly Socket outward = new(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp)
    {
        Blocking = false,
    };

    private readonly Lock gate = new();
    private readonly Dictionary<PacketType, int> messageCounts = [];
    private int sequenceCount;
    private double stampS;
    private long drops;
    private volatile Socket? listener;
    private volatile Socket? sender;

    public long Drops => Interlocked.Read(ref drops);

    /// <summary>
    /// Senders expect their answers from the socket on which their commands came, so from now on that one is used.
    /// If it is bound to loopback it cannot reach another machine, and only answers.
    /// </summary>
    public void SendFrom(Socket commandSocket)
    {
        bool onLoopback = IPAddress.IsLoopback(((IPEndPoint)commandSocket.LocalEndPoint!).Address);
        sender = onLoopback && !IPAddress.IsLoopback(address.Address) ? null : commandSocket;
        listener = commandSocket;
    }

    /// <param name="answering">
    /// The sender of a command gets its own copy of the answers, since a ground system may hold the telemetry port.
    /// </param>
    public void Send<T>(PacketKind<T> kind, T source, Request? answering = null)
    {
        byte[] body = SpacePacket.Body(kind.Fields, source);
        lock (gate)
        {
            double nowS = (wallClock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;
            if (nowS > stampS || nowS < stampS - LongestStandstillS)
                stampS = nowS;
            int messageCount = messageCounts.GetValueOrDefault(kind.Type);
            messageCounts[kind.Type] = (messageCount + 1) & ushort.MaxValue;
            int destination = answering?.Source ?? 0;
            byte[] packet = SpacePacket.Telemetry(
                apid,
                sequenceCount++,
                kind.Type,
                messageCount,
                stampS,
                body,
                destination
            );
            SendTo(sender ?? outward, packet, address);
            if (answering is not null && !answering.From.Equals(address))
                SendTo(listener!, packet, answering.From);
        }
    }

    public void Accept(Request request)
    {
        Confirm(request, Acknowledge.Acceptance, Packets.Accepted);
        Confirm(request, Acknowledge.Start, Packets.Started);
    }

    public void Complete(Request request) => Confirm(request, Acknowledge.Completion, Packets.Completed);

    public void Refuse(Request request, Reason reason) =>
        Send(Packets.Refused, new Verification(request.Id, reason), request);

    public void Fail(Request request, Reason reason) =>
        Send(Packets.Failed, new Verification(request.Id, reason), request);

    public void Dispose() => outward.Dispose();

    private void Confirm(Request request, Acknowledge stage, PacketKind<Verification> kind)
    {
        if (request.Wanted.HasFlag(stage))
            Send(kind, new Verification(request.Id), request);
    }

    private void SendTo(Socket socket, byte[] packet, IPEndPoint to)
    {
        try
        {
            socket.SendTo(packet, to);
        }
        catch (SocketException)
        {
            Interlocked.Increment(ref drops);
        }
    }
}
