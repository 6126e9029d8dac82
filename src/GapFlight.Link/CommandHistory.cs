using System.Net;
using System.Text;
using GapFlight.Flight.Commands;
using GapFlight.Hal;

namespace GapFlight.Link;

/// <summary>A command packet, as far as telling a copy or a latecomer needs it.</summary>
/// <param name="Sender">A hash of its address, port and PUS source. A network's copy keeps all three.</param>
/// <param name="Count">Its sequence count, or its <see cref="ClockStamp"/>.</param>
/// <param name="Fingerprint">A hash of its bytes.</param>
/// <param name="Acts">False for a command that only asks.</param>
internal readonly record struct HeardCommand(uint Sender, int Count, uint Fingerprint, bool Acts);

/// <summary>
/// The commands of the last hour, by which copies and overtaken commands are refused. Senders count in different ways,
/// and docs/link.md says what protection each gets.
/// </summary>
internal sealed class CommandHistory(IClock clock)
{
    public const int Capacity = 128;

    // Far longer than a network holds a datagram.
    private const double MemoryS = 3600;

    // No command is overtaken by more than this many. A count further back is a sender that has started again.
    private const int MostOvertaken = 64;

    // A sender first heard at this count or below may still have its very first command on the way.
    private const int EarlyCount = 4;

    // The same bytes from a sender that does not count are a copy only if they follow this closely.
    private const double EchoS = 1;

    private readonly Lock gate = new();
    private readonly List<Entry> entries = [];

    private double NowS => clock.NowNs / 1e9;

    /// <summary>
    /// Submits a well-formed command, marked for refusal if it is a copy or overtaken, which safe never is.
    /// One for which the queue has no room is not remembered, so it may be sent again.
    /// </summary>
    public bool TrySubmit(ReadOnlySpan<byte> packet, IPEndPoint from, in Command command, CommandQueue queue)
    {
        // Each run of gapflight command has a port of its own, and all on one computer share a clock.
        int? stamp = ClockStamp.Of(packet);
        string sender = stamp is null ? $"{from}/{SpacePacket.SourceOf(packet)}" : $"{from.Address}";
        var heard = new HeardCommand(
            Fnv.Of(Encoding.ASCII.GetBytes(sender)),
            stamp ?? SpacePacket.CountOf(packet),
            Fnv.Of(packet),
            command.Id.Acts()
        );
        lock (gate)
        {
            entries.RemoveAll(entry => NowS - entry.HeardS > MemoryS);
            List<Entry> earlier = entries.FindAll(entry => entry.Command.Sender == heard.Sender);
            Reason reason = stamp is null ? JudgeByCount(heard, earlier) : JudgeByClock(heard, earlier);
            if (!queue.TrySubmit(command with { Refusal = command.Id == CommandId.Safe ? Reason.None : reason }))
                return false;
            if (reason != Reason.Duplicate)
                Remember(new Entry(heard, NowS) { InOrder = reason == Reason.None });
            return true;
        }
    }

    /// <summary>What a restart must know.</summary>
    public List<(HeardCommand Command, bool InOrder)> Save()
    {
        lock (gate)
            return [.. entries.Select(entry => (entry.Command, entry.InOrder))];
    }

    /// <summary>No clock can be trusted across a restart, so these are kept for another whole hour.</summary>
    public void Restore(IEnumerable<(HeardCommand Command, bool InOrder)> saved)
    {
        lock (gate)
        {
            foreach ((HeardCommand command, bool inOrder) in saved)
                Remember(new Entry(command, NowS - EchoS) { InOrder = inOrder });
        }
    }

    private static Reason JudgeByClock(HeardCommand heard, List<Entry> earlier)
    {
        if (!heard.Acts)
            return Reason.None;
        if (earlier.Exists(entry => entry.Command == heard))
            return Reason.Duplicate;
        bool overtaken = earlier.Exists(entry =>
            entry.Command.Acts && ClockStamp.IsBefore(heard.Count, entry.Command.Count)
        );
        return overtaken ? Reason.Stale : Reason.None;
    }

    private static int Behind(int count, int newest) => (newest - count) & SpacePacket.CountMask;

    /// <summary>Whether a count lies so little behind the newest that it may belong to a delayed command.</summary>
    private static bool IsJustBehind(int count, int newest) => Behind(count, newest) is > 0 and <= MostOvertaken;

    /// <summary>What the sender has sent since it last started its count again.</summary>
    private static List<int> PresentCounts(List<Entry> earlier)
    {
        List<int> counts = [];
        foreach (Entry entry in earlier.Where(entry => entry.InOrder))
        {
            if (counts.Count > 0 && Behind(entry.Command.Count, counts[^1]) is > 0 and < SpacePacket.CountMask / 2)
                counts.Clear();
            counts.Add(entry.Command.Count);
        }

        return counts;
    }

    private Reason JudgeByCount(HeardCommand heard, List<Entry> earlier)
    {
        if (earlier.Count == 0)
            return Reason.None;

        // A sender does not count if its only count is 0, or if several of its commands have had the same one.
        bool oneCountOnly = earlier.TrueForAll(entry => entry.Command.Count == heard.Count);
        bool doesNotCount = oneCountOnly && (heard.Count == 0 || earlier.Count > 1);
        if (doesNotCount)
        {
            bool echo = earlier[^1].Command == heard && NowS - earlier[^1].HeardS < EchoS;
            return echo && heard.Acts ? Reason.Duplicate : Reason.None;
        }

        if (earlier.Exists(entry => entry.Command == heard))
            return Reason.Duplicate;
        List<int> counts = PresentCounts(earlier);
        if (counts.Count == 0 || !IsJustBehind(heard.Count, counts[^1]))
            return Reason.None;

        // A sender has started again if it uses a count a second time, or sends a first count long after it was due.
        // One that was first heard at a high count is merely wrapping round.
        bool lateFirstCount = heard.Count <= 1 && counts[0] is > EarlyCount and <= MostOvertaken + 1;
        bool startedAgain = counts.Contains(heard.Count) || lateFirstCount;
        return startedAgain ? Reason.None : Reason.Stale;
    }

    /// <summary>
    /// Questions are forgotten first, so that polling cannot push out a command that moves the stage.
    /// </summary>
    private void Remember(Entry entry)
    {
        if (entries.Count == Capacity)
            entries.RemoveAt(Math.Max(0, entries.FindIndex(other => !other.Command.Acts)));
        entries.Add(entry);
    }

    private sealed record Entry(HeardCommand Command, double HeardS)
    {
        public bool InOrder { get; init; }
    }
}
