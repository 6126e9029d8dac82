using GapFlight.Hal.Sim;
using PuppeteerSharp;
using static GapFlight.Tests.Web.Browsing;
using static GapFlight.Tests.Web.ConsoleScreens;

namespace GapFlight.Tests.Web;

/// <summary>What the console tells somebody who comes to it in each state of the instrument.</summary>
public sealed class ConsoleStateTests : Workspace
{
    // The year is written only when it is not the present one.
    private const string Day = "15 Jan( 2027)?";

    [SkippableFact]
    public async Task AHealthyRunShowsItsLatestValueAndItsTimesAsDates()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.RunTo(11_000).Send("set period_s 900");
        bench.Flight.RunTo(11_130.5);
        IPage page = await bench.OpenAsync();
        await AllDrawnAsync(page, "periods", "uncertainty", "bias", "temperature", "angle", "raw");
        await ShowsAsync(page, "#health", "^Good$");
        await ShowsAsync(page, "#now", $"^{Day} 20:05:30$");
        await ShowsAsync(page, "#latest-y", @"^(99\.9|100\.0)\d+ nm/s² ± 4\.\d pm/s²$");
        await ShowsAsync(page, "#latest-when", $"^Period ended at {Day} 20:00:00$");
        await ShowsAsync(page, "#next", "^in 4 min 30 s$");
        await ShowsAsync(page, "#temperature", @"^2\d\.\d\d °C$");
        await ShowsAsync(page, "#standing-period_s", "^600 is in force.* Not saved: a restart goes back to 600.$");
        await ShowsAsync(page, "#events", $"{Day} 20:03:20infoCommand completed: set period_s 900");
        Assert.Equal("GapFlight", await page.GetTitleAsync());
        Assert.Equal("Start Home Unlock Lock Recover Move", await DisabledAsync(page));
        await AssertReadableAsync(page, "healthy");

        await page.HoverAsync("#chart-periods .u-over");
        await ShowsAsync(page, "#chart-periods .u-legend", $@"{Day} 18:[23]5:00Y(99|100)\d{{3}}\.\d ± 4\.\d pm/s²");

        // 100 nm/s² is 0.010197 µg. Both choices outlast the page.
        await page.SelectAsync("#unit", "urad");
        await page.SelectAsync("#zone", "utc");
        await page.ReloadAsync();
        await ShowsAsync(page, "#latest-y", @"^0\.01019\d+ ± 0\.0000004\d µrad$");
        await ShowsAsync(page, "#events", $"{Day} 11:03:20");

        bench.Flight.RunTo(11_500.5);
        await ShowsAsync(page, "#standing-period_s", "^Not saved");
        await ShowsAsync(page, "#next-when", $"^at {Day} 11:25:00$");
        Assert.Empty(bench.Problems);
    }

    [SkippableFact]
    public async Task ARunawayLooksNothingLikeAClick()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.RunTo(1210).Send("safe");
        bench.Flight.RunTo(1220);
        IPage page = await bench.OpenAsync();
        await ShowsAsync(page, "#health", "^Safe mode, by command$");
        await ShowsAsync(page, "title", "^Safe by command");
        string clickIcon = await IconAsync(page);
        await AssertReadableAsync(page, "clicked");

        bench.Flight.Send("recover");
        bench.Flight.Inject(RigFault.StageRunaway, 1250);
        bench.Flight.Send("start");
        bench.Flight.RunTo(2500);
        await ShowsAsync(page, "#now", "17:41:(39|40)");
        await ShowsAsync(page, "#faults", $"^The stage went further than its steps allow.* since {Day} 17:2");
        await ShowsAsync(page, "#needed", "^Check the cables.* Then press Recover.$");
        await ShowsAsync(page, "#latest-when", "17:20:00. Later ones are flagged$");
        await ShowsAsync(page, "#refusals", "Start, Home, Unlock, Lock, Move: .* in safe mode; recover first.");
        Assert.Equal("⚠ Needs you: stage runaway – GapFlight", await page.GetTitleAsync());
        Assert.NotEqual(clickIcon, await IconAsync(page));
        Assert.Equal("Start Home Unlock Lock Move", await DisabledAsync(page));
        await AssertReadableAsync(page, "latched");

        await ShowsAsync(page, "#events", "infoMode is now safe");
        await page.SelectAsync("#severity", "critical");
        await ShowsAsync(page, "#events", "^(?![^]*(info|warning|error))[^]*going to safe mode");
        Assert.Empty(bench.Problems);
    }

    [SkippableFact]
    public async Task ARetrySaysWhatItWaitsFor()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.Inject(RigFault.AdcDead, 700, durationS: 25);
        bench.Flight.RunTo(720);
        IPage page = await bench.OpenAsync();
        await ShowsAsync(page, "#needed", @"^It tries again by itself once the fault has cleared \(attempt 1 of 5\)");

        bench.Flight.RunTo(730);
        await ShowsAsync(page, "#needed", $@"^It tries again by itself in 1\d s, at {Day} 17:12:2\d");
        await ShowsAsync(page, "#faults", "^The accelerometer gives no readings");
        Assert.Equal("⚠ Retrying: adc dead – GapFlight", await page.GetTitleAsync());
        await AssertReadableAsync(page, "retrying");

        bench.Flight.RunTo(1810);
        await ShowsAsync(page, "title", "^GapFlight$");
        Assert.Empty(bench.Problems);
    }

    [SkippableFact]
    public async Task BeforeTheFirstPeriodOnAVirtualClockAStillStageLooksStill()
    {
        await using var bench = new ConsoleBench("sequence.startup=standby");
        bench.Flight.WallClockOffsetS = double.NaN;
        bench.Flight.RunTo(200.5);
        IPage page = await bench.OpenAsync();
        await AllDrawnAsync(page, "angle");
        await ShowsAsync(page, "#latest-y", "^No result yet$");
        await ShowsAsync(page, "#now", "^3 min 20 s$");
        await ShowsAsync(page, "#next", "^None$");
        Assert.Equal("Unlock Recover", await DisabledAsync(page));
        const string SpanDeg = "(({ min, max }) => max - min)(drawnCharts.get('angle').plot.scales.y)";
        Assert.InRange(await page.EvaluateExpressionAsync<double>(SpanDeg), 1, 2);
        await AssertReadableAsync(page, "no-periods");
        Assert.Empty(bench.Problems);
    }

    [SkippableFact]
    public async Task ARestartKeepsTheEventsAndTheTimeOfTheFault()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        string[] runaway = Keys("sim.fault.kind=stage_runaway", "sim.fault.start_s=1300");
        Assert.Equal(1, Try(["run", "--out", At("run"), "--duration", "1h", .. runaway]).Code);

        // The stored offset makes that a run on the real clock, which began at a known time yesterday.
        var began = new DateTimeOffset(DateTime.UtcNow.Date.AddDays(-1).AddHours(9));
        RunDatabase.Query(At("run"), $"UPDATE housekeeping SET utc_offset_s = {began.ToUnixTimeSeconds()}");
        string[] resume = ["run", "--out", At("run"), "--resume", "--realtime", "--web", .. Keys("web.port=0")];
        using var run = new Child(Child.GapFlight, resume);
        string url = run.WaitFor(@"console is at (\S+)");
        List<string> problems = [];
        IPage page = await NewPageAsync(browser, url, problems);
        await page.EmulateTimezoneAsync("UTC");
        await page.GoToAsync(url);

        string then = $@"{began:d MMM}( \d+)? 09:2\d:\d\d";
        await ShowsAsync(page, "#faults", $"^The stage went further.* since {then}");
        await ShowsAsync(page, "#events", $"The run resumed[^]*{then}criticalThe stage went further");
        await ShowsAsync(page, "#latest-when", "09:20:00");
        await AllDrawnAsync(page, "periods", "temperature");
        await AssertReadableAsync(page, "restarted");
        Assert.Empty(problems);
    }

    private static Task<string> IconAsync(IPage page) =>
        page.EvaluateExpressionAsync<string>("document.querySelector('link[rel=icon]').href");

    private static Task<string> DisabledAsync(IPage page) =>
        page.EvaluateExpressionAsync<string>(
            "[...document.querySelectorAll('button:disabled')].map(button => button.textContent).join(' ')"
        );
}
