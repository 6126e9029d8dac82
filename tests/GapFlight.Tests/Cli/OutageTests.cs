using System.Globalization;

namespace GapFlight.Tests.Cli;

/// <summary>Long outages and wrong clocks. The stored UTC offset plays the passing of time.</summary>
public class OutageTests : Workspace
{
    private const double DayS = 86_400;
    private const double YearS = 365 * DayS;

    // Left to drift for years, the simulated bias would leave the sensor's range.
    private const string SteadyBias = "sim.accelerometer.bias_drift_mps3=0";

    private string RunFolder => At("run");

    [Theory]
    [InlineData(30, "periods 3 to 4321 were not measured and have empty rows", 4326)]
    [InlineData(3650, "periods 3 to 525601 were not measured and have no rows", 7)]
    public void AnOutageIsOneEventAndLosesNothing(int days, string told, int rows)
    {
        Fly("run", "1300", SteadyBias);
        SetLastRecordAgo(days * DayS);
        Outcome resumed = Run("run", "--out", RunFolder, "--resume", "--duration", "1800", "--speed", "1e6");
        Assert.InRange(resumed.Error.Split('\n').Length, 1, 20);
        Assert.Equal(days * DayS, LastGapS(), 60.0);
        Assert.Contains(told, resumed.Error, StringComparison.Ordinal);
        Assert.Equal(["run_resumed"], Warnings($"t_s BETWEEN 1310 AND {1300 + (days * DayS) + 600}"));
        Assert.Equal(0L, RunDatabase.Query(RunFolder, "SELECT max(archive_drops + record_drops) FROM housekeeping"));
        Assert.Equal(1300 + 1800, Run("export", RunFolder, "--table", "samples").Table.Count);

        var periods = Table.Load(RunFolder, "periods.csv");
        Assert.Equal(rows, periods.Count);
        Assert.Equal(periods["period"].Select(index => index * 600), periods["t_start_s"]);
        Assert.Equal(periods["period"], Table.Load(RunFolder, "truth.csv")["period"]);
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", RunFolder).AsFlown);
        Assert.Equal(periods["a_y"], Run("demod", RunFolder, "--period", "600").Table["a_y"]);
        Outcome analysis = Run("analyze", RunFolder, "--json");
        Assert.Equal(4, analysis["periods_used"]);
        Assert.Equal(1e-7, analysis["mean_y"], 1e-11);
        Assert.Contains("Mean along Y", Run("report", RunFolder).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void APeriodThatAKillLeftOpenIsFinishedBeforeALongOutage()
    {
        Fly("run", "1100", SteadyBias);
        RunDatabase.Query(RunFolder, "DELETE FROM periods WHERE period = 1");
        string before = File.ReadAllText(At("run/periods.csv"));
        File.Delete(At("run/periods.csv"));
        File.Delete(At("run/truth.csv"));
        SetLastRecordAgo(YearS);
        Fly("run", "700", "--resume");
        SetLastRecordAgo(YearS);
        Fly("run", "700", "--resume");
        Assert.StartsWith(before, File.ReadAllText(At("run/periods.csv")), StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", RunFolder).AsFlown);
    }

    [Theory]
    [InlineData(-50, "wall_clock_behind")]
    [InlineData(-1e-4, "wall_clock_behind")]
    [InlineData(70, "wall_clock_far_ahead")]
    [InlineData(8000, "wall_clock_far_ahead")]
    public void AWrongClockIsToldOfAndRunTimeGoesOn(double years, string told)
    {
        Fly("run", "700");
        string before = Run("export", RunFolder, "--table", "samples").Output;
        SetLastRecordAgo(years * YearS);
        Outcome resumed = Run("run", "--out", RunFolder, "--resume", "--duration", "100");
        Assert.Contains("Set the clock", resumed.Error, StringComparison.Ordinal);
        Assert.Contains(told, Warnings("t_s > 700"));
        Assert.InRange(LastGapS(), 1, 10);
        Outcome after = Run("export", RunFolder, "--table", "samples");
        Assert.StartsWith(before, after.Output, StringComparison.Ordinal);
        Assert.Equal(800, after.Table.Count);
    }

    [Fact]
    public void AClockThatIsSetAfterAProcessInThePastMakesNoOutageOfYears()
    {
        Fly("run", "700");
        SetLastRecordAgo(3600);
        string intoThePast = $"UPDATE housekeeping SET utc_offset_s = utc_offset_s - {20 * YearS} WHERE t_s > 400";
        RunDatabase.Query(RunFolder, intoThePast);
        Fly("run", "10", "--resume");
        Assert.Equal(3600, LastGapS(), 60.0);
    }

    [Fact]
    public void FlaggedPeriodsInARowAreAFewEventsAndLines()
    {
        string[] keys = Keys("sequence.startup=standby", "--speed", "1e6");
        Outcome outcome = Run(["run", "--out", RunFolder, "--duration", "6h", .. keys]);
        Assert.Equal(36, Table.Load(RunFolder, "periods.csv").Text("flags").Count(flags => flags != ""));
        Assert.InRange(Warnings("name = 'period_flagged'").Length, 2, 3);
        Assert.Matches(@"Period 35 is flagged: \w+ \(3[34] more held back\)", outcome.Error);
        Assert.InRange(outcome.Error.Split('\n').Length, 1, 20);
    }

    private void SetLastRecordAgo(double agoS)
    {
        double thenS = DateTimeOffset.UtcNow.ToUnixTimeSeconds() - agoS;
        string then = thenS.ToString("F3", CultureInfo.InvariantCulture);
        RunDatabase.Query(RunFolder, $"UPDATE housekeeping SET utc_offset_s = {then} - (SELECT max(t_s) FROM samples)");
    }

    private double LastGapS() =>
        (double)RunDatabase.Query(RunFolder, "SELECT value FROM events WHERE name = 'run_resumed' ORDER BY t_s DESC")!;

    private string[] Warnings(string condition)
    {
        string sql = $"SELECT group_concat(name) FROM events WHERE severity != 'info' AND {condition}";
        return (RunDatabase.Query(RunFolder, sql) as string)?.Split(',') ?? [];
    }
}
