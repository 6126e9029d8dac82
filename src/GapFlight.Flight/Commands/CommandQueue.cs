using System.Collections.Concurrent;

namespace GapFlight.Flight.Commands;

/// <summary>The one way into the control loop, from any thread.</summary>
internal sealed class CommandQueue
{
    public const int Capacity = 32;

    /// <summary>A flood of other commands must not shut out the one that stops the stage.</summary>
    public const int KeptForSafe = 4;

    private readonly ConcurrentQueue<Command> waiting = new();
    private int count;
    private int safes;
    private long drops;

    public long Drops => Interlocked.Read(ref drops);

    public bool HoldsSafe => Volatile.Read(ref safes) > 0;

    public bool IsEmpty => waiting.IsEmpty;

    /// <summary>If this fails, the sender must answer that the queue was full.</summary>
    public bool TrySubmit(in Command command)
    {
        int limit = command.Id == CommandId.Safe ? Capacity + KeptForSafe : Capacity;
        if (Interlocked.Increment(ref count) > limit)
        {
            Interlocked.Decrement(ref count);
            Interlocked.Increment(ref drops);
            return false;
        }

        if (command.Id == CommandId.Safe)
            Interlocked.Increment(ref safes);
        waiting.Enqueue(command);
        return true;
    }

    public bool TryTake(out Command command)
    {
        if (!waiting.TryDequeue(out command))
            return false;
        Interlocked.Decrement(ref count);
        if (command.Id == CommandId.Safe)
            Interlocked.Decrement(ref safes);
        return true;
    }
}
