using System.Net;
using GapFlight.Flight.Commands;
using GapFlight.Link;

namespace GapFlight.Tests.Campaign;

internal enum SenderKind
{
    /// <summary>As Yamcs: it counts, and now and then restarts on a new port.</summary>
    Counts,

    /// <summary>As gapflight command: a new port each time, and a count from its clock.</summary>
    CountsByClock,

    /// <summary>As COSMOS: the count is always 0.</summary>
    NeverCounts,
}

/// <param name="Number">The command's place in the order of sending. Its copies share it.</param>
internal sealed record Datagram(double ArrivesS, int Number, Command Command, byte[] Packet, IPEndPoint From)
{
    /// <summary>Whether its sender restarted while it was on its way.</summary>
    public bool IsOrphan { get; init; }
}

/// <summary>Turns an operator's commands into datagrams, some of them late, copied or both.</summary>
internal static class PoorLink
{
    private const double LongestDelayS = 200;

    public static List<Datagram> Carry(
        IReadOnlyList<(double TimeS, Command Command)> commands,
        SenderKind kind,
        Random? random
    )
    {
        List<Datagram> datagrams = [];
        int count = random?.Next(3) == 0 ? SpacePacket.CountMask - 5 : 1;
        int port = 40_000;
        foreach ((int number, (double timeS, Command command)) in commands.Index())
        {
            int source = 0;
            if (kind == SenderKind.CountsByClock)
            {
                // Two runs of the program are never within one tick of its stamp.
                double sentMs = (1000 * timeS) + (ClockStamp.TickMs * number);
                (count, source) = ClockStamp.At(TimeSpan.FromDays(57) + TimeSpan.FromMilliseconds(sentMs));
                port++;
            }
            else if (kind == SenderKind.Counts && random?.Next(12) == 0)
            {
                datagrams = datagrams.ConvertAll(earlier =>
                    earlier with
                    {
                        IsOrphan = earlier.IsOrphan || earlier.ArrivesS > timeS,
                    }
                );
                count = 1;
                port++;
            }

            byte[] packet = Packet(command, kind == SenderKind.NeverCounts ? 0 : count++, source);
            var sent = new Datagram(timeS, number, command, packet, new IPEndPoint(IPAddress.Loopback, port));
            datagrams.AddRange(random is null || kind == SenderKind.NeverCounts ? [sent] : Mishandle(sent, random));
        }

        return [.. datagrams.OrderBy(datagram => datagram.ArrivesS)];
    }

    public static byte[] Packet(Command command, int count, int source = 0)
    {
        byte[] body = [(byte)command.Parameter, .. BitConverter.GetBytes(command.Value)];
        return SpacePacket.Command(
            100,
            count,
            Acknowledge.Completion,
            new PacketType(128, (byte)command.Id),
            body,
            source
        );
    }

    private static IEnumerable<Datagram> Mishandle(Datagram sent, Random random)
    {
        Datagram Late() => sent with { ArrivesS = sent.ArrivesS + (LongestDelayS * Math.Pow(random.NextDouble(), 2)) };
        yield return random.Next(4) == 0 ? Late() : sent;
        while (random.Next(5) < 2)
            yield return Late();
    }
}
