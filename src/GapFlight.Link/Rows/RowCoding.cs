using System.Text;
using GapFlight.Flight.Records;

namespace GapFlight.Link.Rows;

/// <summary>A row is its count of cells, and then each cell's kind and value. Every value comes back exactly.</summary>
internal static class RowCoding
{
    private const byte Null = 0;
    private const byte Small = 1;
    private const byte Whole = 2;
    private const byte Real = 3;
    private const byte Text = 4;

    public static byte[] Encode(StoredRow row) => [(byte)row.Cells.Length, .. row.Cells.SelectMany(Encode)];

    /// <summary>Null unless the bytes are whole rows, each with a key.</summary>
    public static List<StoredRow>? Decode(ReadOnlySpan<byte> bytes)
    {
        List<StoredRow> rows = [];
        while (bytes is [> 0 and var count, .. var rest])
        {
            object?[] cells = new object?[count];
            for (int column = 0; column < count; column++)
            {
                if (!TryDecode(ref rest, out cells[column]))
                    return null;
            }

            rows.Add(new StoredRow(cells));
            bytes = rest;
        }

        return bytes.IsEmpty ? rows : null;
    }

    private static byte[] Encode(object? cell) =>
        cell switch
        {
            long whole and >= 0 and <= byte.MaxValue => [Small, (byte)whole],
            long whole => [Whole, .. SpacePacket.BigEndian(whole, 8)],
            double real => [Real, .. SpacePacket.BigEndian(BitConverter.DoubleToInt64Bits(real), 8)],
            string text when Encoding.UTF8.GetBytes(text) is var utf8 =>
                [Text, .. SpacePacket.BigEndian(utf8.Length, 4), .. utf8],
            _ => [Null],
        };

    private static bool TryDecode(ref ReadOnlySpan<byte> bytes, out object? cell)
    {
        cell = null;
        long length = bytes switch
        {
            [Null, ..] => 1,
            [Small, ..] => 2,
            [Whole or Real, ..] => 9,
            [Text, _, _, _, _, ..] => 5 + SpacePacket.Number(bytes[1..5]),
            _ => long.MaxValue,
        };
        if (length > bytes.Length)
            return false;
        ReadOnlySpan<byte> value = bytes[1..(int)length];
        cell = bytes[0] switch
        {
            Small or Whole => (object)SpacePacket.Number(value),
            Real => BitConverter.Int64BitsToDouble(SpacePacket.Number(value)),
            Text => Encoding.UTF8.GetString(value[4..]),
            _ => null,
        };
        bytes = bytes[(int)length..];

        // A run stores what is not a number as null.
        return cell is not double.NaN;
    }
}
