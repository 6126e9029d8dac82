using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Hal.Sim;
using GapFlight.Host.Workers;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Tests.Link;

/// <summary>The flight program on its virtual clock, behind real sockets on loopback.</summary>
public sealed class GroundLinkTests : Workspace, IDisposable
{
    private readonly UdpClient ground = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly XtceReader dictionary = new(Run("dictionary").Output);
    private readonly List<byte[]> heard = [];
    private double unixOffsetS = 1.8e9;
    private GroundLink link = null!;
    private TestFlight flight = null!;
    private IPEndPoint commandAddress = null!;
    private RunningWorkers workers = null!;

    void IDisposable.Dispose()
    {
        workers.Dispose();
        link.Dispose();
        flight.Dispose();
        ground.Dispose();
        Dispose();
    }

    [SkippableFact]
    public void AReaderDrivenOnlyByTheXtceSendsEveryCommandAndDecodesEveryPacketKind()
    {
        string text2pcap = Repo.Tool("text2pcap");
        string tshark = Repo.Tool("tshark");
        Start("sequence.startup=locked loop.housekeeping_s=20");
        (string, string) period = ("parameter", "period_s");
        (string Name, (string, string)[] Arguments)[] script =
        [
            ("ping", []),
            ("noop", []),
            ("unlock", []),
            ("move", [("angle_rad", "-0.25")]),
            ("home", []),
            ("lock", []),
            ("unlock", []),
            ("safe", []),
            ("accept_angle", []),
            ("recover", []),
            ("set", [period, ("value", "700")]),
            ("get", [period]),
            ("save", []),
            ("stop", []),
            ("resend_events", [("first", "1"), ("last", "2")]),
            ("resend_housekeeping", [("first", "0"), ("last", "2")]),
            ("resend_samples", [("first", "0"), ("last", "2")]),
            ("mask", [("monitor", "thermometer_silent")]),
            ("unmask", [("monitor", "thermometer_silent")]),
            ("list_schedule", []),
            ("report_schedule_detail", []),
            ("report_schedule_summary", []),
            ("unschedule", [("source", "0"), ("apid", "100"), ("sequence_count", "0")]),
            ("disable_schedule", []),
            ("reset_schedule", []),
            ("enable_schedule", []),
            ("start", []),
        ];
        Assert.Equal(
            dictionary.CommandNames.Order(),
            script.Select(step => step.Name).Append("resend_periods").Distinct().Order()
        );
        flight.WallClockOffsetS = ScheduleWireTests.NewYearUnixS - 86_400;
        Assert.Equal("completed", Command(Convert.FromHexString(ScheduleWireTests.StartAtNewYear)));
        Assert.All(script.Index(), step =>
            Assert.Equal("completed", Command(dictionary.Encode(step.Item.Name, step.Index + 2, step.Item.Arguments)))
        );
        Assert.Equal("refused", Command(dictionary.Encode("home", 40)));
        flight.Inject(RigFault.StageStall, 650);
        flight.Disk = StorageState.Failing;
        Assert.Equal(
            "failed",
            Command(
                SpacePacket.Command(100, 41, (Acknowledge)15, SpacePacket.TypeOf(dictionary.Encode("save", 21)), [])
            )
        );
        flight.Disk = StorageState.Working;
        StepTo(660);
        Assert.Equal("completed", Command(dictionary.Encode("resend_periods", 42, ("first", "0"), ("last", "0"))));
        StepTo(680);

        (string Kind, Dictionary<string, object> Values)[] packets = [.. heard.Select(dictionary.Decode)];
        Assert.Equal(dictionary.PacketKinds.Order(), packets.Select(packet => packet.Kind).Distinct().Order());
        object Last(string name) => packets.Last(packet => packet.Values.ContainsKey(name)).Values[name];
        Assert.Equal(
            [700.0, "busy", "not_saved", "safe", dictionary.Version],
            new[]
            {
                Last("parameter_value_value"),
                Last("refused_reason"),
                Last("failed_reason"),
                Last("housekeeping_mode"),
                $"{Last("housekeeping_dictionary_hash")}",
            }
        );
        Assert.Equal(
            [flight.Periods[0].Y.MeanMps2, flight.Periods[0].Z.SigmaMps2, 1_800_000_680L],
            new[] { Last("science_a_y"), Last("science_sigma_z"), Last("time_seconds") }
        );

        Child.Output(
            text2pcap,
            "-q",
            "-u",
            "10015,10015",
            Write(
                "packets.txt",
                string.Concat(heard.Select(packet => $"0000 {BitConverter.ToString(packet).Replace('-', ' ')}\n"))
            ),
            At("packets.pcap")
        );
        string fields = Child.Output(
            tshark,
            "-n",
            "-r",
            At("packets.pcap"),
            "-d",
            "udp.port==10015,ccsds",
            "-T",
            "fields",
            "-e",
            "ccsds.version",
            "-e",
            "ccsds.type",
            "-e",
            "ccsds.apid",
            "-e",
            "ccsds.seqflag",
            "-e",
            "ccsds.seqnum",
            "-e",
            "ccsds.length"
        );
        Assert.Equal(
            heard.Select((packet, i) => $"0\t0\t100\t3\t{i}\t{packet.Length - 7}"),
            fields.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
    }

    [Fact]
    public void AHundredThousandBadDatagramsMoveNothingAndCostTheLoopNothing()
    {
        Start("sequence.startup=standby");
        byte[][] good =
        [
            dictionary.Encode("move", 1, ("angle_rad", "1")),
            dictionary.Encode("start", 2),
            dictionary.Encode("lock", 3),
            dictionary.Encode("safe", 4),
        ];
        long sent = 0;
        foreach (byte[][] batch in Fuzz.Variants(3, 100_000, good).Chunk(50))
        {
            // In batches that fit the socket's buffer, so that every one is really read.
            sent += batch.Count(datagram => ground.Send(datagram, commandAddress) >= 0);
            Assert.True(SpinWait.SpinUntil(() => link.Uplink.Rejects == sent, TimeSpan.FromMinutes(1)));
            Step();
        }

        Assert.Equal(
            (100_000, Mode.Standby, 0, 0),
            (link.Uplink.Rejects, flight.Mode, flight.Model.Stage.TotalSteps, flight.Reports.Count)
        );
        Assert.Equal("completed", Command(dictionary.Encode("ping", 5)));
    }

    [Theory]
    [InlineData(99, 1, "", "unknown_command")]
    [InlineData(128, 7, "00", "bad_arguments")]
    [InlineData(128, 7, "7FF8000000000000", "out_of_range")]
    [InlineData(129, 6, "00000001", "bad_arguments")]
    [InlineData(129, 7, "0000000200000001", "bad_arguments")]
    [InlineData(129, 6, "00000000FFFFFFFF", "not_stored")]
    [InlineData(20, 1, "020001", "bad_arguments")]
    [InlineData(20, 1, "010063", "unknown_parameter")]
    [InlineData(20, 3, "0100017FF0000000000000", "out_of_range")]
    public void AWellFormedPacketWithNonsenseInItIsRefusedWithItsReason(
        byte service,
        byte subtype,
        string body,
        string reason
    )
    {
        Start("sequence.startup=standby");
        Assert.Equal(
            "refused",
            Command(SpacePacket.Command(100, 1, 0, new PacketType(service, subtype), Convert.FromHexString(body)))
        );
        Assert.Equal(
            reason,
            heard.Select(dictionary.Decode).Last(packet => packet.Kind == "refused").Values["refused_reason"]
        );
    }

    [Fact]
    public void ASenderThatIsNotAllowedIsIgnored()
    {
        Start("", "127.0.0.2");
        ground.Send(dictionary.Encode("safe", 1), commandAddress);
        Child.WaitUntil(() => link.Uplink.Rejects == 1);
        Assert.Equal(Mode.Measuring, flight.RunTo(5).Mode);
        AssertRefused(Try("dictionary", "--set", "link.command_address=0.0.0.0"), "allowed_senders");
    }

    [Fact]
    public void EveryAnswerGoesToTheSourceOfItsCommand()
    {
        Start("sequence.startup=standby");
        Command(SpacePacket.Command(100, 1, (Acknowledge)15, new PacketType(17, 1), [], source: 77));
        Command(SpacePacket.Command(100, 2, 0, new PacketType(99, 1), [], source: 78));
        Assert.Equal(
            [("accepted", 77L), ("started", 77L), ("pong", 77L), ("completed", 77L), ("refused", 78L)],
            heard
                .Select(dictionary.Decode)
                .Select(packet => (packet.Kind, Destination: (long)packet.Values["pus_destination"]))
                .Where(packet => packet.Destination != 0)
        );
    }

    [Fact]
    public void PacketTimesNeitherStepBackNorLieAheadEvenForAPeriodCutShort()
    {
        Start("");
        StepTo(700);
        flight.End(killed: false);
        Receive();
        Assert.Equal(2, heard.Count(packet => dictionary.Decode(packet).Kind == "science"));
        double[] timesS = [.. heard.Select(StampS)];
        Assert.Equal(timesS.Order(), timesS);
        Assert.InRange(timesS[^1], 1.8e9 + 699, 1.8e9 + flight.NowS);
    }

    [Fact]
    public void PacketTimesWaitForAWallClockThatWasSetBack()
    {
        Start("");
        StepTo(20);
        unixOffsetS -= 10;
        StepTo(40);
        double[] timesS = [.. heard.Select(StampS)];
        Assert.Equal(timesS.Order(), timesS);
        Assert.InRange(timesS[^1], 1.8e9 + 28, 1.8e9 + 30);
    }

    [Fact]
    public void AWallClockThatIsAYearAheadForAMomentDoesNotFreezeThePacketTimes()
    {
        Start("");
        unixOffsetS += 365 * 86_400;
        StepTo(3);
        unixOffsetS = 1.8e9;
        StepTo(20.5);
        Assert.Equal(1.8e9 + 20, StampS(heard[^1]), 0.5);
    }

    private double StampS(byte[] packet) => XtceReader.StampS(dictionary.Decode(packet).Values);

    private void Start(string profile, params string[] allowed)
    {
        var commands = new CommandQueue();
        link = new GroundLink(
            new LinkSettings
            {
                CommandPort = 0,
                TelemetryPort = ((IPEndPoint)ground.Client.LocalEndPoint!).Port,
                AllowedSenders = allowed,
            },
            commands,
            new CommandHistory(new VirtualClock()),
            new WallClock(() => unixOffsetS + flight.NowS)
        );
        flight = new TestFlight(profile, commands: commands, other: link);
        Resender resender = link.ResendFrom(new RunInMemory(flight), new MonotonicClock(0));
        commandAddress = link.Uplink.Listen();
        workers = new(new(WorkerId.Uplink, link.Uplink.Receive), new Worker(WorkerId.Resender, resender.SendNext));
        StepTo(1);
    }

    private void StepTo(double timeS)
    {
        while (flight.NowS < timeS)
            Step();
    }

    private void Step()
    {
        flight.Step();
        Receive();
    }

    private void Receive()
    {
        for (IPEndPoint? from = null; ground.Available > 0;)
            heard.Add(ground.Receive(ref from));
    }

    /// <summary>Flies until the command has ended, and returns how.</summary>
    private string Command(byte[] packet)
    {
        int next = heard.Count;
        int reports = flight.Reports.Count;
        ground.Send(packet, commandAddress);
        for (double untilS = flight.NowS + 100; flight.NowS < untilS; Step())
        {
            // The uplink and the resender have threads of their own, which the virtual clock must not outrun.
            if (flight.Reports.Count == reports || link.Uplink.Resender!.Status.Resends > 0)
                Thread.Sleep(20);
            for (; next < heard.Count; next++)
            {
                bool isItsAnswer = heard[next].AsSpan(19).StartsWith(packet.AsSpan(0, 4));
                if (isItsAnswer && dictionary.Decode(heard[next]).Kind is "completed" or "refused" or "failed")
                    return dictionary.Decode(heard[next]).Kind;
            }
        }

        return "no answer";
    }

    private sealed class RunInMemory(TestFlight flight) : IStoredRun
    {
        private readonly NumberedEvent[] events =
        [
            new(1, EventId.ModeChanged, Severity.Info, 0, 1),
            new(2, EventId.RunResumed, Severity.Warning, 1, 5),
        ];

        public double BeganUnixS => 1.8e9;

        public StoredExtent Extent => new(flight.Periods.Count, events.Length + 1);

        public IReadOnlyList<PeriodResult> PeriodsFrom(long first, int most) => flight.Periods[(int)first..];

        public IReadOnlyList<NumberedEvent> EventsFrom(long first, int most) => events[((int)first - 1)..];

        public int Format => 2;

        public IReadOnlyList<double> LastKeys() => [.. Enum.GetValues<TableId>().Select(_ => 1.0)];

        public double KeyBefore(TableId table, double timeS) => 0;

        public IReadOnlyList<StoredRow> RowsAfter(TableId table, double key, int most)
        {
            object?[] housekeeping = [1L, 1.0, "dwell", .. Telemetry.Housekeeping.Skip(2).Select(_ => (object)0L)];
            object?[] sample = [1.0, 0.0, 1e-5, null, 1L, 20.0, 0L];
            return key < 1 ? [new(table == TableId.Samples ? sample : housekeeping)] : [];
        }
    }

    private sealed class WallClock(Func<double> unixS) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddSeconds(unixS());
    }
}
