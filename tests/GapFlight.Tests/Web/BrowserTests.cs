using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Web.Live;
using Microsoft.Data.Sqlite;
using PuppeteerSharp;
using static GapFlight.Tests.Web.Browsing;

namespace GapFlight.Tests.Web;

/// <summary>The console and the pages in headless Chromium, against real processes.</summary>
public sealed class BrowserTests : Workspace
{
    private const string Markup = "<img src=x onerror=document.title='hit'></script><b>";

    private readonly List<string> problems = [];

    [SkippableFact]
    public async Task TheConsoleShowsARunTakesCommandsAndSurvivesARestart()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        using Child first = Start("web.port=0");
        string url = first.WaitFor(@"console is at (\S+)");
        IPage page = await OpenAsync(browser, url, 1400);
        await ShowsAsync(page, "#mean-y", "nm/s² ± ");
        await ShowsAsync(page, "#used", "3 periods|[4-9] periods|\\d\\d periods");
        await AllDrawnAsync(page, "angle", "raw", "periods", "uncertainty", "bias");
        await ShowsAsync(page, "#health", "Good");
        Assert.Equal(Markup, await page.EvaluateExpressionAsync<string>("document.getElementById('name').textContent"));

        await page.TypeAsync("#words", "start\n");
        await ShowsAsync(page, "#answer", "refused, because the instrument is measuring");
        await EnterAsync(page, "#words", Markup);
        await ShowsAsync(page, "#answer", "there is no command \"<img");
        await PressAsync(page, "[data-command=stop]");
        await ShowsAsync(page, "#mode", "Standby");
        await EnterAsync(page, "#degrees", "45");
        await ShowsAsync(page, "#angle", "at 4(5.000|4.999)");
        Assert.Empty(problems);

        first.Stop(Child.Kill);
        await ShowsAsync(page, "#connection:not([hidden])", "Connection lost");
        using Child second = Start($"web.port={new Uri(url).Port}", "sequence.startup=standby");
        await ShowsAsync(page, "#events", "The run resumed[^]*Mode is now measuring");
        await page.WaitForSelectorAsync("#connection[hidden]");
        await ShowsAsync(page, "#mean-y", "^(99.9|100.0)");
        Assert.Equal("GapFlight", await page.GetTitleAsync());
    }

    [SkippableFact]
    public async Task ASafeClickedWhileTheProcessIsStalledIsRepeatedUntilItActs()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        using Child run = Start("web.port=0");
        IPage page = await OpenAsync(browser, run.WaitFor(@"console is at (\S+)"), 1400);
        await ShowsAsync(page, "#mode", "Measuring");
        run.Signal(Child.Freeze);
        await page.ClickAsync("#safe");
        await ShowsAsync(page, "#answer", "no answer yet. Sending it again");
        run.Signal(Child.Continue);
        await ShowsAsync(page, "#answer", "safe: completed");
        await ShowsAsync(page, "#faults", "^A safe command was given");
        await ShowsAsync(page, "#needed", "^Press Recover");
    }

    [SkippableFact]
    public async Task OnAPhoneAndByKeyboardSafeIsAlwaysAtHand()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        using Child run = Start("web.port=0", $"web.token_file={Write("token", "0123456789abcdef")}");
        IPage page = await OpenAsync(browser, run.WaitFor(@"console is at (\S+)"), 360);
        await page.WaitForSelectorAsync("#login:not([hidden])");
        await page.TypeAsync("#token", "0123456789abcdef\n");
        await AllDrawnAsync(page, "angle");

        await page.ReloadAsync();
        await AllDrawnAsync(page, "angle");
        Assert.True(
            await page.EvaluateFunctionAsync<bool>(
                """
                () => { scrollTo(0, 1e6); const box = document.getElementById("safe").getBoundingClientRect();
                  return scrollY > 500 && document.documentElement.scrollWidth <= innerWidth
                && document.elementFromPoint(box.x + 5, box.y + 20).id === "safe"; }
                """
            )
        );
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.PressAsync("Enter");
        await ShowsAsync(page, "#mode", "Safe");
    }

    [SkippableFact]
    public async Task TheScheduleIsListedAndAnEntryIsDeletedFromThePage()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        var commands = new CommandQueue();
        var state = new ConsoleState("rig", "a rig", Rigs.Profile("").Flight);
        using TestFlight flight = new TestFlight("", commands: commands, other: state).RunTo(1);
        flight.Send(new Command(CommandId.Schedule) { Entry = new(7, flight.UnixS + 900, new(CommandId.Stop)) });
        flight.RunTo(3);
        using var server = new ConsoleServer(new(), state, commands);
        IPage page = await OpenAsync(browser, server.Url, 1400);
        await ShowsAsync(page, "#schedule", "stop");

        await PressAsync(page, "#schedule button");
        Child.WaitUntil(() => !commands.IsEmpty);
        Assert.Equal(0, flight.RunTo(5).Housekeeping.Schedule.Timetable.Count);
        await page.WaitForSelectorAsync("#schedule-card", new() { Hidden = true });
    }

    [SkippableFact]
    public async Task MarkupInAnEventStaysTextInTheConsole()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        var state = new ConsoleState("rig", Markup, Rigs.Profile("").Flight);
        state.OnEvent(new(EventId.DriveFailed, 1, Detail: Markup));
        using var server = new ConsoleServer(new(), state, new());
        IPage page = await OpenAsync(browser, server.Url, 1400);
        await ShowsAsync(page, "#events", "<img src=x");
        Assert.Empty(await page.QuerySelectorAllAsync("img, b"));
    }

    [SkippableFact]
    public async Task TheReportAndThePlotsOpenOfflineWithEverythingDrawn()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        string run = Fly("run", "3h", $"rig.name={Markup}", "sim.fault.kind=stage_slip", "sim.fault.start_s=700");
        await using (var database = new SqliteConnection($"Data Source={At("run/run.db")};Pooling=false"))
        {
            await database.OpenAsync();
            await new SqliteCommand("INSERT INTO events VALUES (1, 1, 'x', 'info', 0, $text)", database)
            {
                Parameters = { new("$text", Markup) },
            }.ExecuteNonQueryAsync();
        }

        Run("report", run, "--out", At("report.html"));
        IPage report = await OpenAsync(browser, $"file://{At("report.html")}", 1400);
        await AllDrawnAsync(report, "periods", "uncertainty", "bias", "angle", "raw", "spectrum", "allan");
        await ShowsAsync(
            report,
            "main",
            @"nm/s² ± 1.0 pm/s²[^]*Flagged periods[^]*fault[^]*moved during a dwell[^]*<img src=x[^]*\[sequence\]"
        );
        Assert.Empty(await report.QuerySelectorAllAsync("img, b"));

        Run("design", "--plot", At("design.html"));
        await AllDrawnAsync(
            await OpenAsync(browser, $"file://{At("design.html")}", 1400),
            "pattern",
            "pattern-spectrum",
            "autocorrelation",
            "against-time",
            "against-period"
        );
        Run("characterize", Fly("still", "1h", "sequence.startup=standby"), "--plot", At("noise.html"));
        await AllDrawnAsync(await OpenAsync(browser, $"file://{At("noise.html")}", 1400), "spectrum", "allan");
        Run("reconstruct", run, "--json", "--plot", At("series.html"));
        await AllDrawnAsync(
            await OpenAsync(browser, $"file://{At("series.html")}", 1400),
            "series-acceleration-y",
            "series-acceleration-z",
            "series-bias-y",
            "series-bias-z"
        );
        Assert.Empty(problems);
        AssertRefused(Try("report", run, "--out", At("run/periods.csv")), "part of a run");
        File.Copy(At("run/periods.csv"), At("kept.csv"));
        AssertRefused(Try("report", run, "--out", At("kept.csv")), "not overwritten");
    }

    private async Task<IPage> OpenAsync(IBrowser browser, string url, int width)
    {
        IPage page = await NewPageAsync(browser, url, problems);
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 800 });
        await page.GoToAsync(url);
        return page;
    }

    private Child Start(params string[] keys) =>
        new(
            Child.GapFlight,
            ["run", "--out", At("run"), "--resume", "--web", "--speed", "600", .. Keys([$"rig.name={Markup}", .. keys])]
        );
}
