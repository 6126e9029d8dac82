using System.Text.RegularExpressions;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Hal.Sim;
using GapFlight.Science;
using GapFlight.Web.Live;

namespace GapFlight.Tests.Web;

/// <summary>The metrics and the shipped alert rules, judged by Prometheus's own tool.</summary>
public sealed class MetricsTests : Workspace
{
    // Each seems to hold an abbreviated unit. They stay because they were released.
    private static readonly string[] Linted =
    [
        "gapflight_last_move_s",
        "gapflight_m_x",
        "gapflight_safe_mode_retry_s",
        "gapflight_safe_mode_since_s",
        "gapflight_science_t_end_s",
        "gapflight_science_t_start_s",
        "gapflight_t_s",
        "gapflight_utc_offset_s",
        "gapflight_worst_latency_s",
        "gapflight_worst_work_s",
    ];

    private static readonly string Rules = Repo.File("firmware-config/prometheus-alerts.yaml");

    [Fact]
    public void EachMonitorHasItsSeriesAndATripOfOneTickIsCounted()
    {
        string[] lines = AfterARunaway().Split('\n');
        string[] tripped = [.. lines.Where(line => Regex.IsMatch(line, "^gapflight_monitor_tripped{"))];
        Assert.Equal(30, tripped.Length);
        string only = Assert.Single(tripped, line => line.EndsWith('1'));
        Assert.Equal("gapflight_monitor_tripped{monitor=\"stage_runaway\"} 1", only);

        // Its ladder is a retry, and then safe mode.
        Assert.Contains("gapflight_monitor_trips_total{monitor=\"stage_runaway\"} 2", lines);
        Assert.Contains("# TYPE gapflight_monitor_trips_total counter", lines);
        Assert.Contains("gapflight_periods_total{outcome=\"used\"} 1", lines);
        Assert.Contains("gapflight_periods_total{outcome=\"flagged\"} 1", lines);
        Assert.Contains("gapflight_measuring 0", lines);
    }

    [Fact]
    public void TimeInStandbyDoesNotCountAsTimeWithoutAResult()
    {
        var state = new ConsoleState("rig", "a test", Rigs.Profile("").Flight);
        using TestFlight flight = new TestFlight("sequence.startup=standby", other: state).RunTo(2000);
        flight.Send("start");
        flight.RunTo(2100);
        string value = Regex.Match(state.MetricsText(), @"\ngapflight_measuring_without_result_seconds (\d+)").Value;
        Assert.Matches(" (9[5-9]|100)$", value);
    }

    [Fact]
    public void TimeWithoutAResultAddsUpAcrossRestarts()
    {
        // Four processes that each live for less than a period, and a fifth whose console takes up the run.
        string[] keys = ["--resume", "sequence.period_s=900"];
        for (int life = 0; life < 4; life++)
            Fly("run", "720", keys);
        const string Words = "sequence.period_s=900";
        var state = new ConsoleState("rig", "a test", Rigs.Profile(Words).Flight);
        using var run = new RunReader(At("run"));
        Assert.DoesNotContain(run.Periods(), period => period.Flags == PeriodFlags.None);
        state.Restore(run, clockStartS: 3000);
        state.OnEvent(new FlightEvent(EventId.ModeChanged, 3000, (int)Mode.Measuring));
        state.OnHousekeeping(new Housekeeping { TimeS = 3010, Mode = Mode.Dwell, WallClockOffsetS = double.NaN });
        Match metric = Regex.Match(state.MetricsText(), @"\ngapflight_measuring_without_result_seconds (\d+)");

        // Each process first has to go home, which takes up to 36 s.
        Assert.InRange(int.Parse(metric.Groups[1].Value, null), 4 * (720 - 40), (4 * 725) + 10);
    }

    [SkippableFact]
    public void PromtoolFindsFaultOnlyWithReleasedNames()
    {
        string[] check = ["-c", "\"$0\" check metrics <\"$1\"", Repo.Tool("promtool"), Write("text", AfterARunaway())];
        using var child = new Child("sh", check);
        Outcome outcome = child.Finish();
        Assert.Equal(
            Linted.Select(name => $"{name} metric names should not contain abbreviated units"),
            (outcome.Output + outcome.Error).Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
    }

    [SkippableFact]
    public void TheAlertRulesPassPromtoolAndNameOnlySeriesThatExist()
    {
        string promtool = Repo.Tool("promtool");
        string cases = Repo.File("tests/fixtures/prometheus-alerts.test.yaml");
        Assert.Contains("SUCCESS: 11 rules", Child.Output(promtool, "check", "rules", Rules), StringComparison.Ordinal);
        Assert.Contains("SUCCESS", Child.Output(promtool, "test", "rules", cases), StringComparison.Ordinal);

        // The cases make up their series, so those are held against the real ones.
        string metrics = AfterARunaway();
        Assert.All(Regex.Matches(File.ReadAllText(Rules), @"gapflight_\w+"), name =>
            Assert.Contains($"# TYPE {name.Value} ", metrics, StringComparison.Ordinal)
        );
        Assert.All(Regex.Matches(File.ReadAllText(cases), """(gapflight_\w+)\{instance="\w", (.+)\}"""), series =>
            Assert.Contains($"\n{series.Groups[1]}{{{series.Groups[2]}}} ", metrics, StringComparison.Ordinal)
        );
    }

    private static string AfterARunaway()
    {
        var state = new ConsoleState("rig", "a test", Rigs.Profile("").Flight);
        using var flight = new TestFlight("", other: state);
        flight.Inject(RigFault.StageRunaway, 700);
        flight.RunTo(1210);
        return state.MetricsText();
    }
}
