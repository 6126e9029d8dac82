using GapFlight.Archive.Runs;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Tests.Archive;

/// <summary>What each release stored, in files that the release itself wrote.</summary>
public class FormatTests : Workspace
{
    private const string LayoutQuery = """
        SELECT group_concat(line, char(10)) || char(10) FROM (
            SELECT t.name || ': ' || (
                SELECT group_concat(c.name || ' ' || c.type, ', ') FROM pragma_table_info(t.name) AS c
            ) AS line FROM sqlite_schema AS t WHERE t.type = 'table' ORDER BY t.name
        )
        """;

    private static readonly string[] Exported = ["samples", "periods", "events", "housekeeping"];

    /// <summary>A released layout never changes. A new one needs the next format's number, and its own file.</summary>
    private static string PresentLayout =>
        File.ReadAllText(Repo.File($"tests/fixtures/layout-{RunSchema.FormatVersion}.txt"));

    [Fact]
    public void ANewRunHasTheLayoutOfItsFormat() =>
        Assert.Equal(PresentLayout, RunDatabase.Query(Fly("run", "10"), LayoutQuery));

    [Fact]
    public void EveryHousekeepingFieldHasAColumn() =>
        Assert.Equal(Telemetry.Housekeeping.Select(field => field.Name), RunSchema.Table("housekeeping").Columns);

    [Fact]
    public void TheGroundCanAskForEveryTable() =>
        Assert.Equivalent(RunSchema.Tables.Select(table => table.Name), Enum.GetValues<TableId>().Select(Names.Of));

    [Theory]
    [InlineData("format-1", 400)]
    [InlineData("release-0.2.0", 800)]
    public void AnOldRunOpensWholeAndIsLeftAsItIs(string fixture, int samples)
    {
        string run = CopyOf(fixture);
        byte[] before = File.ReadAllBytes(At("run/run.db"));
        Table stored = Table.Load(run, "periods.csv");
        Assert.Equal(stored["a_y"], Run("export", run).Table["a_y"]);
        Assert.Equal(stored.Text("flags"), Run("export", run).Table.Text("flags"));
        Assert.Equal(samples, Run("export", run, "--table", "samples").Table.Count);
        Assert.Contains("parameter_applied", Run("export", run, "--table", "events").Table.Text("name"));
        Assert.Equal(stored["a_y"][0], Run("demod", run).Table["a_y"][0], 1e-16);
        Assert.Contains("Mean along Y", Run("report", run).Output, StringComparison.Ordinal);
        using (var reader = new RunReader(run))
            Assert.Null(Assert.Single(reader.StartCauses()));
        Assert.Equal(before, File.ReadAllBytes(At("run/run.db")));
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("release-0.2.0")]
    public void ResumingAnOldRunMigratesItAndKeepsEveryRow(string fixture)
    {
        string run = CopyOf(fixture);

        // The unfinished last period's mean temperature changes with the samples that follow.
        string Stored(string table) =>
            table == "periods" ? Run("export", run).AsFlown : Run("export", run, "--table", table).Output;
        string[] before = [.. Exported.Select(Stored)];
        Assert.Equal("", Table.Load(Fly("run", "400", "--resume", "--recover"), "periods.csv").Text("flags")[^2]);

        Assert.Equal(PresentLayout, RunDatabase.Query(run, LayoutQuery));
        Assert.All(Exported.Zip(before), table =>
            Assert.StartsWith(table.Second, Stored(table.First), StringComparison.Ordinal)
        );
        using var reader = new RunReader(run);
        Assert.Equal($"{RunSchema.FormatVersion}", reader.Meta("format_version"));
        Assert.Equal([null, "unknown"], reader.StartCauses());
    }

    [Fact]
    public void TheLatchesAndSavedParametersOfRelease020StillHold()
    {
        string run = CopyOf("release-0.2.0");
        Outcome resumed = Try("run", "--out", run, "--resume", "--duration", "10");
        Assert.Contains("parameters.toml override the profile", resumed.Error, StringComparison.Ordinal);
        Assert.Contains("safe mode, because a safe command was given", resumed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AProfileThatRelease020CommissionedStillFlies()
    {
        string run = Fly("run", "20min", "--config", Repo.File("tests/fixtures/commissioned-0.2.0.toml"));
        Assert.Contains("", Table.Load(run, "periods.csv").Text("flags"));
    }

    private string CopyOf(string fixture)
    {
        Directory.CreateDirectory(At("run"));
        foreach (string file in Directory.GetFiles(Repo.File($"tests/fixtures/{fixture}")))
            File.Copy(file, At($"run/{Path.GetFileName(file)}"));
        return At("run");
    }
}
