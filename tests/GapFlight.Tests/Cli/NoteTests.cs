using System.Net.Http.Json;
using System.Text.Json.Nodes;
using GapFlight.Archive.Runs;
using GapFlight.Science;
using GapFlight.Web.Live;

namespace GapFlight.Tests.Cli;

public sealed class NoteTests : Workspace
{
    private const string Hostile = "=1+1 <script>alert(\"x\")</script></main>";

    [Fact]
    public void AnExclusionTakesEveryPeriodThatItTouchesOutOfEveryResultUntilItIsWithdrawn()
    {
        string run = Fly("run", "80min");
        byte[] before = File.ReadAllBytes(At("run/run.db"));
        double[] all = Run("export", run).Table["a_y"];
        Run("note", run, "--from", "1199", "--to", "30min", "--exclude", "Door");
        Run("note", run, "--from", "50min", "--to", "60min", "Only a remark");

        Assert.Equal([1, 0, 0, 1, 1, 1, 1, 1], Run("export", run).Table["used"]);
        double mean = all.Where((_, period) => period is not (1 or 2)).Average();
        string exported = Write("periods.csv", Run("export", run).Output);
        foreach (string[] command in (string[][])[["analyze", run], ["demod", run], ["analyze", exported]])
        {
            Outcome outcome = Run([.. command, "--json"]);
            Assert.Equal((6, 2), (outcome["periods_used"], outcome["periods_excluded"]));
            Assert.Equal(mean, outcome["mean_y"], 1e-20);
            Assert.DoesNotContain("warning", outcome.Error, StringComparison.Ordinal);
        }

        Assert.Equal(6, (int)Run("analyze", run, "--json").Json["systematics"]!["periods_searched"]!);
        Assert.All(Run("reconstruct", run).Table["bridged"][1200..1800], bridged => Assert.NotEqual(0, bridged));
        Assert.Contains("2 excluded by notes", Run("report", run).Output, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(At("run/run.db")));

        Run("copy", run, At("copy"));
        Assert.Equal(6, Run("run", "--out", At("copy"), "--resume", "--duration", "10", "--json")["periods_used"]);
        Run("note", run, "--withdraw", "1");
        Assert.Equal(8, Run("analyze", run, "--json")["periods_used"]);
        Assert.Matches(@"^1\. 1199 s to 1800 s, withdrawn: Door\n2\. .* remark: Only", Run("note", run).Output);
    }

    [Fact]
    public void TextStaysTextAndMistakesAreRefused()
    {
        string run = Fly("run", "10min");
        Run("note", run, Hostile + "\u001b[2J");
        Assert.DoesNotContain("<script>alert", Run("report", run).Output, StringComparison.Ordinal);
        Assert.Contains(",\"'=1+1 <", Run("export", run, "--table", "notes").Output, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', Run("note", run).Output);

        AssertRefused(Try("note", run, "--from", "5", "--to", "2", "x"), "must come after");
        AssertRefused(Try("note", run, "--from", "5", "--exclude", "x"), "--to");
        AssertRefused(Try("note", run, "--from", "5", "--to", "6"), "text");
        AssertRefused(Try("note", run, "--withdraw", "7"), "no note 7");
        AssertRefused(Try("demod", run, "--out", At("run/notes.json")), "part of a run");
        Write("run/notes.json", "[{\"number\": 1");
        AssertRefused(Try("analyze", run), "notes.json");
        Fly("run", "10", "--resume");
    }

    [Fact]
    public void NotesThatComeAtOnceAreAllKeptWhileTheRunIsHeld()
    {
        string run = Fly("run", "10");
        using var live = new RunFolder(run, resume: true);
        Parallel.For(0, 6, i => Run("note", run, "--from", "1h", "--to", "2h", "--exclude", $"Ahead {i}"));
        Assert.Equal([1, 2, 3, 4, 5, 6], Run("export", run, "--table", "notes").Table["number"]);
    }

    [Fact]
    public async Task TheConsoleAddsANoteAndItsMeanFollows()
    {
        string run = Fly("run", "30min");
        var state = new ConsoleState("rig", "a test", Rigs.Profile("").Flight) { DatabasePath = At("run/run.db") };
        using (var reader = new RunReader(run))
        {
            foreach (PeriodResult period in reader.Periods())
                state.OnEarlierPeriod(period);
        }

        state.OnHousekeeping(new() { TimeS = 1800 });
        using var server = new ConsoleServer(new ConsoleAccess(), state, new());
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = new(server.Url);
        async Task<int> Post(JsonObject note) => (int)(await client.PostAsJsonAsync("api/notes", note)).StatusCode;

        Assert.Equal(201, await Post(new() { ["text"] = Hostile, ["last_s"] = 300, ["exclude"] = true }));
        Assert.Equal(400, await Post(new() { ["text"] = " " }));
        Assert.Equal(400, await Post(new() { ["text"] = "x", ["last_s"] = "long" }));
        Assert.Equal(2, (long)state.State()["periods_used"]!);
        Assert.Equal(Hostile, (string?)Run("note", run, "--json").Json["notes"]![0]!["text"]);
        Run("note", run, "--withdraw", "1");
        Assert.Equal(3, (long)state.State()["periods_used"]!);
    }
}
