using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Scheduling;
using GapFlight.Link.Rows;

namespace GapFlight.Link;

/// <summary>Takes command packets, one a datagram, and answers those that the flight program never sees.</summary>
internal sealed class Uplink(LinkSettings settings, CommandQueue commands, CommandHistory history, Downlink downlink)
    : IDisposable
{
    // Garbage gets at most this many answers between two housekeeping reports, so that a flood cannot drown the
    // telemetry.
    private const int AnswersToGarbage = 50;

    private const int LargestDatagramBytes = 65_536;

    private readonly IPAddress[] allowed = Array.ConvertAll(settings.AllowedSenders, IPAddress.Parse);
    private readonly byte[] datagram = new byte[LargestDatagramBytes];
    private CommandPort? port;
    private int answersLeft = AnswersToGarbage;
    private long rejects;
    private long overflows;

    /// <summary>Is told the address, once commands are taken there.</summary>
    public Action<IPEndPoint>? Listening { get; set; }

    /// <summary>Null until the run can be read back.</summary>
    public Resender? Resender { get; set; }

    public long Rejects => Interlocked.Read(ref rejects);

    /// <summary>Datagrams that came faster than they could be read.</summary>
    public long Overflows => Interlocked.Read(ref overflows);

    /// <exception cref="IOException">The command port cannot be had.</exception>
    public IPEndPoint Listen()
    {
        port = new CommandPort(new IPEndPoint(IPAddress.Parse(settings.CommandAddress), settings.CommandPort));
        downlink.SendFrom(port.Socket);
        Listening?.Invoke(port.Address);
        return port.Address;
    }

    /// <summary>Takes one datagram, or waits a moment for one. It listens first, if that is still to be done.</summary>
    public void Receive()
    {
        if (port is null)
            Listen();
        try
        {
            if (port!.Receive(datagram) is var (length, from))
                Take(datagram.AsSpan(0, length), from);
            Interlocked.Exchange(ref overflows, port.Overflows());
        }
        catch (SocketException)
        {
            Interlocked.Increment(ref rejects);
        }
    }

    public void RenewAnswersToGarbage() => Volatile.Write(ref answersLeft, AnswersToGarbage);

    public void Dispose() => port?.Dispose();

    private void Take(ReadOnlySpan<byte> packet, IPEndPoint from)
    {
        bool senderAllowed = allowed.Length == 0 ? IPAddress.IsLoopback(from.Address) : allowed.Contains(from.Address);
        if (!senderAllowed || !SpacePacket.IsCommand(packet, settings.Apid))
        {
            Interlocked.Increment(ref rejects);
            return;
        }

        var request = Request.Of(packet, from);
        if (SpacePacket.Crc(packet) != 0)
        {
            Interlocked.Increment(ref rejects);
            if (Interlocked.Decrement(ref answersLeft) >= 0)
                downlink.Refuse(request, Reason.BadChecksum);
            return;
        }

        ReadOnlySpan<byte> body = SpacePacket.BodyOfCommand(packet);
        Reason mistake;
        if (request.Type == SchedulePackets.Insertion)
            mistake = Insert(ref request, packet, body);
        else if (request.Type == RowPackets.Asking)
            mistake = SendRows(request, body);
        else if (Packets.Resends.FirstOrDefault(kind => kind.Type == request.Type) is { } resend)
            mistake = Resend(request, resend, body);
        else if ((mistake = Packets.ReadCommand(request.Type, body, out Command command)) == Reason.None)
            Submit(request, packet, command);
        if (mistake != Reason.None)
        {
            Interlocked.Increment(ref rejects);
            downlink.Refuse(request, mistake);
        }
    }

    private void Submit(Request request, ReadOnlySpan<byte> packet, in Command command)
    {
        if (!history.TrySubmit(packet, request.From!, command with { Token = request }, commands))
            downlink.Refuse(request, Reason.QueueFull);
    }

    /// <summary>Only the wrapper is judged as a copy or a latecomer. The packet inside has an older count.</summary>
    private Reason Insert(ref Request request, ReadOnlySpan<byte> packet, ReadOnlySpan<byte> body)
    {
        Reason mistake = SchedulePackets.ReadInsertion(body, settings.Apid, out double unixS, out byte[] inner);
        if (mistake != Reason.None)
            return mistake;
        request = request with { Inner = Request.Of(inner, request.From) };
        mistake = SchedulePackets.ReadEntry(unixS, inner, out ScheduleEntry? entry);
        if (mistake == Reason.None)
            Submit(request, packet, new Command(CommandId.Schedule) { Entry = entry });
        return mistake;
    }

    private Reason SendRows(Request request, ReadOnlySpan<byte> body)
    {
        if (RowPackets.ReadAsking(body) is not { } wanted)
            return Reason.BadArguments;
        Resender?.Ask(request, wanted);
        return Reason.None;
    }

    /// <summary>A copy or a latecomer does no harm here, so the history is not asked.</summary>
    private Reason Resend(Request request, PacketKind<Wanted> kind, ReadOnlySpan<byte> body)
    {
        if (SpacePacket.Values(kind.Fields, body) is not [double first, double last])
            return Reason.BadArguments;
        if (Resender is null)
            downlink.Refuse(request, Reason.Starting);
        else
            Resender.Ask(request, new Wanted((long)first, (long)last));
        return Reason.None;
    }
}
