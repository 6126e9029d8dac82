using GapFlight.Flight.Commands;

namespace GapFlight.Web.Live;

/// <summary>A command as it was posted. A sender that names itself numbers its commands upward.</summary>
/// <param name="Run">The only run for which it is meant, if it names one.</param>
internal sealed record Order(string Text, string? Sender = null, long Number = 0, string? Run = null);

/// <summary>
/// Keeps each sender's commands in order. Requests that waited for a stalled process are served in any order, and an
/// old recover must not undo a newer safe.
/// </summary>
internal sealed class SenderOrder(CommandQueue commands)
{
    // Far more pages than are ever open at once.
    private const int MostSenders = 256;

    private readonly OrderedDictionary<string, long> newest = [];
    private readonly Lock gate = new();

    /// <summary>A command for which the queue has no room is not remembered, so it may be sent again.</summary>
    public bool TrySubmit(Command command, Order order)
    {
        lock (gate)
        {
            Reason refusal = Judge(order);
            if (!commands.TrySubmit(command.Id == CommandId.Safe ? command : command with { Refusal = refusal }))
                return false;
            if (refusal == Reason.None && order.Sender is not null)
                Remember(order.Sender, order.Number);
            return true;
        }
    }

    private Reason Judge(Order order)
    {
        if (order.Sender is null || !newest.TryGetValue(order.Sender, out long number) || order.Number > number)
            return Reason.None;
        return order.Number == number ? Reason.Duplicate : Reason.Stale;
    }

    private void Remember(string sender, long number)
    {
        newest.Remove(sender);
        if (newest.Count == MostSenders)
            newest.RemoveAt(0);
        newest.Add(sender, number);
    }
}
