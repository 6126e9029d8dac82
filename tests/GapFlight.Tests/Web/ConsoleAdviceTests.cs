using System.Text.Json.Nodes;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Modes;
using GapFlight.Hal.Sim;
using PuppeteerSharp;
using static GapFlight.Tests.Web.Browsing;

namespace GapFlight.Tests.Web;

/// <summary>What the console tells a person to do, and what comes of doing it.</summary>
public sealed class ConsoleAdviceTests
{
    [Theory]
    [InlineData(RigFault.StageStall, "no cable or lock holds")]
    [InlineData(RigFault.StageRunaway, "cables, the drive")]
    [InlineData(RigFault.StageReversed, "wiring")]
    [InlineData(RigFault.DriveSilent, "drive's power")]
    [InlineData(RigFault.EncoderError, "encoder's power")]
    [InlineData(RigFault.EncoderFrozen, "encoder's cable")]
    [InlineData(RigFault.AdcDead, "accelerometer's power")]
    [InlineData(RigFault.AdcStuck, "accelerometer's cable")]
    [InlineData(RigFault.AdcSaturated, "sensor's range")]
    [InlineData(RigFault.Overheat, "cooling")]
    [InlineData(RigFault.ThermometerDead, "thermometer's cable")]
    internal async Task ALastingFaultSaysWhatToCheck(RigFault fault, string advice)
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.Inject(fault, 100, size: fault == RigFault.Overheat ? 100 : 0.005);
        bench.Flight.RunTo(2000);
        JsonArray shown = bench.State.PageState(new())["panel"]!["advice"]!.AsArray();
        Assert.Contains(shown, text => $"{text}".Contains(advice, StringComparison.Ordinal));
    }

    [Fact]
    public void NoAdviceNamesAFlagOfAProgramThatIsRunningAlready() =>
        Assert.All(FaultTable.Rules, rule => Assert.Matches("^[A-Z](?!.*--).{20,}[^.]$", rule.Advice));

    [SkippableFact]
    public async Task ADeadSensorComesToNeedAPersonAndAFailedRecoverLosesNothing()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.Inject(RigFault.AdcDead, 300, durationS: 1200);
        bench.Flight.RunTo(1000);
        IPage page = await bench.OpenAsync();
        await ShowsAsync(page, "#health", "^Safe mode: it needs you$");
        await ShowsAsync(page, "#needed", "needs a person. Check the accelerometer's power");

        await PressAsync(page, "[data-command=recover]");
        bench.Obey(forS: 1);
        await ShowsAsync(page, "#answer.pending", "^recover: under way");
        bench.Flight.RunTo(1100);
        await ShowsAsync(page, "#answer.failed", "^recover: failed, because a fault");

        Assert.Equal(Mode.Measuring, bench.Flight.RunTo(1600).Mode);
        await ShowsAsync(page, "#next-when", "17:40:00, since this period is spoilt$");
        bench.Flight.RunTo(1810);
        await ShowsAsync(page, "#faults", "^The last period was flagged: .*the instrument reported a fault");
        await ShowsAsync(page, "#next-when", "17:40:00$");
        await ShowsAsync(page, "#events", @"is flagged: \S*fault \(.*the instrument reported a fault");
        Assert.Empty(bench.Problems);
    }

    [SkippableFact]
    public async Task ASaturatedSensorIsNotGoodDuringAFlip()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.Inject(RigFault.AdcSaturated, 10);
        bench.Flight.RunTo(100);
        while (bench.Flight.Housekeeping.Mode != Mode.Rotating)
            bench.Flight.Step();
        IPage page = await bench.OpenAsync();
        await ShowsAsync(page, "#angle", "^rotating");
        await ShowsAsync(page, "#health", "^Fault$");
        await ShowsAsync(page, "#needed", "^Check that the rig is level");
        bench.Flight.RunTo(700);
        await ShowsAsync(page, "#health", "^Fault: it needs you$");
    }

    [SkippableFact]
    public async Task AMistypedPeriodIsUndoneByStopAndStart()
    {
        await using var bench = new ConsoleBench("");
        bench.Flight.RunTo(10);
        IPage page = await bench.OpenAsync();
        await SetAsync("0");
        await ShowsAsync(page, "#answer", "refused, because the value is outside its range. The range");
        await SetAsync("60000");
        await ShowsAsync(page, "#answer", "completed");
        bench.Flight.RunTo(1000);
        await ShowsAsync(page, "#next", "^in 16 h");

        await SetAsync("900");
        await ShowsAsync(page, "#standing-period_s", "^60000 is in force.*Stop and Start. Not saved");
        await CommandAsync("stop");
        await ShowsAsync(page, "#mode", "Standby");
        await EnterAsync(page, "#degrees", "90");
        bench.Obey(forS: 60);
        await ShowsAsync(page, "#answer.done", "^move to 90°: completed.$");
        await ShowsAsync(page, "#events", @"move 1.5708 \(90°\)");
        await CommandAsync("start", forS: 60);
        await ShowsAsync(page, "#next", "^in 1[45] min");
        await CommandAsync("save");
        await ShowsAsync(page, "#standing-period_s", "^$");
        Assert.Empty(bench.Problems);

        async Task SetAsync(string value)
        {
            await EnterAsync(page, "#parameter-period_s", value);
            bench.Obey();
        }

        async Task CommandAsync(string name, double forS = 2)
        {
            await PressAsync(page, $"[data-command={name}]");
            bench.Obey(forS);
        }
    }
}
