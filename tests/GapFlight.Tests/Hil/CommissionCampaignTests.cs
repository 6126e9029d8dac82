using System.Globalization;
using System.Text.RegularExpressions;
using Xunit.Abstractions;

namespace GapFlight.Tests.Hil;

/// <summary>Commissions emulated benches that are built at random, and then flies them.</summary>
public class CommissionCampaignTests(ITestOutputHelper output) : Workspace
{
    private const double TrueYMps2 = 0.05;
    private const double TrueZMps2 = -0.02;

    // Each turns at about 0.15 rad/s with its nominal step, so that even a fifth of that is soon flown.
    private static readonly string[] Benches =
    [
        "emulated-bench devices.thermometer=none",
        Rigs.Emulated + " devices.accelerometer=adxl355 adxl355.rate_hz=15.625 devices.drive=step_dir",
        "emulated-iio",
        "emulated-amc adxl355.rate_hz=15.625",
        "emulated-elliptec adxl355.rate_hz=15.625",
        "emulated-amc adxl355.rate_hz=15.625 emulator.fault=amc_without_pro",
        Rigs.Emulated + " devices.drive=step_dir",
    ];

    /// <summary>GAPFLIGHT_COMMISSION_SEEDS is one seed, or a range such as 1-200.</summary>
    [Fact]
    public void EveryBenchGivesTheTruthAndSparesItsCables()
    {
        string seeds = Environment.GetEnvironmentVariable("GAPFLIGHT_COMMISSION_SEEDS") ?? "1-7";
        int[] range = Array.ConvertAll(seeds.Split('-'), int.Parse);
        List<string> failures = [];
        for (int seed = range[0]; seed <= range[^1]; seed++)
        {
            try
            {
                output.WriteLine($"seed {seed}: {Trial(seed)}");
            }
            catch (Xunit.Sdk.XunitException failure)
            {
                failures.Add($"Replay with tests/commissioning.sh {seed}. {failure.Message}");
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n\n", failures));
    }

    private static string StepKeys(string bench, double factor)
    {
        if (bench.Contains("elliptec", StringComparison.Ordinal))
            return $"stage.nominal_step_rad=7.5e-4 stage.step_rate_hz=120 elliptec.step_rad={7.5e-4 * factor}";
        string keys = $"stage.nominal_step_rad=1e-4 stage.step_rate_hz=1500 sim.stage.step_rad={1e-4 * factor}";
        return bench.Contains("amc", StringComparison.Ordinal) ? $"{keys} amc.step_rad={1e-4 * factor}" : keys;
    }

    private string Trial(int seed)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var random = new Random(seed);
        string bench = Benches[seed % Benches.Length];
        bool isOnePart = !bench.StartsWith("emulated-bench", StringComparison.Ordinal) && bench != "emulated-iio";
        bool encoderReversed = random.Next(2) == 0;
        bool driveReversed = isOnePart ? encoderReversed : random.Next(2) == 0;
        double factor = Math.Clamp(Math.Exp(random.Between(-1.8, 1.8)), 0.2, 5);
        double forwardDeg = random.Between(190, 260);
        double backwardDeg = random.Between(10, 60);
        string rig =
            $"{bench} {StepKeys(bench, factor)} rig.seed={seed} hil.noise_s=70 hil.dwell_s=10 "
            + $"sim.encoder.offset_rad={random.Between(0, Math.Tau)} sim.encoder.reversed={encoderReversed} "
            + $"sim.stage.reversed={driveReversed} sim.signal.y_mps2={TrueYMps2} sim.signal.z_mps2={TrueZMps2} "
            + $"sim.stage.cable_max_rad={double.DegreesToRadians(forwardDeg)} "
            + $"sim.stage.cable_min_rad={-double.DegreesToRadians(backwardDeg)}";
        string profile = At($"{seed}.toml");
        string[] command = ["commission", "--out", profile, "--json", .. Rigs.Arguments(rig)];

        // The owner watches the jog, which is the drive's own forward.
        Outcome first = Try([.. command, "--home"]);
        AssertRefused(first, "--went");
        string went = driveReversed ? "z-to-y" : "y-to-z";
        Outcome second = Run([
            .. command,
            "--went",
            went,
            "--forward-deg",
            $"{forwardDeg}",
            "--backward-deg",
            $"{backwardDeg}",
        ]);
        Assert.DoesNotContain("ran into its cables", first.Error + second.Error, StringComparison.Ordinal);

        Run("doctor", "--config", profile);
        Outcome hil = Try("hil", "--config", profile, "--out", At("hil"));
        var misses = hil.Output.Split('\n').Where(line => Regex.IsMatch(line, "^(FAILED|RIG| +!)"));
        Assert.True(hil.Code == 0, $"{rig}\n{string.Join('\n', misses)}{hil.Error}");
        string run = Fly($"run{seed}", $"{second.Json["values"]!["sequence.period_s"]!["value"]}", "--config", profile);
        Table periods = Table.Load(run, "periods.csv");
        double errorY = periods["a_y"].Single() - TrueYMps2;
        double errorZ = periods["a_z"].Single() - TrueZMps2;

        // One per cent of the signal. A flip looks the same in a mirror, so the senses are checked apart.
        Assert.InRange(double.Hypot(errorY, errorZ), 0, 5e-4);
        Assert.Equal(1, Run("analyze", run, "--json")["periods_used"]);
        var values = second.Json["values"]!.AsObject();
        bool[] reversals =
        [
            .. values
                .Where(pair => pair.Key.EndsWith(".reversed", StringComparison.Ordinal))
                .Select(pair => (bool)pair.Value!["value"]!),
        ];
        Assert.Equal(isOnePart ? [encoderReversed] : [driveReversed, encoderReversed], reversals);
        double[] anglesRad = [.. Run("export", run, "--table", "samples").Table["theta_rad"].Where(double.IsFinite)];
        Assert.InRange(anglesRad.Min(), -0.05 - (double)values["stage.overshoot_rad"]!["value"]!, 0.01);
        Assert.InRange(anglesRad.Max(), Math.PI - 0.01, Math.PI + 0.05);
        Directory.Delete(run, recursive: true);
        return $"step times {factor:F2}, error {double.Hypot(errorY, errorZ):G2} m/s², on {bench}";
    }
}
