using GapFlight.Flight.Records;

namespace GapFlight.Link.Rows;

/// <summary>Asks for the rows of a table whose keys lie above one number, up to and with another.</summary>
/// <param name="Table">Null to ask how far each table reaches. The answer repeats the first number.</param>
internal sealed record RowsWanted(TableId? Table, double After, double Through, int MostPackets, int PacketsPerS);

/// <summary>
/// All the rows that a table has in a range of keys, or one part of them if a single row is longer than a packet.
/// </summary>
/// <param name="BeganUnixS">Tells the run from others.</param>
internal sealed record RowPart(double BeganUnixS, int Format, TableId? Table, double After, double Through)
{
    public int Part { get; init; }

    public int Parts { get; init; } = 1;

    /// <summary>Whether it ends the answer to its request.</summary>
    public bool IsLast { get; init; }

    public byte[] Bytes { get; init; } = [];
}

/// <summary>The two packets by which gapflight receive copies a run. No other program sees them.</summary>
internal static class RowPackets
{
    /// <summary>A packet then also fits the 1,420 bytes of a WireGuard tunnel.</summary>
    public const int MostRowBytes = 1300;

    private const int NoTable = byte.MaxValue;

    private static readonly Field<RowsWanted>[] AskingFields =
    [
        new("table", FieldType.UInt8, "", "", wanted => (int?)wanted.Table ?? NoTable),
        new("after", FieldType.Float64, "", "", wanted => wanted.After),
        new("through", FieldType.Float64, "", "", wanted => wanted.Through),
        new("most_packets", FieldType.UInt16, "", "", wanted => wanted.MostPackets),
        new("packets_per_s", FieldType.UInt16, "", "", wanted => wanted.PacketsPerS),
    ];

    private static readonly Field<RowPart>[] Head =
    [
        new("began_unix_s", FieldType.Float64, "s", "", part => part.BeganUnixS),
        new("format", FieldType.UInt16, "", "", part => part.Format),
        new("table", FieldType.UInt8, "", "", part => (int?)part.Table ?? NoTable),
        new("after", FieldType.Float64, "", "", part => part.After),
        new("through", FieldType.Float64, "", "", part => part.Through),
        new("part", FieldType.UInt16, "", "", part => part.Part),
        new("parts", FieldType.UInt16, "", "", part => part.Parts),
        new("is_last", FieldType.UInt8, "", "", part => part.IsLast ? 1 : 0),
    ];

    private static readonly int HeadBytes = Head.Sum(field => SpacePacket.SizeOf(field.Type));

    public static PacketType Asking { get; } = new(129, 18);

    public static PacketType Answer { get; } = new(129, 19);

    public static byte[] Body(RowsWanted wanted) => SpacePacket.Body(AskingFields, wanted);

    public static byte[] Body(RowPart part) => [.. SpacePacket.Body(Head, part), .. part.Bytes];

    /// <summary>Null if it makes no sense.</summary>
    public static RowsWanted? ReadAsking(ReadOnlySpan<byte> body) =>
        SpacePacket.Values(AskingFields, body)
            is [var table, var after, var through, > 0 and var most, > 0 and var rate]
        && IsSound(table, after, through)
            ? new RowsWanted(TableOf(table), after, through, (int)most, (int)rate)
            : null;

    /// <summary>Null if it makes no sense.</summary>
    public static RowPart? ReadAnswer(ReadOnlySpan<byte> body)
    {
        double[]? head = body.Length < HeadBytes ? null : SpacePacket.Values(Head, body[..HeadBytes]);
        if (head is not [var began, var format, var table, var after, var through, var part, var parts, var isLast])
            return null;
        if (!IsSound(table, after, through) || part >= parts || began is not (>= 0 and <= uint.MaxValue))
            return null;
        return new RowPart(began, (int)format, TableOf(table), after, through)
        {
            Part = (int)part,
            Parts = (int)parts,
            IsLast = isLast != 0,
            Bytes = body[HeadBytes..].ToArray(),
        };
    }

    private static TableId? TableOf(double number) => number == NoTable ? null : (TableId)number;

    private static bool IsSound(double table, double after, double through) =>
        table == NoTable || (Enum.IsDefined((TableId)table) && after < through);
}
