namespace GapFlight.Archive.Tables;

/// <summary>Splits a stream into lines that end in LF, CR LF or CR, without copying or decoding them.</summary>
internal sealed class LineReader(Stream stream, string name) : IDisposable
{
    public const int MaxLineBytes = 65_536;

    private readonly byte[] buffer = new byte[8 * MaxLineBytes];
    private int start, end;
    private bool exhausted, afterCarriageReturn;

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
                (start, afterCarriageReturn) = (start + (buffer[start] == '\n' ? 1 : 0), false);
            ReadOnlySpan<byte> rest = buffer.AsSpan(start, end - start);
            int length = rest.IndexOfAny((byte)'\n', (byte)'\r');
            if ((length < 0 ? rest.Length : length) > MaxLineBytes)
                throw new InputException($"{name}, line {Number + 1}: the line is longer than the limit of {MaxLineBytes} bytes. Is this a text table?");
            if (length < 0 && !exhausted)
            {
                Refill();
                continue;
            }

            line = length < 0 ? rest : rest[..length];
            if (length < 0 && rest.IsEmpty)
                return false;
            (Unterminated, afterCarriageReturn) = (length < 0, length >= 0 && rest[length] == '\r');
            start += length < 0 ? rest.Length : length + 1;
            Number++;
            return true;
        }
    }

    public void Dispose() => stream.Dispose();

    private void Refill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        try
        {
            int count = stream.Read(buffer.AsSpan(end));
            (end, exhausted) = (end + count, count == 0);
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{name}: the gzip data is damaged or cut off after line {Number}.");
        }
    }
}
