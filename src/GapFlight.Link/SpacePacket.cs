using System.Buffers.Binary;
using GapFlight.Flight.Records;

namespace GapFlight.Link;

internal readonly record struct PacketType(byte Service, byte Subtype)
{
    public override string ToString() => $"{Service}/{Subtype}";
}

/// <summary>The success reports that a command asks for. Failures are always reported.</summary>
[Flags]
internal enum Acknowledge
{
    Acceptance = 1,
    Start = 2,
    Completion = 8,
}

/// <summary>CCSDS space packets with PUS-C headers and a CRC. Everything is big-endian.</summary>
internal static class SpacePacket
{
    public const int CommandHeaderBytes = 11;
    public const int TelemetryHeaderBytes = 19;
    public const int CrcBytes = 2;
    public const int TimeBytes = 6;
    public const int LargestBytes = 1500;
    public const int CountMask = 0x3FFF;
    public const int PusC = 2;
    public const int SubtypeAt = 8;

    /// <summary>The length field leaves out the six bytes of the primary header, and one more.</summary>
    public const int UncountedBytes = 7;

    private const int TelemetryWithHeader = 0x0800;
    private const int CommandWithHeader = 0x1800;
    private const int Unsegmented = 0xC000;
    private const int CcittPolynomial = 0x11021;

    // Where the headers' fields start. A command has its source where telemetry has its message count.
    private const int SequenceAt = 2;
    private const int LengthAt = 4;
    private const int VersionAndFlagsAt = 6;
    private const int ServiceAt = 7;
    private const int SourceAt = 9;
    private const int MessageCountAt = 9;
    private const int DestinationAt = 11;
    private const int SecondsAt = 13;

    private static readonly int[] CrcOfByte =
    [
        .. Enumerable.Range(0, 256).Select(value =>
            Enumerable.Range(0, 8).Aggregate(value << 8, (crc, _) => (crc << 1) ^ (crc >= 0x8000 ? CcittPolynomial : 0))
        ),
    ];

    public static byte[] Telemetry(
        int apid,
        int count,
        PacketType type,
        int messageCount,
        double timeS,
        ReadOnlySpan<byte> body,
        int destination = 0
    )
    {
        byte[] packet = Frame(TelemetryWithHeader | apid, count, 0, type, TelemetryHeaderBytes, body);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(MessageCountAt), (ushort)messageCount);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(DestinationAt), (ushort)destination);
        TimeField(timeS).CopyTo(packet.AsSpan(SecondsAt));
        return Seal(packet);
    }

    public static byte[] Command(
        int apid,
        int count,
        Acknowledge wanted,
        PacketType type,
        ReadOnlySpan<byte> body,
        int source = 0
    )
    {
        byte[] packet = Frame(CommandWithHeader | apid, count, (int)wanted, type, CommandHeaderBytes, body);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(SourceAt), (ushort)source);
        return Seal(packet);
    }

    /// <summary>CUC: four bytes of seconds, and two of fraction.</summary>
    public static byte[] TimeField(double seconds) => BigEndian((long)(Math.Max(0, seconds) * 65_536), TimeBytes);

    public static double SecondsIn(ReadOnlySpan<byte> field) => Number(field[..TimeBytes]) / 65_536.0;

    public static byte[] BigEndian(long value, int bytes) =>
        [.. Enumerable.Range(1, bytes).Select(place => (byte)(value >> (8 * (bytes - place))))];

    public static long Number(ReadOnlySpan<byte> bigEndian)
    {
        long value = 0;
        foreach (byte part in bigEndian)
            value = (value << 8) | part;
        return value;
    }

    public static ReadOnlySpan<byte> BodyOfCommand(ReadOnlySpan<byte> packet) => packet[CommandHeaderBytes..^CrcBytes];

    public static ReadOnlySpan<byte> BodyOfReport(ReadOnlySpan<byte> packet) => packet[TelemetryHeaderBytes..^CrcBytes];

    public static int ApidOf(ReadOnlySpan<byte> packet) => BinaryPrimitives.ReadUInt16BigEndian(packet) & 0x07FF;

    /// <summary>The length that a packet's header states.</summary>
    public static int LengthOf(ReadOnlySpan<byte> packet) =>
        BinaryPrimitives.ReadUInt16BigEndian(packet[LengthAt..]) + UncountedBytes;

    /// <summary>Whether the headers are those of one whole command to this APID. The CRC is checked apart.</summary>
    public static bool IsCommand(ReadOnlySpan<byte> packet, int apid) =>
        HasHeaders(packet, CommandWithHeader | apid, CommandHeaderBytes);

    public static bool IsTelemetry(ReadOnlySpan<byte> packet, int apid) =>
        HasHeaders(packet, TelemetryWithHeader | apid, TelemetryHeaderBytes) && Crc(packet) == 0;

    public static PacketType TypeOf(ReadOnlySpan<byte> packet) => new(packet[ServiceAt], packet[SubtypeAt]);

    public static Acknowledge AcknowledgeOf(ReadOnlySpan<byte> command) =>
        (Acknowledge)(command[VersionAndFlagsAt] & 0x0F);

    public static int CountOf(ReadOnlySpan<byte> packet) =>
        BinaryPrimitives.ReadUInt16BigEndian(packet[SequenceAt..]) & CountMask;

    public static int SourceOf(ReadOnlySpan<byte> command) => BinaryPrimitives.ReadUInt16BigEndian(command[SourceAt..]);

    /// <summary>Zero over a whole good packet.</summary>
    public static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte value in bytes)
            crc = ((crc << 8) ^ CrcOfByte[(crc >> 8) ^ value]) & 0xFFFF;
        return (ushort)crc;
    }

    public static int SizeOf(FieldType type) =>
        type switch
        {
            FieldType.UInt8 => 1,
            FieldType.UInt16 => 2,
            FieldType.UInt32 => 4,
            _ => 8,
        };

    /// <summary>A counter that outgrows its field wraps.</summary>
    public static byte[] Body<T>(IReadOnlyList<Field<T>> fields, T source)
    {
        List<byte> body = [];
        foreach (Field<T> field in fields)
        {
            long bits =
                field.Type == FieldType.Float64
                    ? BitConverter.DoubleToInt64Bits(field.Read(source))
                    : (long)field.Read(source);
            for (int i = SizeOf(field.Type) - 1; i >= 0; i--)
                body.Add((byte)(bits >> (8 * i)));
        }

        return [.. body];
    }

    /// <summary>The values of a body, or null if its length is not that of the fields.</summary>
    public static double[]? Values<T>(IReadOnlyList<Field<T>> fields, ReadOnlySpan<byte> body)
    {
        if (body.Length != fields.Sum(field => SizeOf(field.Type)))
            return null;
        double[] values = new double[fields.Count];
        int at = 0;
        for (int i = 0; i < values.Length; i++)
        {
            long bits = Number(body.Slice(at, SizeOf(fields[i].Type)));
            at += SizeOf(fields[i].Type);
            values[i] = fields[i].Type == FieldType.Float64 ? BitConverter.Int64BitsToDouble(bits) : bits;
        }

        return values;
    }

    private static bool HasHeaders(ReadOnlySpan<byte> packet, int identity, int headerBytes) =>
        packet.Length >= headerBytes + CrcBytes
        && BinaryPrimitives.ReadUInt16BigEndian(packet) == identity
        && packet[SequenceAt] >> 6 == Unsegmented >> 14
        && LengthOf(packet) == packet.Length
        && packet[VersionAndFlagsAt] >> 4 == PusC;

    private static byte[] Frame(
        int identity,
        int count,
        int flags,
        PacketType type,
        int headerBytes,
        ReadOnlySpan<byte> body
    )
    {
        byte[] packet = new byte[headerBytes + body.Length + CrcBytes];
        BinaryPrimitives.WriteUInt16BigEndian(packet, (ushort)identity);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(SequenceAt), (ushort)(Unsegmented | (count & CountMask)));
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(LengthAt), (ushort)(packet.Length - UncountedBytes));
        packet[VersionAndFlagsAt] = (byte)((PusC << 4) | flags);
        packet[ServiceAt] = type.Service;
        packet[SubtypeAt] = type.Subtype;
        body.CopyTo(packet.AsSpan(headerBytes));
        return packet;
    }

    private static byte[] Seal(byte[] packet)
    {
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(^CrcBytes), Crc(packet.AsSpan(..^CrcBytes)));
        return packet;
    }
}
