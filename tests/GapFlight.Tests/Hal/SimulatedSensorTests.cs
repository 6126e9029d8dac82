using GapFlight.Host.Profiles;

namespace GapFlight.Tests.Hal;

/// <summary>A stage with drivers under the simulator's sensor. RealTimeStageTests has it on a Linux rig.</summary>
public class SimulatedSensorTests : Workspace
{
    private const string Bench = "emulated-elliptec devices.accelerometer=sim hil.noise_s=70 hil.dwell_s=10";
    private const string Label = "SIMULATED sensor";

    [Fact]
    public void EveryVerbWorksAndSaysThatTheSensorIsSimulated()
    {
        string[] rig = Rigs.Arguments($"{Bench} sim.signal.y_mps2=0.02{Rigs.PerfectBearing}");
        Assert.Contains(Label, Run(["doctor", .. rig]).Output, StringComparison.Ordinal);
        Assert.Contains(Label, Run(["hil", "--out", At("hil"), .. rig]).Output, StringComparison.Ordinal);
        Outcome run = Run(["run", "--out", At("run"), "--duration", "1200", .. rig]);
        Assert.Contains(Label, run.Output, StringComparison.Ordinal);
        Assert.All(Table.Load(At("run"), "periods.csv")["a_y"], meanMps2 => Assert.Equal(0.02, meanMps2, 1e-5));
        Run("report", At("run"), "--out", At("report.html"));
        Assert.Contains(Label, File.ReadAllText(At("report.html")), StringComparison.Ordinal);

        string[] real = Rigs.Arguments("emulated-elliptec");
        AssertRefused(Try(["run", "--out", At("run"), "--resume", "--duration", "1800", .. real]), "accelerometer");
    }

    [Fact]
    public void CommissionFindsTheStagesValuesWithIt()
    {
        string[] commission = ["commission", "--out", At("my.toml"), .. Rigs.Arguments(Bench)];
        AssertRefused(Try([.. commission, "--home"]), "--went");
        Outcome done = Run([.. commission, "--went", "y-to-z", "--forward-deg", "200", "--backward-deg", "20"]);
        Assert.Contains(Label, done.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("pi-elliptec", "sim")]
    [InlineData("pi-amc", "sim")]
    [InlineData("pi-ads1263", "max31865")]
    public void OneKeyIsEnoughOnAShippedProfile(string name, string thermometer)
    {
        Profile profile = Rigs.Profile($"{name} devices.accelerometer=sim");
        Assert.Empty(profile.WiringProblems());
        Assert.Equal((thermometer, false), (profile.Bench.Devices.Thermometer, profile.Rig.IsAllHardware));
        File.WriteAllText(At("again.toml"), profile.ToToml());
        Assert.Equal(profile.Sim, Rigs.Profile(At("again.toml")).Sim);
    }
}
