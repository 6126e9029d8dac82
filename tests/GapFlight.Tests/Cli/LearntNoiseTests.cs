namespace GapFlight.Tests.Cli;

/// <summary>A bias line beside the flip frequency hides in a single period, and takes a few to be learnt.</summary>
public class LearntNoiseTests : Workspace
{
    private static readonly string[] Line =
    [
        "sim.disturbance.bias_cycle_mps2=2e-10",
        "sim.disturbance.bias_cycle_s=317",
    ];

    [Theory]
    [InlineData("tolerance_rad 2e-5")]
    [InlineData("period_s 620")]
    public void WhatWasLearntOutlivesASet(string change)
    {
        string run = Fly("run", "3h", [.. Line, "--commands", Write("commands", $"8900 set {change}\n")]);
        Assert.Equal(2L, RunDatabase.Query(run, "SELECT count(*) FROM grids"));
        AssertSigmaHoldsFrom(run, period: 15);
    }

    [Fact]
    public void WhatWasLearntOutlivesAResume()
    {
        Fly("run", "8900", Line);
        string run = Fly("run", "2000", "--resume");
        AssertSigmaHoldsFrom(run, period: 16);
        Assert.Equal(Table.Load(run, "periods.csv")["sigma_y"][16], Run("demod", run).Table["sigma_y"][16], 1e-12);
    }

    [Fact]
    public void ALongerPeriodOnAQuietRigRaisesNoDoubt()
    {
        string run = Fly("run", "10h", "--commands", Write("commands", "3h set period_s 1800\n"));
        Assert.Equal(0L, RunDatabase.Query(run, "SELECT count(*) FROM events WHERE name = 'noise_model_disagrees'"));
        Assert.InRange(Table.Load(run, "periods.csv").Text("notes").Count(notes => notes != ""), 0, 2);
    }

    private static void AssertSigmaHoldsFrom(string run, int period)
    {
        Table periods = Table.Load(run, "periods.csv");
        foreach (string column in new[] { "sigma_y", "sigma_z" })
        {
            // The line leaves about 1e-10 in a period, where the noise model gives 4e-12.
            Assert.InRange(periods[column][13], 5e-11, 2e-10);
            Statistics.AssertWithin(0.3, periods[column][13], periods[column][period]);
        }
    }
}
