using GapFlight.Science;

namespace GapFlight.Recordings.Text;

/// <summary>Splits a stream into lines that end in LF, CR LF or CR, without copying or decoding them.</summary>
internal sealed class LineReader(Stream stream, string name) : IDisposable
{
    public const int MaxLineBytes = 65_536;

    private readonly byte[] buffer = new byte[2 * MaxLineBytes];
    private int start;
    private int end;
    private bool exhausted;
    private bool afterCarriageReturn;
    private bool afterZero;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read met the end of the file and not a line end.</summary>
    public bool Unterminated { get; private set; }

    /// <summary>The line is valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            if (afterCarriageReturn && start < end)
            {
                if (buffer[start] == '\n')
                    start++;
                afterCarriageReturn = false;
            }

            ReadOnlySpan<byte> rest = buffer.AsSpan(start, end - start);
            int lineEnd = rest.IndexOfAny((byte)'\n', (byte)'\r');
            bool terminated = lineEnd >= 0;
            line = terminated ? rest[..lineEnd] : rest;
            if (line.Length > MaxLineBytes)
                throw TooLong(name, Number + 1);
            if (!terminated && !exhausted)
            {
                Refill();
                continue;
            }

            if (rest.IsEmpty)
                return false;
            Unterminated = !terminated;
            afterCarriageReturn = terminated && rest[lineEnd] == '\r';
            start += terminated ? lineEnd + 1 : rest.Length;
            Number++;
            return true;
        }
    }

    public static InputException TooLong(string name, long line) =>
        new($"{name}, line {line}: the line is longer than the limit of {MaxLineBytes} bytes. Is this a text table?");

    /// <summary>
    /// Fills a block with whole lines, as many as have arrived, and returns its length. Zero is the end.
    /// </summary>
    public int ReadBlock(Span<byte> block)
    {
        int length = end - start;
        buffer.AsSpan(start, length).CopyTo(block);
        int whole;
        while (true)
        {
            if (afterCarriageReturn && length > 0)
            {
                if (block[0] == '\n')
                {
                    block[1..length].CopyTo(block);
                    length--;
                }

                afterCarriageReturn = false;
            }

            whole = block[..length].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            if (whole > 0 || exhausted || length > MaxLineBytes)
                break;
            length += Read(block[length..]);
        }

        // What is left is the start of the next line, unless it is already too long to be one.
        if (whole == 0 || length - whole > MaxLineBytes)
            whole = length;
        block[whole..length].CopyTo(buffer);
        start = 0;
        end = length - whole;
        afterCarriageReturn = whole > 0 && block[whole - 1] == '\r';
        return whole;
    }

    public void Dispose() => stream.Dispose();

    private void Refill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        end -= start;
        start = 0;
        end += Read(buffer.AsSpan(end));
    }

    private int Read(Span<byte> into)
    {
        try
        {
            int count = stream.Read(into);
            exhausted = count == 0;
            return into[..count].Contains((byte)0) || afterZero ? ShortenZeros(into[..count]) : count;
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{name}: the gzip data is damaged or cut off.");
        }
    }

    /// <summary>A card's file often ends in many zero bytes. One is kept of each run, to mark the damage.</summary>
    private int ShortenZeros(Span<byte> bytes)
    {
        int length = 0;
        foreach (byte next in bytes)
        {
            if (next != 0 || !afterZero)
                bytes[length++] = next;
            afterZero = next == 0;
        }

        return length;
    }
}
