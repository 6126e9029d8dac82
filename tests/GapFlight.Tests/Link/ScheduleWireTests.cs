using GapFlight.Flight.Commands;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Link;
using GapFlight.Link.Rows;

namespace GapFlight.Tests.Link;

/// <summary>Service 11 as Yamcs speaks it.</summary>
public sealed class ScheduleWireTests : Workspace, IDisposable
{
    /// <summary>2027-01-01T00:00:00.5Z.</summary>
    public const double NewYearUnixS = 1_798_761_600.5;

    /// <summary>Start, with count 0, in a wrapper with count 1. The time field is from Yamcs's encoder.</summary>
    public const string StartAtNewYear = "1864c001001b2d0b04000001016b36eca580001864c000000629800500003e140531";

    private const string Start = "1864c000000629800500003e14";

    private readonly LinkedFlight linked;

    public ScheduleWireTests()
    {
        linked = new LinkedFlight("fast-stage sequence.startup=standby", At("run"));
        Flight.WallClockOffsetS = NewYearUnixS - 100;
        Flight.RunTo(1);
    }

    private TestFlight Flight => linked.Flight;

    void IDisposable.Dispose()
    {
        linked.Dispose();
        Dispose();
    }

    [Fact]
    public void YamcsSeesItsCommandAcceptedAtOnceAndCompletedAtItsDate()
    {
        Assert.Equal(["1/1 1864c001", "1/1 1864c000", "1/7 1864c001"], Ask(Convert.FromHexString(StartAtNewYear)));
        Assert.Equal(["1/2 1864c0010012"], Ask(Convert.FromHexString(StartAtNewYear)));
        Assert.Equal(Mode.Standby, Flight.Crash().RunTo(99.9).Mode);
        linked.Telemetry();
        Assert.Equal(Mode.Measuring, Flight.RunTo(101).Mode);
        Assert.Equal(["1/7 1864c000"], Reports(linked.Telemetry()));
    }

    [Fact]
    public void ARefusedWrapperRefusesItsCommandToo()
    {
        byte[] recover = SpacePacket.Command(100, 4, (Acknowledge)9, new(128, 9), []);
        Assert.Equal(["1/2 1864c0050016", "1/2 1864c0040016"], Ask(Wrapped(5, recover)));
    }

    [Fact]
    public void TheReportsHoldEachEntrysTimeWithItsPacketOrItsId()
    {
        Assert.Contains("11/13 0000", Ask(Request(0, 17)));
        Ask(Convert.FromHexString(StartAtNewYear));
        Assert.Contains($"11/10 0001016b36eca58000{Start}", Ask(Request(2, 16)));
        Assert.Contains("11/13 0001016b36eca58000000000640000", Ask(Request(3, 17)));
        Assert.Contains("1/2 1864c004001a", Ask(Request(4, 5, "0002000000640000000000640007")));
        Assert.Contains("1/7 1864c005", Ask(Request(5, 5, "0001000000640000")));
        Assert.Equal(Mode.Standby, Flight.RunTo(110).Mode);
    }

    [Fact]
    public void ALongReportIsSplitAtFifteenHundredBytes()
    {
        for (int count = 0; count < 300; count += 2)
            Ask(Wrapped(count + 1, SpacePacket.Command(100, count, 0, new(128, 1), [])), waitS: 0.1);
        linked.Send(Request(300, 16));
        Flight.RunTo(Flight.NowS + 0.2);
        byte[][] parts = [.. linked.Answers().Where(packet => SpacePacket.TypeOf(packet) == new PacketType(11, 10))];

        // After 19 bytes of headers and the count, 1,477 are left for entries of 20.
        Assert.Equal([73, 73, 4], parts.Select(packet => (packet[19] << 8) | packet[20]));
        Assert.All(parts, packet => Assert.InRange(packet.Length, 0, 1500));
    }

    /// <summary>Each variant gets a good length and CRC, so that it reaches the code that reads its body.</summary>
    [Fact]
    public void SpoiltBodiesOfTheNewCommandsCrashNothingAndMoveNothing()
    {
        byte[] noop = SpacePacket.Command(100, 0, 0, new(128, 1), []);
        (PacketType Type, byte[] Body)[] good =
        [
            (new(11, 4), SchedulePackets.InsertionBody(NewYearUnixS, noop)),
            (new(11, 5), Convert.FromHexString("0001000000640000")),
            (new(128, 14), [0, 116]),
            (new(128, 15), [0, 116]),
            (Packets.ResendSamples.Type, new byte[8]),
            (Packets.ResendHousekeeping.Type, new byte[8]),
            (RowPackets.Asking, RowPackets.Body(new RowsWanted(TableId.Events, 0, 5, 2, 1000))),
        ];
        int count = 0;
        foreach ((PacketType type, byte[] body) in good)
        {
            foreach (byte[] variant in Fuzz.Variants(seed: type.Subtype, 1000, [body]))
            {
                linked.Send(SpacePacket.Command(100, ++count, 0, type, variant));
                linked.Resend(1);
                Flight.Step();
                linked.Answers();
            }
        }

        Assert.Null(Flight.Crew.Dead);
        Assert.Equal((0u, Mode.Standby, 0), (Flight.Crew.Down, Flight.Mode, Flight.Model.Stage.TotalSteps));
        Assert.Contains(Flight.Reports, report => report is { Command.Id: CommandId.Schedule, Reason: Reason.IdInUse });
    }

    private static byte[] Request(int count, byte subtype, string body = "") =>
        SpacePacket.Command(100, count, Acknowledge.Completion, new(11, subtype), Convert.FromHexString(body));

    private static byte[] Wrapped(int count, byte[] inner) =>
        Request(count, 4, $"01016b36eca58000{Convert.ToHexString(inner)}");

    private static string[] Reports(List<byte[]> packets) =>
        [
            .. packets
                .Where(packet => packet[7] is 1 or 11)
                .Select(packet => $"{packet[7]}/{packet[8]} {Convert.ToHexStringLower(packet[19..^2])}"),
        ];

    private string[] Ask(byte[] packet, double waitS = 0.3)
    {
        linked.Send(packet);
        Flight.RunTo(Flight.NowS + waitS);
        return Reports(linked.Answers());
    }
}
