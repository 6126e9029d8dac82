namespace GapFlight.Cli;

/// <summary>
/// Standard output or error, given up if it is blocked or gone after a signal to stop. The program then goes on to
/// store its data and end in the usual order, and only its last words are lost.
/// </summary>
internal sealed class AbandonableStream(Stream inner) : Stream
{
    private const int PollMs = 100;

    // Enough for a reader that is only slow, and well within the time that a service manager allows.
    private const int PatienceMs = 2000;

    private int waitedMs;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    private bool Abandoned => waitedMs >= PatienceMs;

    public override void Write(byte[] buffer, int offset, int count)
    {
        // Where nothing catches the signals, they end the process by themselves.
        if (!StopSignals.EverCaught)
            inner.Write(buffer, offset, count);
        else if (!Abandoned)
            WaitFor(Task.Run(() => inner.Write(buffer, offset, count)));
    }

    // The standard streams have no buffer.
    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private void WaitFor(Task write)
    {
        while (Task.WaitAny([write], PollMs) < 0)
        {
            if (StopSignals.Received)
                waitedMs += PollMs;
            if (Abandoned)
                return;
        }

        // A hang-up takes the terminal with it.
        if (!StopSignals.Received || write.Exception?.InnerException is not IOException)
            write.GetAwaiter().GetResult();
    }
}
