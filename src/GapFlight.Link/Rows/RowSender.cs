using GapFlight.Flight.Records;

namespace GapFlight.Link.Rows;

/// <summary>Cuts the rows that the ground asks for into packets, each of which names the range it holds.</summary>
internal static class RowSender
{
    public static IEnumerable<StoredRow> RowsAfter(IStoredRun run, TableId table, double key) =>
        Resender.Paged(key, (after, most) => run.RowsAfter(table, after, most), row => row.Key);

    public static IEnumerable<RowPart> Answer(IStoredRun run, RowsWanted wanted)
    {
        IReadOnlyList<double> lastKeys = run.LastKeys();
        var head = new RowPart(run.BeganUnixS, run.Format, wanted.Table, wanted.After, wanted.Through);
        if (wanted.Table is not { } table)
        {
            yield return head with { IsLast = true, Bytes = RowCoding.Encode(new([.. lastKeys.Cast<object>()])) };
            yield break;
        }

        double end = Math.Min(wanted.Through, lastKeys[(int)table]);
        int sent = 0;
        foreach ((double after, double through, byte[] bytes) in Ranges(run, table, wanted.After, end))
        {
            byte[][] parts = [.. bytes.Chunk(RowPackets.MostRowBytes).DefaultIfEmpty([])];
            sent += parts.Length;
            bool ends = through == end || sent >= wanted.MostPackets;
            RowPart range = head with { After = after, Through = through, Parts = parts.Length };
            foreach ((int index, byte[] part) in parts.Index())
                yield return range with { Part = index, Bytes = part, IsLast = ends && index == parts.Length - 1 };
            if (ends)
                yield break;
        }
    }

    private static IEnumerable<(double After, double Through, byte[] Bytes)> Ranges(
        IStoredRun run,
        TableId table,
        double after,
        double end
    )
    {
        List<byte> bytes = [];
        double through = after;
        foreach (StoredRow row in RowsAfter(run, table, after).TakeWhile(row => row.Key <= end))
        {
            byte[] coded = RowCoding.Encode(row);
            if (bytes.Count > 0 && bytes.Count + coded.Length > RowPackets.MostRowBytes)
            {
                yield return (after, through, [.. bytes]);
                (after, bytes) = (through, []);
            }

            bytes.AddRange(coded);
            through = row.Key;
        }

        if (after < end)
            yield return (after, end, [.. bytes]);
    }
}
