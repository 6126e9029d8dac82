using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;

namespace GapFlight.Link;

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
    private int privateCount;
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
    public void Send<T>(PacketKind<T> kind, T source, Request? answering = null) =>
        Send(kind.Type, SpacePacket.Body(kind.Fields, source), answering);

    public void Send(PacketType type, byte[] body, Request? answering)
    {
        lock (gate)
        {
            double nowS = (wallClock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;
            if (nowS > stampS || nowS < stampS - LongestStandstillS)
                stampS = nowS;
            int messageCount = messageCounts.GetValueOrDefault(type);
            messageCounts[type] = (messageCount + 1) & ushort.MaxValue;
            int destination = answering?.Source ?? 0;
            byte[] packet = SpacePacket.Telemetry(
                apid,
                sequenceCount++,
                type,
                messageCount,
                stampS,
                body,
                destination
            );
            SendTo(sender ?? outward, packet, address);
            if (answering?.From is { } from && !from.Equals(address))
                SendTo(listener!, packet, from);
        }
    }

    public void SendPrivately<T>(PacketKind<T> kind, T source, Request request) =>
        SendPrivately(kind.Type, SpacePacket.Body(kind.Fields, source), request);

    /// <summary>To the sender alone, and so counted that the ground system finds no gap in its packets.</summary>
    public void SendPrivately(PacketType type, byte[] body, Request request)
    {
        lock (gate)
        {
            int count = address.Equals(request.From) ? sequenceCount++ : privateCount++;
            byte[] packet = SpacePacket.Telemetry(apid, count, type, 0, stampS, body, request.Source);
            SendTo(listener!, packet, request.From!);
        }
    }

    public void Accept(Request request)
    {
        if (!request.HasWaited)
            Confirm(request, Acknowledge.Acceptance, Packets.Accepted);
        if (request.Inner is { } inner)
            Confirm(inner, Acknowledge.Acceptance, Packets.Accepted);
        Confirm(request, Acknowledge.Start, Packets.Started);
    }

    public void Complete(Request request) => Confirm(request, Acknowledge.Completion, Packets.Completed);

    /// <summary>One that has waited was accepted with its insertion, so it can only fail.</summary>
    public void Refuse(Request request, Reason reason)
    {
        Send(request.HasWaited ? Packets.Failed : Packets.Refused, new Verification(request.Id, reason), request);

        // The refusal of a network's copy says nothing of the entry.
        if (request.Inner is { } inner && reason != Reason.Duplicate)
            Refuse(inner, reason);
    }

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
