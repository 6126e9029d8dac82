using Microsoft.Data.Sqlite;

namespace GapFlight.Tests.Cli;

public class RunTests : Workspace
{
    private static readonly string[] Tables = ["samples", "periods", "events", "housekeeping"];

    [Fact]
    public void TheDefaultRunFliesThreeHoursAndShowsTheUnbiasedAcceleration()
    {
        Outcome outcome = Run("run", "--out", At("run"), "--json");
        Assert.Equal((18, 10_800, ""), (outcome["periods_used"], outcome["duration_s"], outcome.Error));
        Assert.Equal(1e-7, outcome["mean_y"], 4e-12);
        Assert.Equal(1e-7, outcome["truth_y"], 1e-15);
        Assert.Equal(1.005e-12, outcome["sigma_y"], 0.01e-12);
        Assert.Equal(1.1e-5, outcome["raw_mean_y"], 1e-7);
        Assert.Contains(
            "demodulated mean",
            Run("run", "--out", At("text"), "--duration", "10min").Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void TheSameSeedGivesTheSameBytes()
    {
        string[] Contents(string run) =>
            [
                .. Tables.Select(table => Run("export", run, "--table", table).Output),
                File.ReadAllText(Path.Combine(run, "truth.csv")),
            ];
        string[] first = Contents(Fly("a", "1h", "--seed", "7"));
        Assert.Equal(first, Contents(Fly("b", "1h", "--seed", "7")));
        Assert.NotEqual(first[0], Contents(Fly("c", "1h", "--seed", "8"))[0]);
        Assert.Equal(Run("export", At("a")).AsFlown, File.ReadAllText(At("a/periods.csv")));
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("fast-stage")]
    public void DemodGivesARunsOwnPeriods(string profile)
    {
        string run = Fly("run", "75min", "--config", Repo.Profile(profile));
        string periods = File.ReadAllText(At("run/periods.csv"));
        string samples = Write("samples.csv", Run("export", run, "--table", "samples").Output);
        Assert.Equal(periods, Run("demod", run).Output);
        Assert.Equal(periods, Run("demod", samples, "--config", Repo.Profile(profile)).Output);
        Assert.Equal(Run("demod", run, "--method", "ls").Table["a_y"], Run("demod", samples).Table["a_y"]);
        Assert.Contains("partial", new Table(periods).Text("flags")[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void SaturatedSamplesAreLeftOutAndFlagged()
    {
        string run = Fly(
            "run",
            "30min",
            "sim.fault.kind=adc_saturated",
            "sim.fault.start_s=900",
            "sim.fault.duration_s=3"
        );
        Assert.Equal(["", "saturated", ""], Table.Load(run, "periods.csv").Text("flags"));
        Assert.All(Statistics.Errors(run, "y"), e => Assert.Equal(0, e.Error, 4 * e.Sigma));
    }

    [Fact]
    public void AStallEndsInSafeModeAndAFailedExit()
    {
        Outcome outcome = Try([
            "run",
            "--out",
            At("run"),
            "--duration",
            "1h",
            .. Keys("sim.fault.kind=stage_stall", "sim.fault.start_s=650"),
        ]);
        Assert.Equal(1, outcome.Code);
        Assert.Contains(
            "ended in safe mode, with the drive off. The last fault was: The stage does not follow",
            outcome.Error,
            StringComparison.Ordinal
        );
        Assert.Equal("safe", Run("export", At("run"), "--table", "housekeeping").Table.Text("mode")[^1]);
    }

    [Fact]
    public void AnEarlierRunIsNeverOverwritten()
    {
        byte[] before = File.ReadAllBytes(Path.Combine(Fly("run", "10min"), "run.db"));
        AssertRefused(Try("run", "--out", At("run")), "never overwritten", "--resume");
        AssertRefused(Try("demod", At("run"), "--out", At("run/periods.csv")), "overwrite");
        Assert.Equal(before, File.ReadAllBytes(At("run/run.db")));
    }

    [Fact]
    public void ARunFromANewerFormatIsRefusedByName()
    {
        using (
            var connection = new SqliteConnection(
                $"Data Source={Path.Combine(Fly("run", "10"), "run.db")};Pooling=false"
            )
        )
        {
            connection.Open();
            using var command = new SqliteCommand("PRAGMA user_version = 99", connection);
            command.ExecuteNonQuery();
        }

        AssertRefused(Try("export", At("run")), "format version 99");
        AssertRefused(Try("run", "--out", At("run"), "--resume"), "format version 99");
        AssertRefused(Try("export", Write("other.db", "not a database, whatever its name says")), "other.db");
    }
}
