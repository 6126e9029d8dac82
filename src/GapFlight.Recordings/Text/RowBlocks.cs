using System.Collections.Concurrent;

namespace GapFlight.Recordings.Text;

/// <summary>
/// The body of a table, read ahead in blocks that are parsed on every core and handed over in order.
/// A few blocks bound the memory.
/// </summary>
internal sealed class RowBlocks : IDisposable
{
    private const int BlockBytes = 4 * LineReader.MaxLineBytes;
    private const int BlocksAhead = 12;
    private const int FirstLineCapacity = 4096;

    private readonly BlockingCollection<Task<Block>> ahead = new(BlocksAhead);
    private readonly ConcurrentQueue<Block> spare = new();
    private readonly CancellationTokenSource closing = new();
    private readonly int[] usedSlots;
    private Block? current;
    private int next;
    private int nextText;

    /// <param name="parser">Null to hand every line over as text.</param>
    public RowBlocks(LineReader lines, PlainRowParser? parser, int[] usedSlots)
    {
        this.usedSlots = usedSlots;
        Stride = usedSlots.DefaultIfEmpty().Max() + 1;
        CancellationToken closed = closing.Token;
        new Thread(() => ReadAhead(lines, parser, closed)) { Name = "table", IsBackground = true }.Start();
    }

    /// <summary>How many values each plain line takes, of which only the used slots mean anything.</summary>
    public int Stride { get; }

    /// <summary>Whether the line last given met the end of the file and not a line end.</summary>
    public bool Unterminated { get; private set; }

    public double? BytesPerLine => (double?)current?.Length / current?.Count;

    /// <summary>The values of the plain lines that come next in the block at hand, a stride for each.</summary>
    public ReadOnlySpan<double> PlainRows =>
        current is null ? [] : current.Values.AsSpan(next * Stride, (PlainEnd(current) - next) * Stride);

    /// <summary>Passes this many of the <see cref="PlainRows"/>.</summary>
    public void Skip(int count) => next += count;

    /// <summary>
    /// Gives the next line: as values if it was plain, and otherwise as text, valid until the next call.
    /// </summary>
    public bool TryNext(Span<double> values, out bool plain, out ReadOnlySpan<byte> text)
    {
        plain = false;
        text = default;
        while (current is null || next == current.Count)
        {
            if (!TryTakeBlock())
                return false;
        }

        plain = next < PlainEnd(current);
        if (plain)
        {
            foreach (int slot in usedSlots)
                values[slot] = current.Values[(next * Stride) + slot];
        }
        else
        {
            TextLine line = current.TextLines[nextText++];
            text = current.Bytes.AsSpan(line.Start, line.Length);
            Unterminated = line.Start + line.Length == current.Length;
        }

        next++;
        return true;
    }

    // The reading thread may be waiting on a pipe, so it is told to end and not waited for.
    public void Dispose() => closing.Cancel();

    private int PlainEnd(Block block) =>
        nextText < block.TextLines.Count ? block.TextLines[nextText].Index : block.Count;

    private bool TryTakeBlock()
    {
        if (current is not null)
            spare.Enqueue(current);
        current = ahead.TryTake(out Task<Block>? parsing, Timeout.Infinite) ? parsing.GetAwaiter().GetResult() : null;
        next = 0;
        nextText = 0;
        return current is not null;
    }

    private void ReadAhead(LineReader lines, PlainRowParser? parser, CancellationToken closed)
    {
        Task<Block>? last = null;
        try
        {
            while (last is not { IsFaulted: true })
            {
                Block block = spare.TryDequeue(out Block? used) ? used : new Block();
                try
                {
                    block.Length = lines.ReadBlock(block.Bytes);
                    if (block.Length == 0)
                        break;
                    last = Task.Run(() => block.Parse(parser, Stride), CancellationToken.None);
                }
                catch (Exception problem)
                {
                    last = Task.FromException<Block>(problem);
                }

                ahead.Add(last, closed);
            }
        }
        catch (OperationCanceledException)
        {
            // Nobody wants the rest.
        }

        ahead.CompleteAdding();
    }

    /// <summary>A line that was not plain: its place among a block's lines, and among its bytes.</summary>
    private readonly record struct TextLine(int Index, int Start, int Length);

    private sealed class Block
    {
        private double[] values = [];

        public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(BlockBytes);

        public int Length { get; set; }

        public int Count { get; private set; }

        public List<TextLine> TextLines { get; } = [];

        public double[] Values => values;

        public Block Parse(PlainRowParser? parser, int stride)
        {
            ReadOnlySpan<byte> text = Bytes.AsSpan(0, Length);
            TextLines.Clear();
            int count = 0;
            for (int at = 0; at < text.Length; count++)
            {
                if (count * stride == values.Length)
                    Array.Resize(ref values, Math.Max(FirstLineCapacity * stride, 2 * values.Length));
                int end = parser?.Parse(text, at, values.AsSpan(count * stride, stride)) ?? -1;
                if (end < 0 || end - at > LineReader.MaxLineBytes)
                    end = AddText(count, at);
                bool endsTwice = end + 1 < text.Length && text[end] == '\r' && text[end + 1] == '\n';
                at = end + (endsTwice ? 2 : 1);
            }

            Count = count;
            return this;
        }

        /// <summary>Returns where the line ends.</summary>
        private int AddText(int index, int start)
        {
            int lineEnd = Bytes.AsSpan(start..Length).IndexOfAny((byte)'\n', (byte)'\r');
            int end = lineEnd >= 0 ? start + lineEnd : Length;
            TextLines.Add(new TextLine(index, start, end - start));
            return end;
        }
    }
}
