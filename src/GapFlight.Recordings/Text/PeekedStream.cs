namespace GapFlight.Recordings.Text;

/// <summary>A stream whose first bytes can be seen without seeking, which a pipe cannot do.</summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream inner;
    private int served;

    public PeekedStream(Stream inner)
    {
        this.inner = inner;
        byte[] head = new byte[4];
        Head = head[..inner.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    public byte[] Head { get; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        if (served == Head.Length)
            return inner.Read(buffer);
        int count = Math.Min(buffer.Length, Head.Length - served);
        Head.AsSpan(served, count).CopyTo(buffer);
        served += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
