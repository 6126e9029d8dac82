using System.Text.Json.Nodes;

namespace GapFlight.Tests.Cli;

/// <summary>The true signal is (1e-7, -4e-8), so an encoder that is 5 mrad off moves 5e-10 into Z.</summary>
public class StepFindingTests : Workspace
{
    [Fact]
    public void AnEncoderJumpIsAStepEverywhereAndTheAdvisedSpanIsRight()
    {
        string run = Fly("run", "3h", "sim.fault.kind=encoder_jump", "sim.fault.start_s=4000");
        JsonNode step = Findings(run).Single(finding => (string)finding["axis"]! == "z");
        Assert.Equal(("step", "fault"), ((string)step["kind"]!, (string)step["across"]!));
        Assert.Equal(5e-10, (double)step["step"]!, 1e-11);
        Assert.Contains("analyze --to 3600", (string)step["text"]!, StringComparison.Ordinal);
        Outcome before = Run("analyze", run, "--to", "3600", "--json");
        Assert.Equal(-4e-8, before["mean_z"], 3 * before["sigma_z"]);

        Assert.DoesNotContain("found none", Run("report", run).Output, StringComparison.Ordinal);
        Assert.Contains("A step of", Run("demod", run).Error, StringComparison.Ordinal);
        Assert.Equal(1L, RunDatabase.Query(run, "SELECT count(*) FROM events WHERE name = 'systematic_found'"));
    }

    [Fact]
    public void AHarmlessSlipRestartOrChangeIsNoStep()
    {
        string commands = Write("commands", "7000 set period_s 900\n");
        Fly("run", "3h", "sim.fault.kind=stage_slip", "sim.fault.start_s=4000", "--commands", commands);
        string run = Fly("run", "1h", "--resume");
        Assert.Empty(Findings(run));
        Assert.Equal(0L, RunDatabase.Query(run, "SELECT count(*) FROM events WHERE name = 'systematic_found'"));
    }

    [Fact]
    public void CreepTooSlowToShowInADwellShowsBetweenTwoPeriods()
    {
        string commands = Write("commands", "3h set period_s 1800\n");
        string[] creep = ["sim.disturbance.creep_mps2=4e-11", "sim.disturbance.creep_s=150"];
        string run = Fly("run", "7h", [.. creep, "--commands", commands]);
        Assert.Contains(Findings(run), finding => (string?)finding["across"] == "parameters");
        Assert.Contains("Caution", Run("report", run, "--out", At("report.html")).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ReconstructBridgesAPeriodWithAFault()
    {
        string run = Fly("run", "2h", "sim.fault.kind=adc_stuck", "sim.fault.start_s=4000", "sim.fault.duration_s=20");
        Table series = Run("reconstruct", run).Table;
        Assert.All(series["bridged"][3600..4200], bridged => Assert.Equal(1, bridged));
        Assert.All(series["a_y"][3600..4200], value => Assert.Equal(1e-7, value, 3e-11));
    }

    private static JsonNode[] Findings(string run) =>
        [.. Run("analyze", run, "--json").Json["systematics"]!["findings"]!.AsArray().OfType<JsonNode>()];
}
