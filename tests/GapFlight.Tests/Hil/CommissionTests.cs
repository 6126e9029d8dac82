using System.Globalization;
using System.Text.RegularExpressions;
using GapFlight.Archive;
using GapFlight.Cli;
using GapFlight.Cli.Commission;

namespace GapFlight.Tests.Hil;

/// <summary>The questions, guards and progress of commission, on emulated benches.</summary>
public class CommissionTests : Workspace
{
    private const string Quick = " stage.nominal_step_rad=2e-4 sim.stage.step_rad=2e-4 hil.noise_s=20";
    private const string Bench = Rigs.Emulated + Quick;
    private const string Limits = "--forward-deg 200 --backward-deg 20";

    private string Out => At("my.toml");

    private string[] Arguments(string rig, string flags) =>
        [
            "commission",
            "--out",
            Out,
            .. Rigs.Arguments(rig),
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];

    private Outcome Commission(string flags, string rig = Bench) => Try(Arguments(rig, flags));

    private static void AssertEnds(int code, Outcome outcome, string mention = "") =>
        Assert.True(
            outcome.Code == code && outcome.Error.Contains(mention, StringComparison.Ordinal),
            $"exit {outcome.Code}: {outcome.Error}"
        );

    private static double SeenDeg(Outcome outcome) =>
        double.Parse(
            Regex.Match(outcome.Error, "modelled stage is at (.*?)°").Groups[1].Value,
            CultureInfo.InvariantCulture
        );

    [Fact]
    public void EachMissingAnswerNamesItsFlagAndNothingMovesFarBeforeTheLast()
    {
        const string Rig = Bench + " sim.stage.step_rad=1e-3 sim.stage.reversed=true";
        AssertRefused(Commission("", Rig), "--home", "my.toml.progress");
        Outcome guessed = Commission("--home --went y-to-z " + Limits, Rig);
        AssertRefused(guessed, "--went");
        Assert.InRange(SeenDeg(guessed), -3.5, -2.5);
        AssertRefused(Commission("--home --went z-to-y", Rig), "--forward-deg");
        AssertRefused(Commission("--went y-to-z", Rig), "--restart");
        AssertRefused(Commission("--forward-deg 185", Rig), "188.6°");
        AssertRefused(Commission("--forward-deg 200 --backward-deg 170", Rig), "under a turn");
        Outcome last = Commission("", Rig);
        AssertRefused(last, "--backward-deg");
        Assert.InRange(SeenDeg(last), -3.5, -2.5);
        AssertEnds(0, Commission("--backward-deg 20", Rig));

        string[] lines = [.. File.ReadLines(Out).Where(line => line.Contains(" = ", StringComparison.Ordinal))];
        Assert.All(lines, line => Assert.Matches(@" # \S", line));
        Assert.False(File.Exists(Out + ".progress"));
    }

    [Fact]
    public void HomeSenseAndLimitsCanBeShownByJogsAndByHand()
    {
        const string Rig = Bench + " sim.encoder.reversed=true sim.encoder.offset_rad=2 sim.stage.initial_angle_rad=";
        AssertRefused(Commission("--jog-deg 6", Rig + "0.07"), "5 degrees");
        AssertRefused(Commission("--jog-deg 4 --home", Rig + "0.07"), "goes alone");
        Assert.Equal(0, SeenDeg(Commission("--jog-deg 4", Rig + "0.07")), 0.2);
        AssertRefused(Commission("--home --by-hand", Rig + "0.07"), "by hand", "--went");
        AssertRefused(Commission("--by-hand --went y-to-z", Rig + "0.3"), "--forward-deg");
        AssertRefused(Commission("--by-hand --forward-deg here", Rig + "3.57"), "--backward-deg");
        AssertRefused(Commission("--jog-deg 1", Rig + "3.57"), "cable limit");
        AssertEnds(0, Commission("--by-hand --backward-deg here", Rig + "-0.33"));
        var stage = Rigs.Profile(Out).Flight.Stage;
        Assert.Equal(3.5, stage.CableMaxRad, 0.005);
        Assert.Equal(-0.4, stage.CableMinRad, 0.005);
    }

    [Fact]
    public void AtATerminalItAsksAndAsksAgainAfterAPoorAnswer()
    {
        using StringWriter error = new();
        using var typed = new StringReader("jog 2\njog -2\nyes\nleft\ny-to-z\n90\n200\n20\n");
        int code = App.Run(Arguments(Bench, ""), new Terminal(TextWriter.Null, error) { In = typed });
        AssertEnds(0, new Outcome(code, "", error.ToString()), "say y-to-z or z-to-y");
        Run("doctor", "--config", Out);
    }

    [Theory]
    [InlineData("sim.encoder.offset_rad=0.5", "--by-hand")]
    [InlineData("devices.drive=step_dir", "drive was")]
    [InlineData("devices.accelerometer=adxl355", "accelerometer was")]
    public void AChangeBetweenCallsIsNoticedEveryTime(string change, string mention)
    {
        Commission("--home");
        for (int call = 0; call < 2; call++)
            AssertRefused(Commission("--went y-to-z " + Limits, $"{Bench} {change}"), mention, "--restart");
        AssertRefused(Commission("--restart", $"{Bench} {change}"), "--home");
    }

    [Fact]
    public void ABreakdownKeepsWhatWasMeasured()
    {
        Commission("--home");
        AssertEnds(
            1,
            Commission("--went y-to-z " + Limits, Bench + " sim.fault.kind=stage_stall sim.fault.start_s=85"),
            "progress is kept"
        );
        Outcome resumed = Commission("");
        AssertEnds(0, resumed, "four flips");
        Assert.DoesNotContain("the step and its rate", resumed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AProfileIsReplacedOnlyOnRequestAndThenKept()
    {
        const string Calibrated = Bench + " calibration.eccentricity_cos_rad=1e-3";
        Write("my.toml", "# mine");
        AssertRefused(Commission("--home"), "--force");
        Write("my.toml.progress", "{");
        AssertRefused(Commission("--home --force"), "--restart");
        Commission("--home --force --restart", Calibrated);
        Assert.Equal("# mine", File.ReadAllText(Out));
        AssertEnds(0, Commission("--force --went y-to-z " + Limits, Calibrated));
        Assert.Contains("eccentricity_cos_rad = 0 ", File.ReadAllText(Out), StringComparison.Ordinal);
        Assert.Equal("# mine", File.ReadAllText(Out + ".old1"));
    }

    [Fact]
    public void GravityAcrossTheAxisRefutesAWrongAnswer()
    {
        const string Rig =
            Bench
            + " devices.accelerometer=adxl355 sim.signal.x_mps2=0"
            + " sim.signal.y_mps2=6 sim.signal.z_mps2=-7.8 sim.encoder.reversed=true";
        Commission("--home", Rig);
        AssertRefused(Commission("--went z-to-y", Rig), "gravity");
        AssertEnds(2, Commission("--went y-to-z", Rig), "gravity agrees");
    }

    [Fact]
    public void WithoutGravityAWrongAnswerEndsAtTheCablesAndWritesNothing()
    {
        Commission("--home");
        AssertEnds(1, Commission("--went z-to-y " + Limits), "ran into its cables");
        Assert.False(File.Exists(Out));
    }

    [Theory]
    [InlineData("sim.fault.kind=stage_stall sim.fault.start_s=-9", 1, "no motion")]
    [InlineData("sim.fault.kind=encoder_frozen sim.fault.start_s=-9", 1, "no motion")]
    [InlineData("sim.fault.kind=lock_jammed sim.fault.start_s=-9", 1, "lock does not open")]
    [InlineData("emulator.fault=accelerometer_bus_low", 1, "nothing has moved")]
    [InlineData("lock.sense_pin=22", 2, "used twice")]
    public void AnUnfitRigIsRefusedWithItsCause(string breakage, int code, string cause) =>
        AssertEnds(code, Commission("--home", $"{Bench} {breakage}"), cause);

    [Fact]
    public void ARigThatIsOwnedOrLatchedDoesNotMove()
    {
        using (new ExclusiveLock(At("owner"), ""))
            AssertEnds(1, Commission("--home", $"{Bench} rig.owner_file={At("owner")}"), "Another process");
        string latched = $"{Bench} rig.latch_file={Write("latches", new string('x', 20_000))}";
        AssertEnds(1, Commission("--home", latched), "--recover");
        AssertRefused(Commission("--home --recover", latched), "--went");
    }

    [Fact]
    public void AStageThatWasJustSwitchedOnFindsItsMark()
    {
        const string Rig = "emulated-amc emulator.fault=controller_restarts sim.encoder.offset_rad=-1" + Quick;
        AssertRefused(Commission("", Rig), "--home");
        AssertRefused(Commission("--home", Rig), "--went");
        AssertRefused(Commission("--went y-to-z " + Limits, Rig), "--untouched");
        AssertEnds(0, Commission("--untouched --went y-to-z " + Limits, Rig), "reference mark");

        // Home lies one radian before the mark, and an AMC counts microdegrees.
        string zero = Regex.Match(File.ReadAllText(Out), @"zero_count = (\d+)").Groups[1].Value;
        Assert.Equal(360e6 - 57.29578e6, double.Parse(zero, CultureInfo.InvariantCulture), 1000.0);
    }

    [Theory]
    [InlineData("Raspberry Pi 4 Model B Rev 1.5", "", 3L)]
    [InlineData("Raspberry Pi 5 Model B Rev 1.0", "", 2L)]
    [InlineData("Raspberry Pi 5 Model B Rev 1.0", "biss.bus=3", null)]
    [InlineData("Another board", "", null)]
    public void TheBoardChoosesTheEncodersBus(string model, string keys, long? bus)
    {
        Directory.CreateDirectory(At("proc/device-tree"));
        Write("proc/device-tree/model", model + "\0");
        var board = new Board(Folder);
        Assert.Equal(bus, (long?)board.EncoderBus(Rigs.Profile($"pi-adxl355 {keys}"))?.Bus.Value);
        Assert.StartsWith($"This is {model}. SPI: none.", board.Describe(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sim.fault.kind=stage_stall sim.fault.start_s=0 rig.seed=1", "no motion")]
    [InlineData("sim.fault.kind=stage_stall sim.fault.start_s=0 rig.seed=2", "no motion")]
    [InlineData("sim.encoder.reversed=true", "gapflight commission")]
    [InlineData("sim.stage.reversed=true", "gapflight commission")]
    [InlineData(
        "stage.nominal_step_rad=2e-8 sim.stage.step_rad=1e-8 sim.encoder.bits=32 biss.bits=32 sim.encoder.noise_rad=0",
        "must be a number from"
    )]
    public void HilNamesWhatIsWrongWithADriveAndSuggestsNoStep(string breakage, string remark)
    {
        Outcome outcome = Try([
            "hil",
            "--json",
            "--out",
            At("hil"),
            .. Rigs.Arguments($"{Rigs.Emulated} hil.noise_s=20 {breakage}"),
        ]);
        var step = outcome.Json["procedures"]!.AsArray().Single(item => (string)item!["name"]! == "step_size")!;
        Assert.Contains(remark, (string)step["remark"]!, StringComparison.Ordinal);
        Assert.Equal((1, null), (outcome.Code, outcome.Json["suggestions"]!["stage.nominal_step_rad"]));
    }
}
