using System.Text.RegularExpressions;
using GapFlight.Archive;

namespace GapFlight.Tests.Cli;

public class CalibrateTests : Workspace
{
    private const string PoorSensor = """
        [accelerometer]
        range_mps2 = 19
        [noise]
        density_mps2_per_rthz = 2e-4
        sides = "one"
        [sim.signal]
        y_mps2 = 5.886
        z_mps2 = 7.848
        [sim.accelerometer]
        scale_error_y = 0.02
        scale_error_z = -0.02
        skew_rad = 0.004
        quadratic_per_mps2 = 2e-4
        quadratic_z_per_mps2 = -5e-4
        bias_y_mps2 = 0.4
        bias_z_mps2 = -0.5
        bias_drift_mps3 = 1e-6
        [sim.encoder]
        eccentricity_rad = 3e-4
        eccentricity_sin_rad = -2e-4

        """;

    private static readonly Dictionary<string, double> Truth = new()
    {
        ["scale_error_y"] = 0.02,
        ["scale_error_z"] = -0.02,
        ["skew_rad"] = 0.004,
        ["quadratic_y_per_mps2"] = 2e-4,
        ["quadratic_z_per_mps2"] = -3e-4,
        ["eccentricity_cos_rad"] = 3e-4,
        ["eccentricity_sin_rad"] = -2e-4,
    };

    private string Rig => Write("rig.toml", PoorSensor);

    [Fact]
    public void ACalibratedRunReadsGravityAtAnyMountingAndCalibratesToTheSameTotals()
    {
        Outcome first = Tumble("first", Rig, "--plot", At("plot.html"));
        AssertTruth(first);
        Assert.DoesNotContain("warning", first.Error, StringComparison.Ordinal);
        Assert.Matches("Residuals before the fit.*Residuals against angle", File.ReadAllText(At("plot.html")));

        string calibrated = Write("calibrated.toml", PoorSensor + (string)first.Json["profile"]!);
        foreach (double mountRad in new[] { 0, 0.8, 1.6, 2.9, 4.4 })
        {
            double y = 9.81 * Math.Cos(mountRad);
            double z = 9.81 * Math.Sin(mountRad);
            string run = Fly(
                $"{mountRad}",
                "600",
                "--config",
                calibrated,
                $"sim.signal.y_mps2={y}",
                $"sim.signal.z_mps2={z}"
            );
            Table periods = Table.Load(run, "periods.csv");
            Assert.InRange(double.Hypot(periods["a_y"][0] - y, periods["a_z"][0] - z), 0, 9.81e-4);
            Assert.Equal(Table.Load(run, "truth.csv")["bias_z"][0], periods["bias_z"][0], 2e-4);
        }

        AssertTruth(Tumble("second", calibrated));
        string budget = Regex.Match(Run("report", At("0")).Output, "Error budget.*").Value;
        string scaleRow = Regex.Match(budget, "Scale of y</td><td>[^<]*</td><td>([^ ]*) ").Groups[1].Value;
        Assert.Equal(first["sigma_scale_error_y"] * 9.81e6, double.Parse(scaleRow, null), 1.0);
        Assert.Contains("Encoder offset</td><td>not stated", budget, StringComparison.Ordinal);
    }

    [Fact]
    public void TheEncodersOwnEccentricityIsCountedOnce()
    {
        string rig = Write("chips.toml", PoorSensor + "[rig]\nhal = \"emulated\"\n[devices]\nthermometer = \"none\"\n");
        string[] chips = ["devices.accelerometer=adxl355", "devices.drive=step_dir", "stage.tolerance_rad=1e-4"];
        string[] biss = [.. chips, "biss.eccentricity_cos_rad=2e-4"];
        Outcome outcome = Tumble("run", rig, ["--dwell", "8", .. biss]);
        Assert.Equal(3e-4, outcome["eccentricity_cos_rad"], 3e-5);
        Assert.Contains("Remove biss.eccentricity", outcome.Error, StringComparison.Ordinal);
        string both = Write("both.toml", File.ReadAllText(rig) + (string)outcome.Json["profile"]!);
        AssertRefused(Try(["run", "--config", both, "--out", At("both"), .. Keys(biss)]), "corrected twice");
    }

    [Fact]
    public void DemodCalibratesARawTableOnlyWhenAsked()
    {
        string section = Write("section.toml", (string)Tumble("tumble", Rig).Json["profile"]!);
        string[] raw =
        [
            "calibration.scale_error_y=0",
            "calibration.scale_error_z=0",
            "calibration.encoder_offset_rad=0",
        ];
        string run = Fly("flips", "600", ["--config", Rig, .. raw]);
        string table = Write("raw.csv", Run("export", run, "--table", "samples").Output);
        Table periods = Run("demod", table, "--period", "600", "--config", section, "--calibrate").Table;
        Assert.InRange(double.Hypot(periods["a_y"][0] - 5.886, periods["a_z"][0] - 7.848), 0, 2e-4);

        Outcome plain = Run("demod", table, "--period", "600", "--config", section);
        Assert.Equal(1.02 * 5.886, plain.Table["a_y"][0], 0.01);
        Assert.Contains("add --calibrate", plain.Error, StringComparison.Ordinal);
        AssertRefused(Try("demod", run, "--calibrate"), "needs a new [calibration]");
        AssertRefused(Try("demod", table, "--calibrate"), "[calibration]");
        Assert.Contains("no calibration with sigmas", Run("report", run).Output, StringComparison.Ordinal);
        AssertNothingDetermined(Run("calibrate", run, "--gravity", "9.81", "--json"), "2 angle(s)");
    }

    [Fact]
    public void ARunOfMoveCommandsIsATumbleToo()
    {
        double[] anglesRad = [0.5, 1, 1.5, 2, 2.5, 3, 3.4, 3, 2.5, 2, 1.5, 1, 0.5, 0, -0.3];
        string moves = Write("moves.txt", string.Concat(anglesRad.Select(angle => $"+40s move {angle}\n")));
        string run = Fly("moves", "640", "--config", Rig, "sequence.startup=standby", "--commands", moves);
        AssertTruth(Run("calibrate", run, "--gravity", "9.81", "--json"));
    }

    [Fact]
    public void AVerticalAxisDeterminesNothing() =>
        AssertNothingDetermined(Tumble("run", Rig, "sim.signal.y_mps2=1e-3", "sim.signal.z_mps2=0"), "horizontal");

    [Fact]
    public void ClippingIsNamed() =>
        Assert.Contains(
            "exceed gravity",
            Tumble("run", Rig, "accelerometer.range_mps2=10").Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void ATumbleKeepsTheGuardsOfARun()
    {
        Outcome Attempt(string name, params string[] more) =>
            Try(["calibrate", "--config", Rig, "--gravity", "9.81", "--out", At(name), .. Keys(more)]);
        AssertRefused(Attempt("a", "stage.cable_max_rad=1"), "cables leave");
        AssertRefused(Attempt("a", "accelerometer.range_mps2=5"), "cannot tumble");
        AssertRefused(Attempt("a", "--y", "ax"), "none is named");
        AssertRefused(Try("calibrate", "--config", Rig), "--gravity");
        using (new ExclusiveLock(At("owner"), ""))
        {
            Assert.Contains(
                "Another process",
                Attempt("a", $"rig.owner_file={At("owner")}").Error,
                StringComparison.Ordinal
            );
        }

        Assert.False(Path.Exists(At("a")));

        string latches = $"rig.latch_file={At("rig.latches")}";
        Outcome broken = Attempt("b", latches, "sim.fault.kind=stage_reversed", "sim.fault.start_s=100");
        Assert.Equal((1, ""), (broken.Code, broken.Output));
        Outcome held = Attempt("c", latches);
        Assert.Equal(1, held.Code);
        Assert.Contains("add --recover", held.Error, StringComparison.Ordinal);
        Assert.Equal(0, Attempt("c", latches, "--recover").Code);
    }

    private static void AssertTruth(Outcome outcome) => Assert.All(Truth, term =>
        {
            Assert.InRange(outcome[$"sigma_{term.Key}"], 1e-9, 2e-5);
            Assert.Equal(term.Value, outcome[term.Key], 4 * outcome[$"sigma_{term.Key}"]);
        });

    private static void AssertNothingDetermined(Outcome outcome, string reason)
    {
        Assert.All(Truth.Keys, key => Assert.Null(outcome.Json[key]));
        Assert.DoesNotContain("[calibration]", (string)outcome.Json["profile"]!, StringComparison.Ordinal);
        Assert.Contains(reason, outcome.Error, StringComparison.Ordinal);
    }

    private Outcome Tumble(string name, string profile, params string[] more) =>
        Run(["calibrate", "--config", profile, "--gravity", "9.81", "--json", "--out", At(name), .. Keys(more)]);
}
