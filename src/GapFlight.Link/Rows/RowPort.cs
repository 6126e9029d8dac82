using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;

namespace GapFlight.Link.Rows;

/// <summary>The receiver's socket. It has a port of its own, so a ground system can keep the telemetry port.</summary>
internal sealed class RowPort(LinkSettings settings) : IDisposable
{
    private const int WaitMs = 50;

    // Room for a whole answer, should the disk hold the reader up.
    private const int BufferBytes = 2 << 20;

    private readonly IPEndPoint instrument = settings.ReachedAt();
    private readonly byte[] datagram = new byte[SpacePacket.LargestBytes];
    private readonly Socket socket = new(settings.ReachedAt().AddressFamily, SocketType.Dgram, ProtocolType.Udp)
    {
        ReceiveBufferSize = BufferBytes,
    };

    private int count;
    private bool isConnected;

    public static byte[] Packet(int apid, int count, RowsWanted wanted) =>
        SpacePacket.Command(apid, count, wanted: 0, RowPackets.Asking, RowPackets.Body(wanted));

    /// <summary>Null for any other packet.</summary>
    /// <exception cref="IOException">The instrument does not know the request.</exception>
    public static RowPart? Read(ReadOnlySpan<byte> packet, int apid)
    {
        if (!SpacePacket.IsTelemetry(packet, apid))
            return null;
        ReadOnlySpan<byte> body = SpacePacket.BodyOfReport(packet);
        bool isRefusal = SpacePacket.TypeOf(packet) == Packets.Refused.Type;
        if (isRefusal && SpacePacket.Values(Packets.Refused.Fields, body) is [_, (int)Reason.UnknownCommand])
            throw new IOException("The instrument cannot send its tables. Upgrade it, or use gapflight copy there.");
        return SpacePacket.TypeOf(packet) == RowPackets.Answer ? RowPackets.ReadAnswer(body) : null;
    }

    public void Send(RowsWanted wanted)
    {
        try
        {
            if (!isConnected)
                socket.Connect(instrument);
            isConnected = true;
            socket.Send(Packet(settings.Apid, count++, wanted));
        }
        catch (SocketException)
        {
            // Out of contact there may be no route. The receiver asks again, as after any loss.
        }
    }

    /// <summary>Null if nothing of use has come within a short wait.</summary>
    public RowPart? Receive()
    {
        try
        {
            if (isConnected && socket.Poll(TimeSpan.FromMilliseconds(WaitMs), SelectMode.SelectRead))
                return Read(datagram.AsSpan(0, socket.Receive(datagram)), settings.Apid);
            if (isConnected && socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is 0)
                return null;
        }
        catch (SocketException)
        {
            // Nothing listens there at the moment.
        }

        Thread.Sleep(WaitMs);
        return null;
    }

    public void Dispose() => socket.Dispose();
}
