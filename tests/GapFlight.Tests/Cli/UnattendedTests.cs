using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;

namespace GapFlight.Tests.Cli;

/// <summary>A service must come up whatever it finds, and a run must notice what is done to its files.</summary>
[UnsupportedOSPlatform("windows")]
public class UnattendedTests : Workspace
{
    private const int PageBytes = 4096;

    private static readonly string[] AsService = ["--resume", "--config", "paper", "--unattended"];

    [Theory]
    [InlineData("\0\0\0\0\0\0\0\0")]
    [InlineData("")]
    [InlineData("sequence.period_s = -1\n")]
    [InlineData("sequence.masking_s = 10\n")]
    [InlineData("rig.seed = 3\n")]
    public void DamagedParametersGiveTheProfilesValuesAnEventAndAWarning(string text)
    {
        string run = Fly("run", "10");
        Write("run/parameters.toml", text);
        Outcome resumed = Run("run", "--out", run, "--resume", "--duration", "1300");
        Assert.Matches(@"warning at .* The saved parameters cannot be used.*parameters\.toml", resumed.Error);
        Assert.Contains("parameters_damaged", Events());
        Assert.Equal([0, 600, 1200], Table.Load(run, "periods.csv")["t_start_s"]);
    }

    [Theory]
    [InlineData("first page")]
    [InlineData("every page")]
    [InlineData("a period behind")]
    [InlineData("empty")]
    [InlineData("missing")]
    public void TheServiceSetsADamagedRunAsideUntouchedAndAPersonIsRefused(string damage)
    {
        string script = Write("script.txt", "10 set period_s 900\n+1 save\n1300 safe\n");
        string database = Path.Combine(Fly("run", "1400", "--commands", script), "run.db");
        byte[] sound = File.ReadAllBytes(database);
        if (damage == "every page")
        {
            AssertEveryZeroedPageIsFound(database, sound);
            return;
        }

        if (damage == "a period behind")
            File.AppendAllText(At("run/periods.csv"), "2,1500,2400\n");
        else if (damage == "missing")
            File.Delete(database);
        else
            File.WriteAllBytes(database, damage == "empty" ? [] : [.. new byte[PageBytes], .. sound[PageBytes..]]);
        Dictionary<string, byte[]> before = Contents(At("run"));
        AssertRefused(Try("run", "--out", At("run"), "--resume", "--config", "paper"), "run.db", "Nothing was changed");

        Outcome anew = Run(["run", "--out", At("run"), "--duration", "1000", .. AsService]);
        string aside = Assert.Single(Directory.GetDirectories(Folder, "run-damaged-*"));
        Assert.Equal(before, Contents(aside));
        Assert.Contains(aside, anew.Error, StringComparison.Ordinal);
        Assert.Subset(Events().ToHashSet(), new HashSet<string> { "run_set_aside", "restart_held" });
        Assert.DoesNotContain("dwell", Run("export", At("run"), "--table", "housekeeping").Table.Text("mode"));
        Assert.Equal(900, Table.Load(At("run/periods.csv"))["t_end_s"][0]);
    }

    [Fact]
    public void AMistakeInTheProfileSetsNothingAside()
    {
        File.WriteAllBytes(Path.Combine(Fly("run", "10"), "run.db"), []);
        AssertRefused(Try(["run", "--out", At("run"), "--set", "stage.setle_s=1", .. AsService]), "stage.setle_s");
        Assert.Single(Directory.GetDirectories(Folder));
    }

    [Fact]
    public async Task TheServiceMeasuresWithoutItsPortsTakesThemOnceTheyAreFreeAndTellsItsRestarts()
    {
        using (var killed = new Child(Child.GapFlight, ["run", "--out", At("run"), "--speed", "1000"]))
            killed.WaitFor("period 0:");
        using var ground = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var tcp = new TcpListener(IPAddress.Loopback, 0);
        tcp.Start();
        string[] port = Keys($"link.command_port={((IPEndPoint)udp.Client.LocalEndPoint!).Port}");
        string[] others = Keys(
            $"link.telemetry_port={((IPEndPoint)ground.Client.LocalEndPoint!).Port}",
            $"web.port={((IPEndPoint)tcp.LocalEndpoint).Port}"
        );
        string[] args = ["run", "--out", At("run"), "--speed", "1000", "--link", "--web", .. AsService];
        using var run = new Child(Child.GapFlight, [.. args, .. port, .. others]);
        run.WaitFor("uplink worker has failed: Cannot listen for commands");
        run.WaitFor("console worker has failed: Cannot serve the console");
        run.WaitFor(@"period \d+: Y \d");
        Assert.NotEqual(0, ground.Available);

        udp.Dispose();
        tcp.Stop();
        run.WaitFor("commands are taken on");
        Run(["command", "noop", .. port]);
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        string metrics = await client.GetStringAsync(run.WaitFor(@"The console is at (\S+)") + "metrics");
        Assert.Contains("gapflight_restarts_total 1\n", metrics, StringComparison.Ordinal);
        Assert.Contains("gapflight_restart_cause{cause=\"killed\"} 1\n", metrics, StringComparison.Ordinal);
        Assert.Matches(@"gapflight_disk_free_bytes [1-9]", metrics);
        Assert.Equal(0, run.Stop(Child.Terminate).Code);
    }

    [Theory]
    [InlineData("")]
    [InlineData("run.db")]
    [InlineData("run.db-wal")]
    public void ARunWhoseFilesAreRemovedStopsAndSaysSo(string name)
    {
        using Child run = StartLive();
        if (name.Length == 0)
            Directory.Move(At("run"), At("gone"));
        else
            File.Delete(At($"run/{name}"));
        Outcome outcome = run.Finish();
        Assert.Equal(1, outcome.Code);
        Assert.Matches("error: .* has been removed, moved or replaced.* The drive is off", outcome.Error);
    }

    [Theory]
    [InlineData("replace")]
    [InlineData("truncate")]
    [InlineData("remove")]
    public void APeriodTableThatAnEditorHasChangedIsMended(string change)
    {
        using Child run = StartLive();
        if (change == "replace")
            File.Move(Write("edited", "my notes\n"), At("run/periods.csv"), overwrite: true);
        else if (change == "truncate")
            File.WriteAllText(At("run/periods.csv"), "");
        else
            File.Delete(At("run/periods.csv"));
        run.WaitFor(@"(?s)written again: periods\.csv.*period \d+:");
        Assert.Equal(0, run.Stop(Child.Terminate).Code);
        Assert.Equal(Run("export", At("run")).AsFlown, File.ReadAllText(At("run/periods.csv")));
        if (change == "replace")
            Assert.Equal("my notes\n", File.ReadAllText(At("run/periods.csv.changed")));
    }

    [SkippableFact]
    public void TheRunFileFollowsTheUmask()
    {
        const string Script = "umask 002; exec \"$0\" run --out \"$1\" --duration 10";
        Child.Output(Repo.Tool("sh"), "-c", Script, Child.GapFlight, At("run"));
        Assert.True(File.GetUnixFileMode(At("run/run.db")).HasFlag(UnixFileMode.GroupWrite));
    }

    [Theory]
    [InlineData("a = ", "[", "]", 100, "nested")]
    [InlineData("a = ", "{b = ", "}", 100, "nested")]
    [InlineData("b", "k", " = 1", 200_000, "characters")]
    [InlineData("b", ".k", " = 1", 100_000, "characters")]
    public void AnAbsurdProfileIsRefusedInAShortLine(string head, string repeated, string tail, int count, string cause)
    {
        string path = Write("odd.toml", head + string.Concat(Enumerable.Repeat(repeated, count)) + tail);
        Outcome outcome = Try("run", "--config", path);
        AssertRefused(outcome, "odd.toml, line 1", cause);
        Assert.InRange(outcome.Error.Length, 1, 300);
    }

    private static Dictionary<string, byte[]> Contents(string folder) =>
        Directory.GetFiles(folder).ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);

    private void AssertEveryZeroedPageIsFound(string database, byte[] sound) =>
        Assert.All(Enumerable.Range(0, sound.Length / PageBytes), page =>
        {
            byte[] damaged = [.. sound];
            damaged.AsSpan(page * PageBytes, PageBytes).Clear();
            File.WriteAllBytes(database, damaged);
            AssertRefused(Try("run", "--out", At("run"), "--resume"), "Nothing was changed");
        });

    private Child StartLive()
    {
        var run = new Child(Child.GapFlight, ["run", "--out", At("run"), "--speed", "2000"]);
        run.WaitFor("period 0:");
        return run;
    }

    private string[] Events() => Run("export", At("run"), "--table", "events").Table.Text("name");
}
