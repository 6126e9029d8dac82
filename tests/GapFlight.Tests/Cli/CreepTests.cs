using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GapFlight.Science;
using GapFlight.Tests.Scorecard;

namespace GapFlight.Tests.Cli;

public partial class CreepTests : Workspace
{
    internal static readonly string[] Creep = ["sim.disturbance.creep_mps2=2e-9", "sim.disturbance.creep_s=12"];

    [Fact]
    public void CreepIsNamedEverywhereAndEachAdviceCuresIt()
    {
        string run = Fly("run", "4h", Creep);
        Outcome analysis = Run("analyze", run, "--json");
        Assert.Contains("warning: Creep of", analysis.Error, StringComparison.Ordinal);
        Assert.InRange(Math.Abs(analysis["mean_y"] - 1e-7), 1e-11, 1e-9);
        Assert.Contains("--settle", Run("report", run).Output.Split("Systematics")[1], StringComparison.Ordinal);
        string[] events = Run("export", run, "--table", "events").Output.Split('\n');
        Assert.Matches("into Y .* and .* into Z", Assert.Single(events, line => line.Contains("systematic_found")));

        JsonNode finding = analysis.Json["systematics"]!["findings"]![0]!;
        string table = Write("samples.csv", Run("export", run, "--table", "samples").Output);
        foreach (string input in (string[])[run, table])
            AssertCured(Run("demod", input, "--settle", $"{finding["settle_s"]}", "--json"));

        string[] keys =
        [
            .. Key()
                .Matches((string)finding["text"]!)
                .Select(key => key.Value.Replace(" ", "", StringComparison.Ordinal)),
        ];
        AssertCured(Run("analyze", Fly("again", "4h", [.. Creep, .. keys]), "--json"));
    }

    [Fact]
    public void AdviceStartsFromTheSettingsInForce()
    {
        string commands = Write("commands", "10 set masking_s 280\n20 set settle_s 23\n");
        string run = Fly("run", "3h", "sim.disturbance.creep_mps2=2e-8", Creep[1], "--commands", commands);
        JsonNode finding = Run("analyze", run, "--json").Json["systematics"]!["findings"]![0]!;
        double waitS = (double)finding["settle_longer_s"]!;
        string keys = $"stage.settle_s = {23 + waitS}, sequence.masking_s = {280 + (4 * waitS)}, ";
        Assert.Contains(keys, (string)finding["text"]!, StringComparison.Ordinal);

        // On board, the first search sees fewer periods, and may advise another wait.
        Match told = Advised().Match(Run("export", run, "--table", "events").Output);
        Assert.Equal(23 + int.Parse(told.Groups[1].Value), int.Parse(told.Groups[2].Value));
    }

    [Fact]
    public void ReconstructWarnsOfCreepUntilItIsSettled()
    {
        string run = Fly("run", "3h", Creep);
        string table = Write("samples.csv", Run("export", run, "--table", "samples").Output);
        foreach (string input in (string[])[run, table])
            Assert.Contains("warning: Creep of", Run("reconstruct", input, "--json").Error, StringComparison.Ordinal);
        Outcome settled = Run("reconstruct", run, "--settle", "60", "--json");
        Assert.DoesNotContain("Creep", settled.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ReconstructWarnsOfABiasThatKeepsJumping()
    {
        Outcome Reconstruct(string name)
        {
            World world = World.All.Single(each => each.Name == name);
            Sample[] samples = world.Record(Pattern.DriftRejecting(600, 200), periods: 40, seed: 1).Samples;
            IEnumerable<string> rows = samples
                .Where(sample => sample.Status == SampleStatus.Valid)
                .Select(sample => $"{sample.TimeS},{sample.AngleRad},{sample.YMps2},{sample.ZMps2}");
            string table = Write("samples.csv", string.Join('\n', rows.Prepend("t_s,angle_rad,m_y,m_z")));
            return Run("reconstruct", table, "--json");
        }

        Assert.Contains("keep jumping", Reconstruct("popcorn 10, 1000 s").Error, StringComparison.Ordinal);
        Assert.DoesNotContain("keep jumping", Reconstruct("lone bias steps 100").Error, StringComparison.Ordinal);
    }

    private static void AssertCured(Outcome outcome)
    {
        Assert.Empty(outcome.Json["systematics"]!["findings"]!.AsArray());
        Assert.InRange((outcome["mean_y"] - 1e-7) / outcome["sigma_y"], -3, 3);
    }

    [GeneratedRegex(@"\w+\.\w+ = [\d.]+")]
    private static partial Regex Key();

    [GeneratedRegex(@"settle (\d+) s longer.*?stage.settle_s = (\d+)")]
    private static partial Regex Advised();
}
