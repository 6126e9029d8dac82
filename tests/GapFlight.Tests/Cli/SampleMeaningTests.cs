using GapFlight.Hal;
using GapFlight.Host.Profiles;

namespace GapFlight.Tests.Cli;

public class SampleMeaningTests : Workspace
{
    private static readonly string[] Adxl355Rig =
    [
        "--config",
        Repo.Profile("emulated-bench"),
        "devices.accelerometer=adxl355",
    ];

    [Fact]
    public void EveryKeyDeclaresWhetherItChangesSamples() =>
        Assert.Empty(
            from section in new Profile(new ProfileEntries()).Sections
            from property in section.Settings.GetType().GetProperties()
            where property.CanWrite && !property.IsDefined(typeof(ChangesSamplesAttribute), inherit: false)
            select $"{section.Name}: {property.Name}"
        );

    [Fact]
    public void AnUndeclaredKeyCountsAsChangingSamples()
    {
        var key = new ProfileKey("any", typeof(Forgetful).GetProperty(nameof(Forgetful.Scale))!);
        Assert.True(key.ChangesSamples);
    }

    [Fact]
    public void AResumeNamesEveryChangedMeaningAndItsAdviceWorks()
    {
        string run = Fly("run", "5", Adxl355Rig);
        byte[] before = File.ReadAllBytes(At("run/run.db"));
        string[] changes = ["adxl355.counts_per_g=237000", "biss.zero_count=12345", "loop.housekeeping_s=2"];
        Outcome outcome = Try(["run", "--out", run, "--resume", .. Keys(changes)]);
        AssertRefused(outcome, "adxl355.counts_per_g = 256000 (now 237000)", "biss.zero_count", "another --out");
        Assert.DoesNotContain("housekeeping_s", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(At("run/run.db")));
        Fly("run", "5", "--resume", "adxl355.counts_per_g=256000", "loop.housekeeping_s=2");
    }

    [Fact]
    public void TheWorldAndDevicesNotInUseMayChange()
    {
        Fly("chips", "5", Adxl355Rig);
        Fly("chips", "5", "--resume", "ads126x.mps2_per_v=3", "emulator.clock_error=0.01", "adxl355.clock_hz=1000000");
        Fly("model", "5");
        Fly("model", "5", "--resume", "biss.reversed=true", "sim.noise.flicker_corner_hz=0.5", "rig.seed=2");
    }

    [Fact]
    public void AnEmulatedRunThatBeganOnAPerfectBearingKeepsIt()
    {
        string run = Fly("run", "5", "--config", "emulated-elliptec");
        RunDatabase.Query(run, "UPDATE meta SET value = replace(value, 'wobble_rad', '# ') WHERE key = 'profile'");
        Fly("run", "5", "--resume", "--config", "emulated-elliptec");
        string resumed = (string)RunDatabase.Query(run, "SELECT profile FROM starts WHERE rowid = 2")!;
        Assert.Matches(@"(?s)reseating_rad = 5e-6\b.*\nwobble_rad = 0\s", resumed);
    }

    private sealed record Forgetful(double Scale);
}
