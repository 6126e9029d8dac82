using System.Text.RegularExpressions;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;

namespace GapFlight.Tests.Flight;

/// <summary>A period is four flips, which are two turns and, on an Elliptec, 32 hops.</summary>
public class WearTests : Workspace
{
    private const string Elliptec = "emulated-elliptec adxl355.rate_hz=15.625 emulator.timeout_share=0";

    [Fact]
    public void TurnsAndMovesAddUpAcrossRunsAndShowInTheReport()
    {
        string[] rig = Rigs.Arguments($"{Elliptec} rig.latch_file={At("latches")} stage.rated_turns=6.5");
        Assert.DoesNotMatch("rated life", Run(["run", "--out", At("a"), "--duration", "1200", .. rig]).Error);
        Outcome second = Run(["run", "--out", At("b"), "--duration", "600", "--recover", .. rig]);
        Assert.Single(Regex.Matches(second.Error, "has made 6 turns, and is near or past its rated life"));

        string page = Run("report", At("b")).Output;
        Assert.Contains("This run</td><td>2.0</td><td>32</td><td>30.7", page, StringComparison.Ordinal);
        Assert.Contains("rig</td><td>6.0</td><td>96</td><td>92.3", page, StringComparison.Ordinal);
        Assert.Contains("6 turns and 96 moves so far", Try(["doctor", .. rig]).Output, StringComparison.Ordinal);
        Run(["doctor", .. rig, "--set", "stage.rated_turns=12.5"]);
    }

    [Fact]
    public void AKillLosesAtMostTenMinutesOfTheCount()
    {
        using TestFlight flight = new TestFlight(Elliptec).RunTo(1790);
        Assert.Equal([6, 96, 600_000], Told(flight));
        Assert.Equal([4, 64, 600_000], Told(flight.Crash().RunTo(1820)));
        Assert.DoesNotContain(flight.Events, happened => happened.Id == EventId.StageWorn);
    }

    [Fact]
    public void ARunWarnsOfAVoltagePastTheRatingAndFlies()
    {
        string[] rig = Rigs.Arguments("emulated-amc amc.amplitude_v=60");
        Outcome run = Run(["run", "--out", At("a"), "--duration", "5", .. rig]);
        Assert.Contains("rated to 45 V", run.Error, StringComparison.Ordinal);
    }

    private static double[] Told(TestFlight flight) =>
        [.. Telemetry.Wear.Select(field => Math.Round(field.Read(flight.Housekeeping), 2))];
}
