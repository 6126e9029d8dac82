using System.Text.Json.Nodes;

namespace GapFlight.Tests.Cli;

/// <summary>Dates, windows, tilt and provenance, on a run whose time zero is the first of March.</summary>
public sealed class DateTests : Workspace
{
    private const string Start = "sim.start_utc=2026-03-01T00:00:00Z";

    [Fact]
    public void ExportAppendsItsColumnsAndTablesOfNumbersStayAsTheyWere()
    {
        string run = Fly("run", "25min", Start);
        string[] stored = File.ReadAllLines(At("run/periods.csv"));
        Outcome periods = Run("export", run);
        Assert.All(stored.Zip(periods.Output.Split('\n')), pair => Assert.StartsWith($"{pair.First},", pair.Second));
        Assert.StartsWith($"{stored[0]},utc,temperature_c,used\n", periods.Output);
        Assert.Equal("2026-03-01T00:15:00.000Z", periods.Table.Text("utc")[1]);
        Assert.Equal([1, 1, 0], periods.Table["used"]);

        Table samples = Run("export", run, "--table", "samples", "--utc").Table;
        Assert.Equal("2026-03-01T00:00:00.500Z", samples.Text("utc")[0]);
        Assert.Equal(samples["temperature_c"][600..1200].Average(), periods.Table["temperature_c"][1], 1e-9);
        Assert.Equal(periods.Table["temperature_c"][1], Run("demod", run).Table["temperature_c"][1], 1e-9);
        Assert.DoesNotContain("utc", Run("export", run, "--table", "samples").Output, StringComparison.Ordinal);
        Assert.DoesNotContain("utc", Run("reconstruct", run).Output, StringComparison.Ordinal);
        Assert.Equal("2026-03-01T00:00:00.500Z", Run("reconstruct", run, "--utc").Table.Text("utc")[0]);
        Assert.Matches(@",utc\n.*,2026-02-28T23:59:5\d\.\d{3}Z\n", Run("export", run, "--table", "events").Output);
    }

    [Fact]
    public void EveryVerbTakesTheSameWindowInDates()
    {
        string run = Fly("run", "1h", Start);
        string[] window = ["--from", "2026-03-01T01:05:00+01:00", "--to", "2026-03-01T00:40Z"];
        Assert.Equal([1, 2, 3], Run(["export", run, .. window]).Table["period"]);
        Assert.Equal(Run("demod", run).Table["a_y"][1..4], Run(["demod", run, .. window]).Table["a_y"]);
        Assert.Equal(3, Run(["analyze", run, "--json", .. window])["periods_used"]);
        Assert.Equal(2100, Run(["reconstruct", run, "--json", .. window])["samples"]);
        Assert.Equal(2100, Run(["export", run, "--table", "samples", .. window]).Table.Count);
        Assert.Matches("Periods in the mean</h2><p[^>]*>3<", Run(["report", run, .. window]).Output);

        string periods = Write("periods.csv", Run("export", run).Output);
        Assert.Equal(3, Run(["analyze", periods, "--json", .. window])["periods_used"]);
        string samples = Write("samples.csv", Run("export", run, "--table", "samples", "--utc").Output);
        Table part = Run("demod", samples, "--from", "2026-03-01T00:10Z", "--to", "2026-03-01T00:40Z").Table;
        Assert.Equal("2026-03-01T00:15:00.000Z", part.Text("utc")[0]);
        foreach (string verb in new[] { "export", "analyze", "report", "demod", "reconstruct" })
            AssertRefused(Try(verb, run, "--to", "2001-01-01T00:00:00Z"), "2026-03-01T00:00:00Z");
    }

    [Fact]
    public void ADateIsRefusedWhereThereAreNone()
    {
        string run = Fly("run", "20min");
        AssertRefused(Try("analyze", run, "--to", "2030-01-01"), "no dates", "sim.start_utc");
        string samples = Write("samples.csv", Run("export", run, "--table", "samples").Output);
        AssertRefused(Try("demod", samples, "--to", "2030-01-01"), "no dates");
        Assert.Equal(["", ""], Run("export", run).Table.Text("utc"));
        AssertRefused(Try("run", "--out", At("bad"), "--set", "sim.start_utc=March"), "sim.start_utc", "ISO 8601");
    }

    [Fact]
    public void AResumedRehearsalKeepsItsDatesAndItsProfileListsTheChanges()
    {
        string profile = Write("dated.toml", "[sim]\nstart_utc = 2026-03-01T00:00:00Z\n");
        string run = Fly("run", "25min", "--config", profile, "--commands", Write("c.txt", "100 set period_s 900\n"));
        Fly("run", "10min", "--resume", "rig.name=second");
        Assert.InRange(Run("export", run, "--table", "samples").Table["t_s"][^1], 2100, 2120);

        string flown = Run("profile", run).Output;
        Assert.Matches(@"# 2026-03-01T00:\d\d:\d\dZ: sequence.period_s = 900\n", flown);
        Assert.Matches(@"# 2026-03-01T00:25:\d\dZ: rig.name = ""second""", flown);
        Assert.Equal(600, Run("design", "--config", Write("flown.toml", flown), "--json")["period_s"]);
    }

    [Fact]
    public void OnTheGroundAnAccelerationIsATiltAndNoVelocity()
    {
        string run = Fly("run", "30min", "site.gravity_mps2=9.78", "sim.signal.y_mps2=4.89e-5");
        foreach (string verb in new[] { "analyze", "reconstruct" })
        {
            Outcome outcome = Run(verb, run);
            Assert.DoesNotContain("elocity", outcome.Output + outcome.Error, StringComparison.Ordinal);
            Assert.Matches(@"tilt +(Y )?(5\.0000|4\.9999)\d+ ± ", outcome.Output + outcome.Error);
            Assert.Equal(5e-6, Run(verb, run, "--json")["tilt_rad_y"], 1e-10);
        }

        Assert.Equal(5, Run("export", run, "--tilt").Table["tilt_y_urad"][0], 1e-4);
        Table heavier = Run("demod", run, "--tilt", "--set", "site.gravity_mps2=19.56").Table;
        Assert.Equal(2.5, heavier["tilt_y_urad"][0], 1e-4);
        Assert.Contains(@"from the mean (\u00B5rad)", Run("report", run, "--tilt").Output, StringComparison.Ordinal);
        AssertRefused(Try("analyze", run, "--tilt", "--set", "site.gravity_mps2=0"), "site.gravity_mps2");
        Assert.Equal(9.80665, Rigs.Profile("emulated-bench").Site.GravityMps2);
    }

    [Theory]
    [InlineData("demod")]
    [InlineData("analyze")]
    [InlineData("reconstruct")]
    public void AResultStatesWhatMadeIt(string verb)
    {
        string run = Fly("my <run>", "20min");
        JsonNode made = Run(verb, run, "--to", "20min", "--set", "site.gravity_mps2=9", "--json").Json["provenance"]!;
        Assert.Equal(Run("--version").Output.Trim(), (string?)made["version"]);
        Assert.Equal(run, (string?)made["input"]![0]);
        Assert.Equal(
            """{"--to":"20min","--set":["site.gravity_mps2=9"],"--json":true}""",
            made["options"]!.ToJsonString()
        );
        Assert.Matches("Made by GapFlight .* report .*my &lt;run&gt;&#39; --tilt", Report(run));
    }

    private static string Report(string run) => Run("report", run, "--tilt", "--set", "site.gravity_mps2=9").Output;
}
