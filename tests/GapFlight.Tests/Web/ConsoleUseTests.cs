using GapFlight.Flight.Records;
using GapFlight.Science;
using PuppeteerSharp;
using static GapFlight.Tests.Web.Browsing;
using static GapFlight.Tests.Web.ConsoleScreens;

namespace GapFlight.Tests.Web;

/// <summary>The console's controls and plots under a reader's hands.</summary>
public sealed class ConsoleUseTests
{
    private const double DayS = 86_400;
    private const double PeriodS = 600;

    private const string Places = """
        () => JSON.stringify([...document.querySelectorAll("#safe, #controls :is(button, input)")]
          .map(control => control.getBoundingClientRect()))
        """;

    private const string Range = "id => (({ min, max }) => [min, max])(drawnCharts.get(id).plot.scales.x)";
    private const string Spans = $"(id, spanS) => (([min, max]) => Math.abs(max - min - spanS) < 1)(({Range})(id))";

    [SkippableFact]
    public async Task OnAPhoneNoControlEverMovesAndARefusedRangeIsStated()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.RunTo(20);
        IPage page = await bench.OpenAsync(PhonePx);
        string places = await page.EvaluateFunctionAsync<string>(Places);
        async Task ShowsInPlaceAsync(string selector, string pattern)
        {
            await ShowsAsync(page, selector, pattern);
            Assert.Equal(places, await page.EvaluateFunctionAsync<string>(Places));
        }

        await ShowsInPlaceAsync("#refusals", "Start, Home, Lock, Move: the instrument is measuring");
        await PressAsync(page, "[data-command=stop]");
        bench.Obey();
        await ShowsInPlaceAsync("#mode", "Standby");
        await EnterAsync(page, "#degrees", "270");
        bench.Obey();
        await ShowsInPlaceAsync("#answer", "refused.* from -0.35 to 3.5 rad, or -20.05 to 200.53 degrees.$");
        await EnterAsync(page, "#words", "set settle_s -1");
        bench.Obey();
        await ShowsInPlaceAsync("#answer", "refused.* The range of settle_s is 0 to 3600.$");
        await page.ClickAsync("#safe");
        bench.Obey();
        await ShowsInPlaceAsync("#alarm", "Safe by command");

        bench.Server.Dispose();
        await ShowsInPlaceAsync("#connection", "^Connection lost");
        Assert.Equal("⚠ No connection – GapFlight", await page.GetTitleAsync());
        Assert.Null(await page.QuerySelectorAsync("#safe:disabled"));
        Assert.Empty(bench.Problems);
    }

    [SkippableFact]
    public async Task ThirtyDaysShowTheirDailyCycleAndAZoomSurvivesUpdates()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.RunTo(1205);
        PlayDailyCycle(bench, 2, 4320);
        IPage page = await bench.OpenAsync();
        await AllDrawnAsync(page, "periods", "uncertainty", "bias", "temperature", "angle", "raw");
        await ShowsAsync(page, "#time", "run time 30 d$");
        await AssertReadableAsync(page, "thirty-days");

        // It is a line with one crest a day, and not dots that line up into stripes.
        const string Crests = """
            drawnCharts.get("periods").chart.series.filter(series => series.style === "line")[0].values
              .filter((value, i, all) => value > 40 && !(all[i - 1] > 40)).length
            """;
        Assert.Equal(30, await page.EvaluateExpressionAsync<int>(Crests));

        await page.SelectAsync("#window", "86400");
        await UntilAsync(page, Spans, "bias", DayS);
        await DragAsync(page, "#chart-periods .u-over", 0.25m, 0.5m);
        await page.WaitForSelectorAsync("#chart-bias .reset:not([hidden])");
        double[] zoom = await page.EvaluateFunctionAsync<double[]>(Range, "periods");
        Assert.Equal(29.25, zoom[0] / DayS, 0.01);
        Assert.Equal(29.5, zoom[1] / DayS, 0.01);

        // The plots of samples are the last to be renewed.
        PlayDailyCycle(bench, 4320, 4464);
        await UntilAsync(page, $"() => ({Range})('angle')[0] > {30.9 * DayS}");
        Assert.Equal(zoom, await page.EvaluateFunctionAsync<double[]>(Range, "periods"));
        await PressAsync(page, "#chart-periods .reset");
        await UntilAsync(page, $"() => ({Range})('periods')[1] === {31 * DayS}");

        await PressAsync(page, "#chart-bias .enlarge");
        await UntilAsync(page, "() => (box => box.width > 1200 && box.height > 400)(drawnCharts.get('bias').plot)");
        Assert.Empty(bench.Problems);
    }

    /// <summary>Tells the console of more periods than there is time to fly, made from the two that were.</summary>
    private static void PlayDailyCycle(ConsoleBench bench, int fromPeriod, int toPeriod)
    {
        PeriodResult flown = bench.Flight.Periods[1];
        for (int index = fromPeriod; index < toPeriod; index++)
        {
            double endS = (index + 1) * PeriodS;
            double phase = Math.Tau * endS / DayS;
            PeriodResult period = flown with
            {
                Index = index,
                StartS = endS - PeriodS,
                EndS = endS,
                Y = flown.Y with { MeanMps2 = 1e-7 + (5e-8 * Math.Sin(phase)), BiasMps2 = 1.1e-5 + (endS * 1e-13) },
            };
            bench.State.OnPeriodStored(new PeriodReport(period, default, default, index));
            double temperatureC = 20 + (0.5 * Math.Cos(phase));
            bench.State.OnHousekeeping(bench.Flight.Housekeeping with { TimeS = endS, TemperatureC = temperatureC });
        }

        foreach (Sample sample in bench.Flight.StoredSamples)
            bench.State.OnSample(sample with { TimeS = sample.TimeS + ((toPeriod - 2) * PeriodS) });
    }
}
