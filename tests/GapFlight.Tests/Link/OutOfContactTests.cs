using GapFlight.Archive.Runs;
using GapFlight.Cli.Receive;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Records;
using GapFlight.Link;
using GapFlight.Link.Rows;
using Xunit.Abstractions;

namespace GapFlight.Tests.Link;

/// <summary>The real flight program, link, run file and receiver, on a virtual clock and a poor link.</summary>
public sealed class OutOfContactTests(ITestOutputHelper output) : Workspace, IDisposable
{
    private const double HourS = 3600;
    private const double DayS = 24 * HourS;
    private const double ZeroUnixS = 1.8e9;
    private const double StepS = 0.25;

    private readonly Random random = new(1);

    // Each restart moves run time against the wall clock, by a part of a sample.
    private readonly List<(double FromS, double ShiftS)> clocks = [(0, 0)];
    private LinkedFlight linked = null!;
    private Receiver receiver = null!;
    private double groundS;
    private int count;
    private int packets;

    private TestFlight Flight => linked.Flight;

    void IDisposable.Dispose()
    {
        receiver.Dispose();
        linked.Dispose();
        Dispose();
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void AWeekOnAPlanWithThreeHoursOfContactADayEndsWithTheWholeRunOnTheGround()
    {
        Start("paper loop.sample_sync_s=300 loop.housekeeping_s=10");
        string[] daily = ["stop", "move 1", "home", "start", "set settle_s 9", "noop", "get period_s"];
        (double TimeS, string Text)[] plan =
        [
            .. Enumerable.Range(0, 7).SelectMany(day =>
                daily.Select((text, i) => ((day * DayS) + (5 * HourS) + (600 * i), text))
            ),
        ];
        SendBeforehand(plan);
        for (int day = 0; day < 7; day++)
        {
            // Each day's outage falls on another part of the plan.
            Flight.RunTo((day * DayS) + (5 * HourS) + (600 * day) - 100).End(killed: true);
            Flight.Clock.Sleep(random.Between(150, 600));
            Flight.Resume();
            NoteClock();
            Flight.RunTo((day * DayS) + (21 * HourS));
            Pass(untilS: (day + 1) * DayS);
        }

        Flight.Shutdown();
        FinishPass();
        AssertEqualTables();
        AssertActedOnceOnTimeOrDropped(plan);
        output.WriteLine($"{packets} packets came down, and {Flight.Periods.Count} periods were flown.");
    }

    [Fact]
    public void APartialCopyOpensInEveryVerbAndSaysThatItIsPartial()
    {
        Start("fast-stage");
        Flight.RunTo(3000);
        while (receiver.HeardS < 0 || receiver.ShareOf(TableId.Samples) < 0.2)
        {
            Exchange(flies: false, resendS: 0.02);
            receiver.Store();
        }

        Assert.False(receiver.IsWhole);
        Assert.Equal(File.ReadAllText(At("ground/periods.csv")), Run("export", At("ground")).AsFlown);
        Assert.All((string[])["export", "demod", "analyze", "reconstruct", "report"], verb =>
            Assert.Contains("gapflight receive", Run(verb, At("ground")).Error, StringComparison.Ordinal)
        );
        FinishPass();
        AssertEqualTables();
        Assert.DoesNotContain("gapflight receive", Run("report", At("ground")).Error, StringComparison.Ordinal);
    }

    /// <summary>A CRC passes what was spoilt before it was made, so each variant gets a good one.</summary>
    [Fact]
    public void SpoiltAnswersCrashNothingOnTheGround()
    {
        Start("fast-stage");
        Flight.RunTo(300);
        List<byte[]> good = [];
        for (double nowS = 0; !receiver.IsWhole; nowS += StepS)
        {
            receiver.Tend(nowS);
            linked.Resend(StepS);
            foreach (byte[] packet in linked.Answers())
            {
                good.Add(SpacePacket.BodyOfReport(packet).ToArray());
                receiver.Take(RowPort.Read(packet, 100)!, nowS);
            }
        }

        receiver.Dispose();
        int opened = 0;
        ReceivedRun OpenAnew(RowPart part, IReadOnlyList<double> ends) =>
            ReceivedRun.For(At($"fuzzed{++opened}"), part with { Format = RunSchema.FormatVersion }, ends);
        receiver = new Receiver(OpenAnew, _ => { }, 50);
        int understood = 0;
        foreach ((int step, byte[] body) in Fuzz.Variants(seed: 2, 20_000, [.. good]).Index())
        {
            receiver.Tend(step);
            foreach (byte[] each in (byte[][])[step % 100 == 0 ? good[0] : [], body])
            {
                byte[] packet = SpacePacket.Telemetry(100, step, RowPackets.Answer, 0, 0, each);
                if (RowPort.Read(packet, 100) is not { } part)
                    continue;
                receiver.Take(part, step);
                understood++;
            }

            Assert.NotNull(SchedulePackets.ReadDetail(body).ToList());
        }

        Assert.InRange(understood, 5000, 20_000);
    }

    private void Start(string profile)
    {
        linked = new LinkedFlight(profile, At("board"));
        receiver = NewReceiver();
        Flight.RunTo(1);
    }

    private void NoteClock() => clocks.Add((Flight.RunTimeS, Flight.WallClockOffsetS - ZeroUnixS));

    private Receiver NewReceiver() =>
        new((part, ends) => ReceivedRun.For(At("ground"), part, ends), ask => Up(RowPort.Packet(100, 0, ask)), 50);

    /// <summary>A tenth is lost, and a tenth comes twice.</summary>
    private IEnumerable<byte[]> Carried(byte[] packet) =>
        Enumerable.Repeat(packet, random.Next(10) switch { 0 => 0, 1 => 2, _ => 1 });

    private void Up(byte[] packet) => Carried(packet).ToList().ForEach(linked.Send);

    private void SendBeforehand((double TimeS, string Text)[] plan)
    {
        foreach ((int id, (double timeS, string text)) in plan.Index())
        {
            byte[] inner = Telecommand.Parse(text.Split(' '), out _)!.Packet(100, id, 0, Acknowledge.Completion);
            byte[] body = SchedulePackets.InsertionBody(ZeroUnixS + timeS, inner);
            do
            {
                Up(SpacePacket.Command(100, ++count, Acknowledge.Completion, SchedulePackets.Insertion, body, 1));
                Flight.RunTo(Flight.NowS + 1);
            } while (!linked.Answers().SelectMany(Carried).Any(answer => answer is [_, _, _, _, _, _, _, 1, 7, ..]));
        }
    }

    /// <summary>Either end is killed in the thick of it.</summary>
    private void Pass(double untilS)
    {
        double killGroundS = Flight.NowS + random.Between(10, 60);
        double killBoardS = Flight.NowS + random.Between(10, 60);
        while (Flight.NowS < untilS)
        {
            Exchange(flies: true);
            if (Flight.NowS >= killGroundS)
            {
                killGroundS = double.PositiveInfinity;
                KillGround();
            }

            if (Flight.NowS >= killBoardS)
            {
                killBoardS = double.PositiveInfinity;
                Flight.Crash();
                NoteClock();
            }
        }
    }

    /// <summary>The next process finds only the files as they are at this moment.</summary>
    private void KillGround()
    {
        string[] files = Directory.Exists(At("ground")) ? Directory.GetFiles(At("ground")) : [];
        Directory.CreateDirectory(At("killed"));
        foreach (string file in files.Where(file => !file.EndsWith("lock", StringComparison.Ordinal)))
            Child.Output("cp", file, At("killed"));
        receiver.Dispose();
        if (files.Length > 0)
            Directory.Delete(At("ground"), recursive: true);
        Directory.Move(At("killed"), At("ground"));
        receiver = NewReceiver();
    }

    /// <summary>With the flight at a standstill, until a look has found nothing new.</summary>
    private void FinishPass()
    {
        receiver.Dispose();
        receiver = NewReceiver();
        for (int step = 0; !receiver.IsWhole; step++)
        {
            Assert.InRange(step * StepS, 0, HourS);
            Exchange(flies: false);
        }
    }

    private void Exchange(bool flies, double resendS = StepS)
    {
        if (flies)
            Flight.RunTo(Flight.NowS + StepS);
        groundS += StepS;
        receiver.Tend(groundS);
        linked.Resend(resendS);
        foreach (byte[] packet in linked.Answers().SelectMany(Carried))
        {
            packets++;
            if (RowPort.Read(packet, 100) is { } part)
                receiver.Take(part, groundS);
        }
    }

    private void AssertEqualTables()
    {
        using var ground = new RunDatabase(At("ground"), "ReadOnly");
        ground.Execute($"ATTACH '{At("board/run.db")}' AS board");
        Assert.All(RunSchema.Tables.Select(table => table.Name), name =>
        {
            object? Count(string rows) => ground.Execute($"SELECT count(*) FROM {rows}");
            Assert.Equal(Count($"board.{name}"), Count($"main.{name}"));
            Assert.Equal(0L, Count($"(SELECT * FROM board.{name} EXCEPT SELECT * FROM main.{name})"));
        });
        Assert.Equal(Run("export", At("board")).AsFlown, File.ReadAllText(At("ground/periods.csv")));
    }

    /// <summary>The ground's events must tell each line's fate, and the flight's reports bear them out.</summary>
    private void AssertActedOnceOnTimeOrDropped((double TimeS, string Text)[] plan)
    {
        using var run = new RunReader(At("ground"));
        StoredEvent[] fates = [.. run.Events().Where(e => e.Name.StartsWith("planned_", StringComparison.Ordinal))];
        Assert.Equal(Enumerable.Range(0, plan.Length), fates.Select(fate => (int)fate.Value));
        CommandReport[] acts =
        [
            .. Flight.Reports.Where(report =>
                report is { Stage: CommandStage.Accepted, Command.Token: Request { HasWaited: true } }
            ),
        ];
        Assert.Equal(
            fates.Where(e => e.Name == "planned_command_due").Select(e => (plan[(int)e.Value].Text, e.TimeS)),
            acts.Select(act => (act.Command.Text, act.TimeS))
        );
        double DueS(CommandReport act) => plan[((Request)act.Command.Token!).Id & 0x3FFF].TimeS;
        double ActedS(CommandReport act) => act.TimeS + clocks.Last(clock => clock.FromS <= act.TimeS).ShiftS;
        double[] latenessS = [.. acts.Select(act => ActedS(act) - DueS(act))];
        Assert.All(acts.Zip(latenessS), pair =>
            Assert.InRange(pair.Second, -1e-3, pair.First.Command.Id == CommandId.Stop ? 600 : 0.1)
        );
        Assert.Contains(latenessS, lateS => lateS > 1);
        Assert.InRange(plan.Length - acts.Length, 6, 12);
        output.WriteLine($"{acts.Length} of {plan.Length} planned commands acted, and the others were reported.");
    }
}
