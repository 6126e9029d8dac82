using System.Net;
using System.Text.Json.Nodes;
using GapFlight.Flight.Commands;
using GapFlight.Web.Live;
using PuppeteerSharp;
using static GapFlight.Tests.Web.Browsing;

namespace GapFlight.Tests.Web;

/// <summary>The console across a sign-in and a change of run, and taking its data home.</summary>
public sealed class ConsoleAccessTests : Workspace
{
    private const string Token = "0123456789abcdef";

    private readonly List<string> problems = [];
    private readonly CommandQueue commands = new();

    [SkippableFact]
    public async Task AWrongTokenIsNamedAndARefusedSafeNeverFires()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        using var server = new ConsoleServer(new() { Token = (Token, "token") }, NewState(), commands);
        IPage page = await OpenAsync(browser, server.Url);
        await page.ClickAsync("#safe");
        await ShowsAsync(page, "#answer", "^safe: refused, and not sent again. Enter the token");

        await EnterAsync(page, "#token", "0123456789abcdeg");
        await ShowsAsync(page, "#token-problem", "^That token is wrong");
        await EnterAsync(page, "#token", "пароль");
        await ShowsAsync(page, "#token-problem", "plain ASCII");
        await EnterAsync(page, "#token", $"“{Token}”");
        await ShowsAsync(page, "#health", "^Starting$");
        await AssertNothingIsRepeatedAsync(page);
    }

    [SkippableFact]
    public async Task ASafeThatFoundNoRunDoesNotReachTheNext()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        IPage page;
        int port;
        using (var first = new ConsoleServer(new(), NewState(), new()))
        {
            page = await OpenAsync(browser, first.Url);
            await ShowsAsync(page, "#health", "^Starting$");
            port = new Uri(first.Url).Port;
        }

        await page.ClickAsync("#safe");
        await ShowsAsync(page, "#answer", "Sending it again");
        using var next = new ConsoleServer(new(Port: port), NewState(), commands);
        await ShowsAsync(page, "#answer", "not sent again. Another run has begun");
        await AssertNothingIsRepeatedAsync(page);
    }

    [SkippableFact]
    public async Task ARunThatEndsSaysSo()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        using var run = new Child(Child.GapFlight, ["run", "--out", At("run"), "--web", .. Keys("web.port=0")]);
        IPage page = await OpenAsync(browser, run.WaitFor(@"console is at (\S+)"));
        await ShowsAsync(page, "#mode", "Measuring");
        run.Stop(Child.Terminate);
        await ShowsAsync(page, "#health", "^The run has ended$");
        await page.ClickAsync("#safe");
        await ShowsAsync(page, "#answer", "^safe: not sent again. The run has ended.$");
        Assert.NotNull(await page.QuerySelectorAsync("#connection[hidden]"));
        Assert.Equal("Ended – GapFlight", await page.GetTitleAsync());
    }

    [SkippableFact]
    public async Task AZoomIsKeptInTheAddressAndItsPeriodsAreDownloaded()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.RunTo(6010);
        IPage page = await bench.OpenAsync();
        await AllDrawnAsync(page, "periods");
        await DragAsync(page, "#chart-periods .u-over", 0.3m, 0.7m);
        await UntilAsync(page, @"() => /^#from=1\d{3}&to=4\d{3}$/.test(location.hash)");

        await page.GoToAsync("about:blank");
        await page.GoToAsync($"{bench.Server.Url}#from=1200&to=3000");
        await ShowsAsync(page, "#range", @"17:20:00 to .* 17:50:00 \(run time 1200 to 3000 s\)");
        (string name, string text) = await page.DownloadAsync("#download");
        Assert.Equal("periods-1200-to-3000s.csv", name);
        Assert.Equal(bench.Flight.Periods[2..5].Select(period => period.Y.MeanMps2), new Table(text)["a_y"]);
        Assert.Equal("2027-01-15T08:25:00.000Z", new Table(text).Text("utc")[0]);
    }

    [Fact]
    public async Task AnyRangeOfALongRunIsServed()
    {
        // The console itself holds only the last thousand of these 1,100 periods.
        string[] keys = ["sim.start_utc=2027-01-01T00:00:00Z", "sequence.period_s=60", "sequence.masking_s=40"];
        string folder = Fly("run", "66000", ["--config", "fast-stage", .. keys]);
        string[] resume = ["run", "--out", folder, "--resume", "--web", "--speed", "1", .. Keys("web.port=0")];
        using var run = new Child(Child.GapFlight, resume);
        using var client = new HttpClient { BaseAddress = new Uri(run.WaitFor(@"console is at (\S+)")) };
        run.WaitFor("Mode is now measuring");
        async Task<List<int>> PeriodsAsync(string query)
        {
            string json = await client.GetStringAsync(new Uri($"api/periods?{query}", UriKind.Relative));
            return [.. JsonNode.Parse(json)!.AsArray().Select(period => (int)period!["period"]!)];
        }

        Assert.Equal([1, 2], await PeriodsAsync("from=60&to=180"));
        Assert.Equal([0, 1], await PeriodsAsync("to=2027-01-01T00:02:00Z"));
        Assert.Equal(100, (await PeriodsAsync(""))[0]);
        foreach (string bad in (string[])["from=soon", "from=5&to=1", "to=1.2.3"])
        {
            using HttpResponseMessage reply = await client.GetAsync(new Uri($"api/periods?{bad}", UriKind.Relative));
            Assert.Equal(HttpStatusCode.BadRequest, reply.StatusCode);
        }
    }

    private static ConsoleState NewState() => new("rig", "a rig", Rigs.Profile("").Flight);

    /// <summary>While safe is being repeated, the page sends nothing else.</summary>
    private async Task AssertNothingIsRepeatedAsync(IPage page)
    {
        await EnterAsync(page, "#words", "noop");
        Child.WaitUntil(() => !commands.IsEmpty);
        Assert.True(commands.TryTake(out Command first));
        Assert.Equal(CommandId.Noop, first.Id);
        Assert.Empty(problems);
    }

    private async Task<IPage> OpenAsync(IBrowser browser, string url)
    {
        IPage page = await NewPageAsync(browser, url, problems);
        await page.GoToAsync(url);
        return page;
    }
}
