using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>
/// Lets a stage see rows before it takes them. A bad row that is met on the way is reported only when its turn comes,
/// so that it does not matter if the reading stops before it.
/// </summary>
internal sealed class Lookahead(RowSource source) : RowSource
{
    // Plain rows are fetched this many at a time, which stay in a core's nearest cache.
    private const int PlainRowsAtOnce = 128;

    private Row[] rows = new Row[PlainRowsAtOnce];
    private int next;
    private int end;
    private InputException? problem;

    /// <summary>Whether no more rows will come than those already seen.</summary>
    public bool Ended { get; private set; }

    public bool IsSound => problem is null;

    /// <summary>The next rows, or as many as there are. They are valid until the next call.</summary>
    public ReadOnlySpan<Row> Peek(int count)
    {
        if (end - next < count && !Ended)
            Fill(count);
        return rows.AsSpan(next, Math.Min(count, end - next));
    }

    /// <summary>Up to so many of the next rows, as far as they can be had without waiting or deciding.</summary>
    public ReadOnlySpan<Row> PeekAtHand(int most)
    {
        if (next == end && !Ended)
        {
            next = 0;
            end = source.ReadPlain(rows.AsSpan(0, PlainRowsAtOnce));
        }

        return rows.AsSpan(next, Math.Min(most, end - next));
    }

    /// <summary>Takes this many of the rows that were last seen.</summary>
    public void Skip(int count) => next += count;

    public void ThrowIfBroken()
    {
        if (problem is not null)
            throw problem;
    }

    public override bool TryRead(out Row row)
    {
        if (next < end || !PeekAtHand(1).IsEmpty)
        {
            row = rows[next++];
            return true;
        }

        if (!Ended)
            return source.TryRead(out row);
        ThrowIfBroken();
        row = default;
        return false;
    }

    private void Fill(int count)
    {
        rows.AsSpan(next..end).CopyTo(rows);
        end -= next;
        next = 0;
        try
        {
            bool goesOn = true;
            while (goesOn && end < count)
                goesOn = TryFetch(count - end);
        }
        catch (InputException found)
        {
            problem = found;
        }

        Ended = end < count;
    }

    private bool TryFetch(int most)
    {
        if (end == rows.Length)
            Array.Resize(ref rows, 2 * rows.Length);
        int fetched = source.ReadPlain(rows.AsSpan(end, Math.Min(most, rows.Length - end)));
        if (fetched == 0 && source.TryRead(out rows[end]))
            fetched = 1;
        end += fetched;
        return fetched > 0;
    }
}
