using GapFlight.Analysis.Periods;
using GapFlight.Science;

namespace GapFlight.Tests.Cli;

/// <summary>Recalibration, comparison and holes.</summary>
public sealed class AfterTheRunTests : Workspace
{
    private static readonly string[] Large = ["sim.signal.y_mps2=5e-5", "sim.signal.z_mps2=-3e-5"];

    [Fact]
    public void ARecalibratedRunIsTheRunThatTheNewCalibrationWouldHaveFlown()
    {
        string Section(double size) =>
            $"[calibration]\nscale_error_y = {size}\nscale_error_z = {-2 * size}\nskew_rad = {size / 3}\n"
            + $"quadratic_y_per_mps2 = {100 * size}\n";
        string wrong = Write("wrong.toml", Section(0.01));
        string right = Write("right.toml", Section(-0.002));
        string run = Fly("wrong", "20min", ["--config", wrong, .. Large]);
        string direct = Fly("right", "20min", ["--config", wrong, "--config", right, .. Large]);
        foreach (string verb in new[] { "demod", "reconstruct" })
        {
            Outcome expected = Run(verb, direct, "--json");
            Outcome redone = Run(verb, run, "--calibrate", "--config", right, "--json");
            Assert.True(Math.Abs(Run(verb, run, "--json")["mean_y"] - expected["mean_y"]) > 4e-7);
            Assert.Equal(expected["mean_y"], redone["mean_y"], 5e-12);
            Assert.Equal(expected["mean_z"], redone["mean_z"], 5e-12);
            Assert.DoesNotContain("calibration", redone.Error, StringComparison.Ordinal);
        }

        AssertRefused(Try("demod", run, "--calibrate"), "[calibration]", "--config");
        Assert.Contains("add --calibrate", Run("demod", run, "--config", right).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ANewEncoderOffsetTurnsTheResult()
    {
        string run = Fly("run", "10min", Large);
        Outcome before = Run("demod", run, "--json");

        // The paper's profile has an offset of -2e-4 rad, so every angle falls by 1e-3.
        Outcome after = Run("demod", run, "--calibrate", "--set", "calibration.encoder_offset_rad=8e-4", "--json");
        Assert.Equal(before["mean_y"] + (1e-3 * before["mean_z"]), after["mean_y"], 1e-10);
    }

    [Fact]
    public void ALaterNoiseModelTakesNoTermFromAnEarlierOne()
    {
        const string White = "[noise]\nsides = \"one\"\ndensity_mps2_per_rthz = 1e-9\n";
        string earlier = Write("earlier.toml", White + "flicker_corner_hz = 1\n");
        string later = Write("later.toml", White);
        string Design(params string[] configs) => Run(["design", .. configs]).Output;
        Assert.Equal(Design("--config", later), Design("--config", earlier, "--config", later));
        Assert.NotEqual(Design("--config", later), Design("--config", later, "--config", earlier));
    }

    [Theory]
    [InlineData("demod", "sim.signal.y_mps2=1", true)]
    [InlineData("demod", "accelerometer.range_mps2=1", true)]
    [InlineData("demod", "demodulation.method=gls", false)]
    [InlineData("reconstruct", "demodulation.method=gls", true)]
    [InlineData("analyze", "calibration.scale_error_y=0.1", true)]
    [InlineData("analyze", "noise.flicker_corner_hz=0.1", false)]
    public void AKeyThatAVerbIgnoresGetsAWarning(string verb, string key, bool ignored)
    {
        string said = Run(verb, Fly("run", "20min"), "--set", key).Error;
        Assert.Equal(ignored, said.Contains($"--set {key} has no effect", StringComparison.Ordinal));
    }

    [Fact]
    public void AKeyOfADeviceThatTheRigLacksGetsAWarning() =>
        Assert.Contains(
            "--set ads126x.mps2_per_v=2 has no effect",
            Run("run", "--out", At("run"), "--duration", "10", "--set", "ads126x.mps2_per_v=2").Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void TwoResultsAreComparedInSigma()
    {
        string a = Write("a.csv", "t_start_s,t_end_s,a_y,sigma_y\n0,10,1,0.3\n");
        string b = Write("b.csv", "t_start_s,t_end_s,a_y,sigma_y\n0,10,2,0.4\n");
        Outcome outcome = Run("analyze", a, b, "--json");
        Assert.Equal(1, outcome["difference_y"], 1e-12);
        Assert.Equal(2, outcome["difference_in_sigma_y"], 1e-12);
        Assert.Contains("2.0 sigma", Run("analyze", a, b).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AStopIsBridgedAndNeitherItNorTheLastPeriodGetsAWarning()
    {
        string commands = Write("commands.txt", "65min stop\n2h start\n");
        Outcome flown = Run("run", "--out", At("run"), "--duration", "185min", "--commands", commands);
        Assert.DoesNotContain("warning", flown.Error, StringComparison.Ordinal);
        foreach ((string verb, double spanS) in new[] { ("analyze", 10_800), ("reconstruct", 11_100) })
        {
            Outcome outcome = Run(verb, At("run"), "--json");
            Assert.DoesNotContain("warning", outcome.Error, StringComparison.Ordinal);
            Assert.Equal(spanS, outcome["span_s"], 1e-6);
            Assert.InRange(outcome["span_velocity_sigma_y"], outcome["velocity_sigma_y"], 1e-6);
            Assert.Equal(1e-7 * spanS, outcome["span_velocity_change_y"], 4 * outcome["span_velocity_sigma_y"]);
        }

        Assert.DoesNotContain("warning", Run("demod", At("run")).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("constant", 48, 1)]
    [InlineData("constant", 1, 60)]
    [InlineData("daily", 48, 1)]
    [InlineData("daily", 6, 10)]
    [InlineData("walk", 48, 1)]
    [InlineData("walk", 400, 1)]
    public void TheSigmaOfABridgeCoversItsError(string signal, int inHole, int holes)
    {
        var random = new Random(5);
        List<double> ratios = [];
        for (int trial = 0; trial < 100; trial++)
        {
            (double level, double phase) = (0, random.NextDouble());
            double[] truth = new double[1008];
            for (int i = 0; i < truth.Length; i++)
            {
                level += signal == "walk" ? 10 * random.Gaussian() : 0;
                truth[i] = 100 + level + (signal == "daily" ? 50 * double.SinPi(2 * ((i / 144.0) + phase)) : 0);
            }

            int[] starts = [.. Enumerable.Range(0, holes).Select(_ => random.Next(60, 940 - inHole))];
            Piece[] pieces =
            [
                .. Enumerable
                    .Range(0, truth.Length)
                    .Where(i => !starts.Any(start => i >= start && i < start + inHole))
                    .Select(i => new Piece(i, i + 1, truth[i] + random.Gaussian(), 1)),
            ];
            var measured = new Estimate(pieces.Sum(piece => piece.MeanMps2), Math.Sqrt(pieces.Length));
            Estimate whole = new HoleBridge(pieces).Whole(measured);
            ratios.Add((whole.Value - truth.Sum()) / whole.Sigma);
        }

        Assert.InRange(ratios.Rms(), holes > 1 && signal != "constant" ? 0.1 : 0.4, 1.25);
    }

    [Fact]
    public void ALongSpanIsKeptThoughItLacksAFewSamples()
    {
        string run = Fly("run", "2h");
        Table spans = Run("reconstruct", run, "--every", "1h", "--from", "3", "--to", "7000").Table;
        Assert.Equal(1e-7, spans["a_y"][0], 4 * spans["sigma_y"][0]);
        Assert.Equal(double.NaN, spans["a_y"][1]);
    }

    [Fact]
    public void MissingPeriodsAndForeignFlagsAreNamed()
    {
        string table = Write(
            "periods.csv",
            "period,t_start_s,t_end_s,a_y,sigma_y,flags\n0,0,10,1,1,\n1,10,20,9,1,door_open\n4,40,50,1,1,\n"
        );
        Outcome outcome = Run("analyze", table, "--json");
        Assert.Equal((1, 50), (outcome["mean_y"], outcome["span_velocity_change_y"]));
        Assert.Contains("2 period(s) are missing", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("1 period(s) flagged door_open", outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("fault", outcome.Error, StringComparison.Ordinal);
    }
}
