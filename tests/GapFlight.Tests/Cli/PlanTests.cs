using System.Net;
using System.Net.Sockets;

namespace GapFlight.Tests.Cli;

/// <summary>Plans, masks and the ground's copy, from the command line.</summary>
public sealed class PlanTests : Workspace, IDisposable
{
    private readonly UdpClient ground = new(new IPEndPoint(IPAddress.Loopback, 0));
    private string[] port = [];

    void IDisposable.Dispose()
    {
        ground.Dispose();
        Dispose();
    }

    [Fact]
    public void APlanThatCannotWorkIsWarnedOfAndShowsInTheVerdict()
    {
        Outcome flown = Run("run", "--out", At("run"), "--duration", "1h", "--commands", Write("plan", "\n10min lock"));
        Assert.Matches("^warning: .*plan, line 2: lock will be refused.*stop it first", flown.Error);
        Assert.Matches(@"(?s)Caution: .*Plan: .*lock, because", flown.Output);

        string mended = Write("mended", "10min stop\n+1 lock\n+2min unlock\n+10 start");
        Assert.DoesNotMatch("refused|did not act", Run("run", "--out", At("again"), "--commands", mended).Error);
    }

    [Fact]
    public void AMaskShowsInTheReportAndDoesNotLowerTheGrade()
    {
        string run = Fly("run", "1h", "--commands", Write("plan", "1 mask thermometer_silent"));
        Assert.Matches(@"Good.*thermometer_silent is masked", Run("report", run).Output);
    }

    [Theory]
    [InlineData("2099-01-01T00:00Z recover", "cannot be scheduled")]
    [InlineData("2099-01-02T00:00Z stop\n2099-01-01T00:00Z start", "before the line above")]
    [InlineData("2099-01-01T00:00Z stop", "no dates")]
    [InlineData("1 mask cable_limit", "can be masked")]
    public void ALineThatCanNeverActIsRefused(string text, string cause) =>
        AssertRefused(Try("run", "--out", At("run"), "--commands", Write("plan", text)), "line", cause);

    [Fact]
    public void APlanIsUploadedListedAndKeptThroughAKillAndTheRunIsReceived()
    {
        string plan = Write("plan", "2099-01-05T13:00+01:00 stop\n+10min lock\n+1h start\n");
        using (Child first = Start())
        {
            Outcome uploaded = Command("--file", plan);
            Assert.Matches("line 3: .*start will be refused.*locked", uploaded.Error);
            Assert.Contains("3 were on board already", Command("--file", plan).Output, StringComparison.Ordinal);
            Command("unschedule", $"{Command("list_schedule", "--json").Json["entries"]![2]!["id"]}");
            AssertRefused(Try(["command", "--at", "+1h", "recover", .. port]), "cannot be scheduled");
            Assert.Matches("has passed", Try(["command", "--at", "2001-01-01T00:00Z", "stop", .. port]).Error);
            first.Stop(Child.Kill);
        }

        using (Child second = Start())
        {
            Assert.Matches(@"(?s)^2 .*2099-01-05T12:00:00Z +stop.*12:10:00Z +lock\n$", Command("list_schedule").Output);
            Command("--at", "+5s", "stop");
            Child.WaitUntil(() => Run("export", At("run"), "--table", "events").Output.Contains("planned_command_due"));
            Assert.Matches("Nothing is missing", Run(["receive", "--out", At("ground"), "--once", .. port]).Output);
        }

        Assert.Matches("planned_command_due", Run("export", At("ground"), "--table", "events").Output);
        string received = File.ReadAllText(At("ground/periods.csv"));
        Assert.StartsWith(received, File.ReadAllText(At("run/periods.csv")), StringComparison.Ordinal);

        Directory.Delete(At("run"), recursive: true);
        using Child third = Start();
        Assert.Matches(@"ground-\d{8}-\d{6}", Run(["receive", "--out", At("ground"), "--once", .. port]).Output);
    }

    [Fact]
    public void ADamagedScheduleIsReportedAndTheRunGoesOn()
    {
        string run = Fly("run", "20min");
        File.WriteAllBytes(At("run/schedule.json"), new byte[200]);
        Outcome resumed = Run("run", "--out", run, "--resume", "--duration", "20min");
        Assert.Matches(@"(?s)Plan: The stored schedule cannot be read.*schedule\.json", resumed.Output);
    }

    private Outcome Command(params string[] words) => Run(["command", .. words, .. port]);

    private Child Start()
    {
        int telemetryPort = ((IPEndPoint)ground.Client.LocalEndPoint!).Port;
        string[] keys = Keys("--speed", "100", "link.command_port=0", $"link.telemetry_port={telemetryPort}");
        var run = new Child(Child.GapFlight, ["run", "--out", At("run"), "--resume", "--link", .. keys]);
        port = Keys($"link.command_port={run.WaitFor(@"taken on udp://127.0.0.1:(\d+)")}");
        run.WaitFor("Mode is now measuring");
        return run;
    }
}
