using System.Text;

namespace GapFlight.Link;

/// <summary>
/// How gapflight command puts its commands in order. It remembers nothing from one run to the next, so it counts by
/// its computer's uptime: the low 14 bits are the sequence count, and the next 12 end a PUS source of 0xE000 to 0xEFFF.
/// </summary>
internal static class ClockStamp
{
    public const int TickMs = 32;

    /// <summary>After this long the stamp is sure to be a later one, though uptime is coarse.</summary>
    public const int SurelyLaterMs = TickMs + 11;

    private const int FirstSource = 0xE000;
    private const int SourceMask = 0x0FFF;
    private const int CountBits = 14;
    private const int Mask = (SourceMask << CountBits) | SpacePacket.CountMask;

    // A stamp further back than ten minutes is a computer that has booted again, and no delay.
    private const int LongestDelayTicks = 600_000 / TickMs;

    /// <summary>
    /// The wall clock would not do, since it can be set back. Each boot counts from a point of its own, so that it
    /// does not begin just behind the one before.
    /// </summary>
    public static (int Count, int Source) Now() =>
        At(Boot.Uptime + TimeSpan.FromSeconds(Fnv.Of(Encoding.ASCII.GetBytes(Boot.Id))));

    public static (int Count, int Source) At(TimeSpan time)
    {
        int stamp = (int)(((long)time.TotalMilliseconds / TickMs) & Mask);
        return (stamp & SpacePacket.CountMask, FirstSource | (stamp >> CountBits));
    }

    /// <summary>Null for a command from any other sender.</summary>
    public static int? Of(ReadOnlySpan<byte> packet)
    {
        int source = SpacePacket.SourceOf(packet);
        if ((source & ~SourceMask) != FirstSource)
            return null;
        return ((source & SourceMask) << CountBits) | SpacePacket.CountOf(packet);
    }

    public static bool IsBefore(int stamp, int other) => ((other - stamp) & Mask) is > 0 and <= LongestDelayTicks;
}
