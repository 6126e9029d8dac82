using System.Text.Json.Nodes;
using System.Xml.Linq;
using GapFlight.Host.Rigs;

namespace GapFlight.Tests.Hil;

/// <summary>hil, doctor and run on the emulated bench. None of this is a test of hardware.</summary>
public class AcceptanceTests : Workspace
{
    private const string Other = " devices.accelerometer=adxl355 devices.drive=step_dir";

    private Outcome Hil(string profile) => Try(["hil", "--out", At("hil"), "--json", .. Rigs.Arguments(profile)]);

    private static string Verdict(Outcome outcome, string procedure) =>
        (string)outcome.Json["procedures"]!.AsArray().Single(item => (string)item!["name"]! == procedure)!["verdict"]!;

    [Theory]
    [InlineData("emulated-bench", "emulated")]
    [InlineData("emulated-bench" + Other + " devices.thermometer=adxl355", "emulated")]
    [InlineData("paper", "sim")]
    public void ASoundRigPassesAndTheReportsNameItsKind(string profile, string kind)
    {
        Outcome outcome = Hil(profile);
        JsonNode report = JsonNode.Parse(File.ReadAllText(At("hil/report.json")))!;
        Assert.Equal(
            (0, 11, kind, false),
            (outcome.Code, (int)report["totals"]!["passed"]!, (string)report["rig"]!, (bool)report["real_hardware"]!)
        );
        Assert.Equal(
            $"gapflight.hil.{kind}",
            XDocument.Load(At("hil/junit.xml")).Root!.Element("testsuite")!.Attribute("name")!.Value
        );

        // What it suggests can be flown.
        Fly(
            "run",
            "10",
            [
                .. Rigs.Arguments(profile).Where(word => word != "--set"),
                .. report["suggestions"]!.AsObject().Select(pair => $"{pair.Key}={pair.Value}"),
            ]
        );
    }

    [Theory]
    [InlineData("identity", "emulator.fault=accelerometer_wrong_chip")]
    [InlineData("sample_rate", "devices.accelerometer=adxl355 emulator.clock_error=0.06")]
    [InlineData("sample_rate", "emulator.fault=adc_slow emulator.start_s=5 emulator.duration_s=0.15")]
    [InlineData("encoder_noise", "sim.encoder.noise_rad=8e-6")]
    [InlineData("encoder_noise", "emulator.fault=encoder_noise")]
    [InlineData("noise_floor", "sim.noise.density_mps2_per_rthz=3e-3")]
    [InlineData("lock_release", "sim.fault.kind=lock_jammed")]
    [InlineData("lock_cycle", "sim.fault.kind=lock_jammed sim.fault.start_s=300")]
    [InlineData("step_size", "sim.stage.step_rad=10e-6")]
    [InlineData("step_size", "agilis.reversed=true")]
    [InlineData("flip", "agilis.pause_s=0.05 stage.max_burst_s=0.3")]
    [InlineData("flip", "sim.stage.smallest_step_rad=19.9e-6 stage.tolerance_rad=2e-6")]
    [InlineData("ring_down", "sim.accelerometer.ring_down_s=1")]
    [InlineData("bias_rejection", "sim.accelerometer.scale_error_z=-0.4 sim.signal.y_mps2=0.1")]
    [InlineData("stop_during_flip", "emulator.fault=drive_ignores_stop")]
    public void EachProcedureFailsOnARigBrokenInItsWay(string procedure, string breakage)
    {
        Outcome outcome = Hil($"{Rigs.Emulated} {breakage}");
        Assert.Equal((1, "failed"), (outcome.Code, Verdict(outcome, procedure)));
    }

    [Fact]
    public void FailedSkippedAndRigErrorStayApart()
    {
        Outcome outcome = Hil(
            Rigs.Emulated
                + " devices.lock=none sim.noise.density_mps2_per_rthz=3e-3 "
                + "emulator.fault=port_silent emulator.start_s=140"
        );
        Assert.Equal(
            ["failed", "skipped", "rig_error", "skipped"],
            [
                Verdict(outcome, "noise_floor"),
                Verdict(outcome, "lock_release"),
                Verdict(outcome, "step_size"),
                Verdict(outcome, "flip"),
            ]
        );
        XElement suite = XDocument.Load(At("hil/junit.xml")).Root!.Element("testsuite")!;
        Assert.Equal(
            [1, 6, 1],
            [
                suite.Descendants("failure").Count(),
                suite.Descendants("skipped").Count(),
                suite.Descendants("error").Count(),
            ]
        );
    }

    [Theory]
    [InlineData("ads126x", "agilis")]
    [InlineData("ads126x", "step_dir")]
    [InlineData("adxl355", "agilis")]
    [InlineData("adxl355", "step_dir")]
    public void ARunRecoversTheTrueAccelerationWithinItsErrorBars(string accelerometer, string drive)
    {
        string keys = $"devices.accelerometer={accelerometer} devices.drive={drive} max31865.interval_s=3600";
        string run = Fly("run", "8h", ["--config", "emulated-bench", .. (keys + Rigs.PerfectBearing).Split(' ')]);
        Outcome mean = Run("analyze", run, "--json");
        Assert.Equal(16, mean["periods_used"]);

        // The floor wanders from the profile's tilt, by 1e-7 m/s² times the root of the seconds.
        Table truth = Table.Load(run, "truth.csv");
        Assert.Equal(1e-3, truth["a_y"].Average(), 4e-5);
        Assert.Equal(-4e-4, truth["a_z"].Average(), 4e-5);
        Assert.Equal(truth["a_y"].Average(), mean["mean_y"], 3.5 * mean["sigma_y"]);
        Assert.Equal(truth["a_z"].Average(), mean["mean_z"], 3.5 * mean["sigma_z"]);
        Assert.InRange(Statistics.Errors(run, "y", "z").Select(e => e.Error / e.Sigma).Rms(), 0.55, 1.5);
    }

    [Theory]
    [InlineData("emulator.fault=spi_not_enabled", "accelerometer", "SPI is not enabled")]
    [InlineData("emulator.fault=spi_no_permission", "encoder", "spi group")]
    [InlineData("emulator.fault=libgpiod_missing", "gpio", "libgpiod is missing")]
    [InlineData("emulator.fault=gpio_lines_busy", "lock", "cannot be claimed")]
    [InlineData("devices.gpio_chip=other", "gpio", "pinctrl-rp1")]
    [InlineData("emulator.fault=accelerometer_bus_low", "accelerometer", "all zeros")]
    [InlineData("emulator.fault=accelerometer_bus_high" + Other, "accelerometer", "all ones")]
    [InlineData(
        "emulator.fault=accelerometer_wrong_chip" + Other,
        "accelerometer",
        "not the ADXL355: it answered AD1DE9"
    )]
    [InlineData("emulator.fault=chip_select_drops_each_byte" + Other, "accelerometer", "all zeros")]
    [InlineData("emulator.fault=adc_slow", "accelerometer", "do not finish")]
    [InlineData("emulator.fault=adc_reference_low", "accelerometer", "reference")]
    [InlineData("emulator.fault=encoder_bus_high", "encoder", "all ones")]
    [InlineData("emulator.fault=encoder_bus_low", "encoder", "all zeros")]
    [InlineData("sim.fault.kind=encoder_error sim.fault.start_s=-9", "encoder", "cannot be trusted")]
    [InlineData("biss.bits=32", "encoder", "biss.bits")]
    [InlineData("emulator.fault=port_silent", "drive", "silent")]
    [InlineData("agilis.baud=912600", "drive", "921600")]
    [InlineData("emulator.fault=port_throws", "drive", "timed out")]
    [InlineData("devices.thermometer=max31865 emulator.fault=probe_open", "thermometer", "open probe")]
    [InlineData(
        "devices.thermometer=max31865 sim.fault.kind=thermometer_dead sim.fault.start_s=-9",
        "thermometer",
        "all zeros"
    )]
    [InlineData("lock.sense_pin=22", "wiring", "GPIO 22 is used twice")]
    [InlineData("lock.sense_pin=10", "wiring", "by SPI0 and lock.sense_pin")]
    [InlineData("biss.bus=0", "wiring", "cannot share SPI0")]
    [InlineData("ads126x.conversions_hz=50 ads126x.filter=fir", "wiring", "FIR exists only")]
    public void DoctorSaysWhatToDo(string breakage, string device, string advice)
    {
        Outcome outcome = Try(["doctor", "--json", .. Rigs.Arguments($"{Rigs.Emulated} {breakage}")]);
        Assert.Equal(1, outcome.Code);
        Assert.Contains(outcome.Json["devices"]!.AsArray(), found =>
            (string)found!["device"]! == device
            && !(bool)found["good"]!
            && ((string)found["text"]!).Contains(advice, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData(Other)]
    public void DoctorMovesNothing(string devices)
    {
        Assert.Contains(
            "All is well on emulated chips, not hardware",
            Run(["doctor", .. Rigs.Arguments("emulated-bench" + devices)]).Output,
            StringComparison.Ordinal
        );
        OpenRig rig = Rigs.Open("emulated-bench" + devices);
        rig.Dispose();
        Assert.Equal((0, true), (rig.Model!.Stage.TotalSteps, rig.Model.Stage.LockCommanded));
    }

    [SkippableTheory]
    [InlineData("pi-ads1263")]
    [InlineData("pi-adxl355")]
    public void APiProfileOnAMachineWithoutBusesSaysWhatIsMissing(string profile)
    {
        Skip.If(
            Directory.GetFiles("/dev", "spidev*").Length > 0,
            "This machine has SPI, and a test must not touch real hardware."
        );
        string[] rig = Rigs.Arguments(
            $"{profile} rig.owner_file={At("owner")} agilis.port={At("no-port")} devices.gpio_chip=no-chip"
        );
        Outcome doctor = Try(["doctor", .. rig]);
        Outcome run = Try(["run", "--out", At("run"), .. rig]);
        Assert.Equal((1, 1, false), (doctor.Code, run.Code, Directory.Exists(At("run"))));
        Assert.All([doctor.Output, run.Error], text =>
            Assert.Contains("Add dtparam=spi=on", text, StringComparison.Ordinal)
        );
    }
}
