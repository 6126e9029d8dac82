using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using GapFlight.Flight.Commands;

namespace GapFlight.Link;

/// <summary>
/// The UDP port on which commands come. A flood fills a socket's buffer faster than any program can empty it, and the
/// kernel then drops what follows. So on Linux the kernel sorts safe commands into a second socket on the same port.
/// </summary>
internal sealed partial class CommandPort : IDisposable
{
    // How long a wait for a datagram may keep the worker from beating.
    private const int WaitMicroseconds = 100_000;

    // Linux's numbers.
    private const int SocketLevel = 1;
    private const int ReusePort = 15;
    private const int AttachSorter = 51;
    private const int MemoryInfo = 55;
    private const int DropsInMemoryInfo = 8;
    private const nuint ArrivalOfLastDatagram = 0x8907;

    private readonly Socket? forSafe;
    private readonly List<Socket> readable = [];

    /// <exception cref="IOException">The port cannot be had.</exception>
    public CommandPort(IPEndPoint wanted)
    {
        Socket = NewSocket(wanted);
        try
        {
            // This bind does not share, so it fails where another run has the port.
            Socket.Bind(wanted);
        }
        catch (SocketException problem)
        {
            Socket.Dispose();
            string advice =
                problem.SocketErrorCode == SocketError.AddressNotAvailable
                    ? "Bring that address up, or change link.command_address."
                    : "Is another run using it? Otherwise change link.command_port.";
            throw new IOException($"Cannot listen for commands on {wanted}: {problem.Message}. {advice}");
        }

        Address = (IPEndPoint)Socket.LocalEndPoint!;
        forSafe = OperatingSystem.IsLinux() ? TryOpenForSafe() : null;
    }

    public Socket Socket { get; }

    public IPEndPoint Address { get; }

    /// <summary>The datagram that came first. Null if none has come within a short wait.</summary>
    public (int Length, IPEndPoint From)? Receive(Span<byte> datagram)
    {
        readable.Clear();
        readable.Add(Socket);
        if (forSafe is not null)
            readable.Add(forSafe);
        Socket.Select(readable, null, null, WaitMicroseconds);
        if (readable.Count == 0)
            return null;

        // A recover that was sent before a safe must not act after it.
        bool secondIsOlder = readable.Count == 2 && ArrivalNs(readable[1], datagram) < ArrivalNs(readable[0], datagram);
        EndPoint from = Address;
        int length = readable[secondIsOlder ? 1 : 0].ReceiveFrom(datagram, ref from);
        return (length, (IPEndPoint)from);
    }

    /// <summary>How many datagrams the kernel has had no room for. Only Linux tells.</summary>
    public long Overflows() => forSafe is null ? 0 : OverflowsOf(Socket) + OverflowsOf(forSafe);

    public void Dispose()
    {
        forSafe?.Dispose();
        Socket.Dispose();
    }

    private static Socket NewSocket(IPEndPoint address) =>
        new(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };

    private static long OverflowsOf(Socket socket)
    {
        Span<uint> counters = stackalloc uint[DropsInMemoryInfo + 1];
        socket.GetRawSocketOption(SocketLevel, MemoryInfo, MemoryMarshal.AsBytes(counters));
        return counters[DropsInMemoryInfo];
    }

    private static long ArrivalNs(Socket socket, Span<byte> scratch)
    {
        socket.Receive(scratch, SocketFlags.Peek);
        _ = Ioctl((int)socket.Handle, ArrivalOfLastDatagram, out TimeSpec arrival);
        return (arrival.Seconds * 1_000_000_000L) + arrival.Nanoseconds;
    }

    /// <summary>A classic BPF program that gives the number of the socket for a datagram: 1 for safe, else 0.</summary>
    private static Instruction[] Sorter()
    {
        const ushort LoadTwoBytes = 0x28;
        const ushort JumpIfEqual = 0x15;
        const ushort Return = 0x06;
        const uint ServiceOffset = 7;
        PacketType safe = Telecommand.Of(new Command(CommandId.Safe)).Type;
        return
        [
            new(LoadTwoBytes, 0, 0, ServiceOffset),
            new(JumpIfEqual, SkipIfTrue: 0, SkipIfFalse: 1, (uint)((safe.Service << 8) | safe.Subtype)),
            new(Return, 0, 0, 1),
            new(Return, 0, 0, 0),
        ];
    }

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Ioctl(int handle, nuint request, out TimeSpec time);

    /// <summary>Null where the kernel cannot sort, and the one socket then takes everything.</summary>
    private unsafe Socket? TryOpenForSafe()
    {
        Socket second = NewSocket(Address);
        try
        {
            foreach (Socket socket in (Socket[])[Socket, second])
            {
                socket.SetRawSocketOption(SocketLevel, ReusePort, BitConverter.GetBytes(1));

                // The kernel notes the times of arrival only once somebody has asked for one.
                _ = Ioctl((int)socket.Handle, ArrivalOfLastDatagram, out _);
                OverflowsOf(socket);
            }

            second.Bind(Address);
            Instruction[] sorter = Sorter();
            fixed (Instruction* first = sorter)
            {
                ReadOnlySpan<nint> program = [sorter.Length, (nint)first];
                second.SetRawSocketOption(SocketLevel, AttachSorter, MemoryMarshal.AsBytes(program));
            }

            return second;
        }
        catch (SocketException)
        {
            second.Dispose();
            return null;
        }
    }

    private readonly record struct Instruction(ushort Code, byte SkipIfTrue, byte SkipIfFalse, uint Operand);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
