using System.Xml.Linq;
using PuppeteerSharp;
using PuppeteerSharp.Media;
using static GapFlight.Tests.Web.Browsing;

namespace GapFlight.Tests.Web;

/// <summary>A plot as it is read, saved and printed.</summary>
public sealed class FigureTests : Workspace
{
    // A4 less Chromium's margins, at 96 pixels an inch.
    private const int PaperPx = 717;

    private readonly List<string> problems = [];

    [SkippableFact]
    public async Task EveryPlotOfAReportIsSavedAndFitsOnPaper()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        string run = Fly("run", "3h");
        Run("report", run, "--out", At("report.html"));
        IPage page = await OpenAsync(browser, "report.html", widthPx: 2400);
        await AllDrawnAsync(page, "periods", "temperature");
        string[] ids = await page.EvaluateExpressionAsync<string[]>("[...drawnCharts.keys()]");
        Assert.Equal(10, ids.Length);
        foreach (string id in ids)
        {
            string[] texts = Texts((await page.DownloadAsync($"#chart-{id} .svg")).Text);
            string labels = $"(c => [c.title, c.yLabel, c.series[0].label])(drawnCharts.get('{id}').chart)";
            Assert.Subset(texts.ToHashSet(), (await page.EvaluateExpressionAsync<string[]>(labels)).ToHashSet());
        }

        // Chromium drops a tab's eleventh download in a second.
        page = await OpenAsync(browser, "report.html", widthPx: 2400);

        // The plot is drawn from the mean, and its table has the whole values.
        var saved = new Table((await page.DownloadAsync("#chart-periods .csv")).Text.Replace("\"", ""));
        var flown = Table.Load(run, "periods.csv");
        Assert.Equal(18, saved.Count);
        Assert.All(saved["Y (pm/s²)"].Zip(flown["a_y"]), pair => Assert.Equal(1e12 * pair.Second, pair.First, 1e-4));
        Assert.Equal(1e12 * flown["sigma_z"][3], saved["Z sigma (pm/s²)"][3], 1e-5);

        await page.PdfDataAsync(new PdfOptions { Format = PaperFormat.A4 });
        await page.EmulateMediaTypeAsync(MediaType.Print);
        await ConsoleScreens.ResizeAsync(page, PaperPx);
        const string Fitting = """
            [...document.querySelectorAll(".paper > svg")].map(figure => figure.getBoundingClientRect())
              .filter(box => box.width > 600 && box.right <= innerWidth).length
            """;
        Assert.Equal(ids.Length, await page.EvaluateExpressionAsync<int>(Fitting));
        Assert.True(await page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        await ShowsAsync(page, "#chart-acceleration-y .paper", "2 h 30 min3 h");
        Assert.Empty(problems);
    }

    [SkippableFact]
    public async Task TheHeadlineGivesNoiseAndBudgetAndTheBudgetCountsCreep()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        Run("report", Fly("clean", "1h", "calibration.sigma_scale_error_y=1e-3"), "--out", At("clean.html"));
        IPage page = await OpenAsync(browser, "clean.html");

        // A thousandth of 100 nm/s² dwarfs the noise.
        await ShowsAsync(page, ".tile", @"± 1\.\d pm/s²That ± is noise only.* ± 100 pm/s², or more");
        await ShowsAsync(page, ".tiles", "Spikes were dropped from 0 .* masked in 0");
        await ShowsAsync(page, "title", "^GapFlight report: clean on paper, 20");
        Assert.NotNull(await page.QuerySelectorAsync("details.card:not([open])"));

        Run("report", Fly("creep", "3h", Cli.CreepTests.Creep), "--out", At("creep.html"));
        page = await OpenAsync(browser, "creep.html");
        await ShowsAsync(page, "main", @"Found in this run: creep[1-9][\d.]* [pn]m/s²");
        Assert.NotNull(await page.QuerySelectorAsync("details.card[open]"));
    }

    [SkippableFact]
    public async Task AShortSeriesMarksItsFlipsInMinutesAndAFingerZoomsIt()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        Run("reconstruct", Fly("run", "10min"), "--json", "--plot", At("series.html"));
        IPage page = await OpenAsync(browser, "series.html", hasTouch: true);
        const string Chart = "#chart-series-acceleration-y";
        const string Drawn = "drawnCharts.get('series-acceleration-y')";
        Assert.Contains("4 min", Texts((await page.DownloadAsync($"{Chart} .svg")).Text));
        Assert.InRange(await page.EvaluateExpressionAsync<int>($"{Drawn}.chart.shaded.length"), 3, 4);
        await ShowsAsync(page, Chart, "Drag to zoom");

        BoundingBox box = await (await page.QuerySelectorAsync($"{Chart} .u-over")).BoundingBoxAsync();
        decimal middle = box.Y + (box.Height / 2);
        await page.Touchscreen.TouchStartAsync(box.X + (box.Width / 4), middle);
        await page.Touchscreen.TouchMoveAsync(box.X + (box.Width / 2), middle);
        await page.Touchscreen.TouchEndAsync();
        await UntilAsync(page, $"() => Math.abs({Drawn}.zoom?.[0] - 150) < 10");
        Assert.InRange(new Table((await page.DownloadAsync($"{Chart} .csv")).Text).Count, 140, 160);
        Assert.Empty(problems);
    }

    [SkippableFact]
    public async Task ADesignMarksItsBestPeriodOrSaysThatThereIsNone()
    {
        await using IBrowser browser = await Chromium.LaunchAsync();
        Outcome best = Run("design", "--optimize", "--json", "--plot", At("design.html"));
        IPage page = await OpenAsync(browser, "design.html");
        string figure = (await page.DownloadAsync("#chart-against-period .svg")).Text;
        Assert.Contains($"best, {best["period_s"]} s", Texts(figure));
        const string Keys = "[...document.querySelectorAll('#chart-against-time [data-style]')]";
        Assert.Equal(
            ["solid", "dashed"],
            await page.EvaluateExpressionAsync<string[]>($"{Keys}.map(key => getComputedStyle(key).borderTopStyle)")
        );

        string white = Write("white.toml", "[noise]\ndensity_mps2_per_rthz = 1e-4\nsides = \"one\"\n");
        Outcome none = Run("design", "--optimize", "--config", white, "--plot", At("design.html"));
        page = await OpenAsync(browser, "design.html");
        await ShowsAsync(page, ".warnings", "a longer period is always better");
        Assert.DoesNotContain("Best period", none.Output + await TextAsync(page, "main"), StringComparison.Ordinal);
    }

    private static string[] Texts(string svg) =>
        [.. XDocument.Parse(svg).Descendants(XName.Get("text", "http://www.w3.org/2000/svg")).Select(n => n.Value)];

    private async Task<IPage> OpenAsync(IBrowser browser, string name, int widthPx = 1400, bool hasTouch = false)
    {
        IPage page = await NewPageAsync(browser, $"file://{At(name)}", problems);
        await page.SetViewportAsync(new ViewPortOptions { Width = widthPx, Height = 900, HasTouch = hasTouch });
        await page.GoToAsync($"file://{At(name)}");
        return page;
    }
}
