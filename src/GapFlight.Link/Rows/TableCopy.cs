using GapFlight.Flight.Records;

namespace GapFlight.Link.Rows;

/// <summary>
/// How much of one table the ground has. Rows wait here until all before them have come, so the stored table never has
/// a hole, and its last key is all that the next pass must know.
/// </summary>
internal sealed class TableCopy(double storedThrough)
{
    /// <summary>A bound on the memory that a lasting gap can take.</summary>
    public const int MostWaiting = 2000;

    private readonly List<Range> waiting = [];
    private readonly Dictionary<(double After, double Through, int Parts), SortedList<int, byte[]>> unfinished = [];

    /// <summary>Every row up to this key has been taken.</summary>
    public double Through { get; private set; } = storedThrough;

    /// <summary>The last key on board, as far as is known.</summary>
    public double End { get; set; } = double.NegativeInfinity;

    public bool IsWhole => Through >= End;

    /// <summary>Has the last row asked for again.</summary>
    public void StepBack() => Through--;

    /// <param name="fits">Whether a row could be one of this table.</param>
    public void Add(RowPart part, Predicate<StoredRow> fits)
    {
        bool isKnown = part.Through <= Through
            || waiting.Exists(range => range.After == part.After && range.Through == part.Through);
        if (isKnown || part.Through > End || Joined(part) is not { } bytes || RowCoding.Decode(bytes) is not { } rows)
            return;
        IEnumerable<double> keys = rows.Select(row => row.Key).Prepend(part.After);
        bool inOrder = keys.Zip(keys.Skip(1)).All(pair => pair.First < pair.Second) && keys.Last() <= part.Through;
        if (inOrder && rows.TrueForAll(fits) && (waiting.Count < MostWaiting || part.After <= Through))
            waiting.Add(new Range(part.After, part.Through, rows));
    }

    /// <summary>The rows that follow those taken before, with no hole.</summary>
    public List<StoredRow> TakeReady()
    {
        List<StoredRow> ready = [];
        waiting.Sort((first, second) => first.After.CompareTo(second.After));
        int taken = 0;
        for (; taken < waiting.Count && waiting[taken].After <= Through; taken++)
        {
            ready.AddRange(waiting[taken].Rows.Where(row => row.Key > Through));
            Through = Math.Max(Through, waiting[taken].Through);
        }

        waiting.RemoveRange(0, taken);
        return ready;
    }

    /// <summary>The ranges that are missing, in order.</summary>
    public IEnumerable<(double After, double Through)> Gaps()
    {
        double reached = Through;
        foreach (Range range in waiting.OrderBy(range => range.After))
        {
            if (range.After > reached)
                yield return (reached, range.After);
            reached = Math.Max(reached, range.Through);
        }

        if (reached < End)
            yield return (reached, End);
    }

    /// <summary>Null while a part is missing. A row is always cut alike, so parts of several tries fit.</summary>
    private byte[]? Joined(RowPart part)
    {
        if (unfinished.Count >= MostWaiting)
            unfinished.Clear();
        var key = (part.After, part.Through, part.Parts);
        SortedList<int, byte[]> parts = unfinished[key] = unfinished.GetValueOrDefault(key, []);
        parts[part.Part] = part.Bytes;
        if (parts.Count < part.Parts)
            return null;
        unfinished.Remove(key);
        return [.. parts.Values.SelectMany(bytes => bytes)];
    }

    private sealed record Range(double After, double Through, List<StoredRow> Rows);
}
