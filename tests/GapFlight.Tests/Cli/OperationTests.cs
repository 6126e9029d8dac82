using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using GapFlight.Tests.Link;

namespace GapFlight.Tests.Cli;

/// <summary>Command files, saved parameters, signals, kills and a full disk. Most need a real process.</summary>
public class OperationTests : Workspace
{
    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static void AssertReportedAreStored(string errors, Table stored) =>
        Assert.All(Regex.Matches(errors, @"^period (\d+):", RegexOptions.Multiline), match =>
            Assert.Contains(match.Groups[1].Value, stored.Text("period"))
        );

    private Child Start(params string[] args) => new(Child.GapFlight, ["run", "--out", At("run"), .. Keys(args)]);

    [Fact]
    public void APeriodCutShortIsReportedWhenTheRunEnds() =>
        Assert.Contains(
            "\n100.5,3,period_flagged,",
            Run("export", Fly("run", "100"), "--table", "events").Output,
            StringComparison.Ordinal
        );

    /// <summary>With one dwell at 180° left, a bias that jumps for just that dwell would pass for signal.</summary>
    [Fact]
    public void APeriodIsPartialIfMeasuringStoppedEarlyOrBeganLateInIt()
    {
        string script = Write("script.txt", "980 stop\n1430 start\n2390 stop\n2405 start\n");
        string run = Fly("run", "3000", "--commands", script);
        Assert.Equal(["", "partial", "partial", "", ""], Table.Load(run, "periods.csv").Text("flags"));
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", run).Output);
    }

    [Fact]
    public void ACommandFileRunsAndItsParametersAreRecordedSavedAndTakenUpAgain()
    {
        string script = Write(
            "script.txt",
            "# A longer period\r\n10s set period_s 900\r\n+1 SAVE\r\n+1s set masking_s 300   # not saved\r\n"
                + "25min stop\r\n+10 start\r\n"
        );
        string run = Fly("run", "2400", "--commands", script);
        Assert.Equal([0, 600, 1500], Table.Load(run, "periods.csv")["t_start_s"]);
        Assert.Contains(
            "600,7,parameter_applied,info,900,",
            Run("export", run, "--table", "events").Output,
            StringComparison.Ordinal
        );
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", run).Output);

        // The period under way keeps the unsaved masking. The next has the profile's, with the saved length.
        Fly("run", "1800", "--resume");
        var periods = Table.Load(run, "periods.csv");
        Assert.Equal(
            [(2400, "gap"), (3300, ""), (4200, "partial|no_flip")],
            periods["t_start_s"].Zip(periods.Text("flags")).Skip(3)
        );
        Assert.InRange(periods["n_used"][4], 698, 702);
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", run).Output);
        Assert.Equal(periods["period"], Table.Load(run, "truth.csv")["period"]);
    }

    [Theory]
    [InlineData("10 stop\n20 jump", "line 2", "no command \"jump\"")]
    [InlineData("stop", "line 1", "starts with a time")]
    [InlineData("10 stop\n\n5 start", "line 3", "+5")]
    [InlineData("10 move", "line 1", "move ANGLE_RAD")]
    [InlineData("10 move 9", "line 1", "cable limit")]
    [InlineData("1 set masking_s 500\n2 set period_s 400", "line 2", "could not fly")]
    public void ACommandFileIsCheckedWholeBeforeAnythingRuns(string text, params string[] mentions)
    {
        AssertRefused(Try("run", "--out", At("run"), "--commands", Write("script.txt", text)), mentions);
        Assert.False(Directory.Exists(At("run")));
    }

    [Fact]
    public void AChangedMeaningIsRefused()
    {
        string run = Fly("run", "10");
        AssertRefused(
            Try("run", "--out", run, "--resume", "--set", "calibration.scale_error_y=0.1"),
            "began with calibration.scale_error_y"
        );
    }

    [Fact]
    public void ARunningInstrumentIsCommandedExportedOwnedAndInterrupted()
    {
        using var ground = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        string owner = $"rig.owner_file={At("owner")}";
        using Child run = Start(
            "--speed",
            "500",
            "--link",
            "link.command_port=0",
            $"link.telemetry_port={((IPEndPoint)ground.Client.LocalEndPoint!).Port}",
            owner
        );
        string[] port = ["--set", $"link.command_port={run.WaitFor(@"taken on udp://127.0.0.1:(\d+)")}"];
        run.WaitFor("period 0:");
        Assert.Equal("get period_s: 600\n", Run(["command", "get", "period_s", .. port]).Output);
        Assert.Equal(
            (1, "start: refused, because the instrument is measuring or moving; stop it first\n"),
            Try(["command", "start", .. port]) is var refused ? (refused.Code, refused.Error) : default
        );
        Assert.Equal(400, Run("export", At("run")).Table["n_used"][0]);
        Assert.Contains(
            "another process is writing this run",
            Try("run", "--out", At("run"), "--resume", "--set", "rig.owner_file=").Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Another process owns this rig",
            Try("run", "--out", At("other"), "--set", owner).Error,
            StringComparison.Ordinal
        );

        Outcome ended = run.Stop(Child.Terminate);
        Assert.Equal((0, true), (ended.Code, ended.Output.Contains("demodulated mean", StringComparison.Ordinal)));
        Assert.Equal(
            "run_ended",
            Run("export", At("run"), "--table", "events").Table.Text("name").Last(name => name != "period_flagged")
        );
        Assert.Contains(
            "Check that gapflight run --link is running",
            Try(["command", "noop", .. port]).Error,
            StringComparison.Ordinal
        );
    }

    [SkippableFact]
    public void CtrlCStopsTheStageAndClosesTheRun()
    {
        // A process started in the background inherits a deaf ear to SIGINT, unless it is given its default back.
        using var run = new Child(
            Repo.Tool("env"),
            [
                "--default-signal=INT",
                Child.GapFlight,
                "run",
                "--out",
                At("run"),
                "--speed",
                "20",
                "--set",
                "sim.stage.initial_angle_rad=3",
            ]
        );
        run.WaitFor("Mode is now homing");
        Assert.Equal(0, run.Stop(Child.Interrupt).Code);
        Assert.Equal("standby", Run("export", At("run"), "--table", "housekeeping").Table.Text("mode")[^1]);
        Assert.False(File.Exists(At("run/run.db-wal")));
    }

    [SkippableFact]
    public void FiftyKillsLoseNothingThatWasReported()
    {
        var random = new Random(1);
        string[] before = [];
        for (int kill = 0; kill < 50; kill++)
        {
            using Child run = Start("--resume", "--speed", "5000");
            if (kill == 0 || random.Next(5) > 0)
                run.WaitFor(kill % 2 == 0 ? "period" : "Mode is now");
            Thread.Sleep(random.Next(250));
            string reported = run.Stop(Child.Kill).Error;
            string csv = File.ReadAllText(At("run/periods.csv"));
            Outcome stored = Run("export", At("run"));
            AssertReportedAreStored(reported, stored.Table);
            Assert.StartsWith(csv, stored.AsFlown, StringComparison.Ordinal);
            Assert.Equal(before, Lines(stored.AsFlown)[..before.Length]);
            before = Lines(stored.AsFlown);
        }

        Assert.Equal("ok\n", Child.Output(Repo.Tool("sqlite3"), At("run/run.db"), "PRAGMA integrity_check"));
        Fly("run", "30min", "--resume");
        var periods = Table.Load(At("run/periods.csv"));
        Assert.Equal(Enumerable.Range(0, periods.Count).Select(i => (double)i), periods["period"]);
        Assert.Equal(periods["a_y"], Run("demod", At("run")).Table["a_y"]);
        Assert.Contains(periods.Text("flags"), flags => flags.Contains("gap", StringComparison.Ordinal));
        Assert.All(periods["a_y"].Zip(periods["sigma_y"], periods.Text("flags")).Where(row => row.Third == ""), row =>
            Assert.Equal(1e-7, row.First, 5 * row.Second)
        );
    }

    [Fact]
    public void AKilledRealTimeRunKeepsAllButItsLastSecondsAndFeedsItsWatchdogs()
    {
        using var ground = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0))
        {
            Client = { ReceiveTimeout = 60_000 },
        };
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified)
        {
            ReceiveTimeout = 60_000,
        };
        systemd.Bind(new UnixDomainSocketEndPoint(At("notify")));
        string[] keys = Keys(
            "link.command_port=0",
            $"link.telemetry_port={((IPEndPoint)ground.Client.LocalEndPoint!).Port}",
            $"realtime.watchdog_file={Write("watchdog", "")}",
            "realtime.cpu=1000"
        );
        using var run = new Child(
            Child.GapFlight,
            ["run", "--out", At("run"), "--link", .. keys],
            null,
            ("NOTIFY_SOCKET", At("notify"))
        );
        byte[] notice = new byte[100];
        Assert.Equal(
            ["READY=1\nWATCHDOG=1", "WATCHDOG=1"],
            Enumerable.Range(0, 2).Select(_ => Encoding.ASCII.GetString(notice, 0, systemd.Receive(notice)))
        );

        var dictionary = new XtceReader(Run("dictionary").Output);
        for (
            IPEndPoint? from = null;
            !(dictionary.Decode(ground.Receive(ref from)).Values.GetValueOrDefault("housekeeping_t_s") is >= 7.0);

        )
        {
            Assert.True(IPAddress.IsLoopback(from.Address));
        }

        Assert.Contains("CPU 1000 was refused", run.Stop(Child.Kill).Error, StringComparison.Ordinal);
        Assert.InRange(Run("export", At("run"), "--table", "samples").Table["t_s"][^1], 2, 60);
        Assert.Equal([0], File.ReadAllBytes(At("watchdog")).Distinct());
    }

    [SkippableFact]
    public void AFullDiskLosesNothingThatWasReportedAndLeavesTheStageStill()
    {
        // A small file system in a private mount namespace. What is on it is copied out before the namespace ends.
        const string Script = """
            mount -t tmpfs -o size=700k none disk || exit 77
            "$0" run --out disk/run --speed 3000 --duration 4h
            code=$?; cp -r disk/run copy; exit $code
            """;
        Directory.CreateDirectory(At("disk"));
        using var run = new Child(Repo.Tool("unshare"), ["-rm", "sh", "-c", Script, Child.GapFlight], Folder);
        Outcome outcome = run.Finish();
        Skip.If(
            !Directory.Exists(At("copy")) && Environment.GetEnvironmentVariable("CI") is null,
            "This user may not make a mount namespace."
        );
        Assert.Equal(1, outcome.Code);
        Assert.Matches(
            @"(?s)The disk is full; going to safe mode.*Mode is now safe(?!.*Mode is now measuring)"
                + @".*could not be stored\. The drive is off",
            outcome.Error
        );
        Outcome stored = Run("export", At("copy"));
        Assert.InRange(stored.Table.Count, 1, 20);
        AssertReportedAreStored(outcome.Error, stored.Table);
        Assert.StartsWith(File.ReadAllText(At("copy/periods.csv")), stored.AsFlown, StringComparison.Ordinal);
    }
}
