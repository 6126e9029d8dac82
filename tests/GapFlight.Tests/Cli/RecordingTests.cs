using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Cli;

/// <summary>Records whose answers were worked out elsewhere.</summary>
public class RecordingTests : Workspace
{
    [SkippableFact]
    public void TheRoughRecordIsExact()
    {
        Table found = Run("demod", Repo.Shared("reference/rough-record.csv"), "--period", "600", "--start", "0").Table;
        var expected = Table.Load(Repo.Shared("reference/rough-record.expected.csv"));
        Assert.Equal(["", "", ""], found.Text("flags"));
        foreach (string column in new[] { "a_y", "a_z", "slope_y", "slope_z", "bias_y", "bias_z" })
            Assert.All(expected[column].Zip(found[column]), pair => Assert.Equal(pair.First, pair.Second, 1e-16));
    }

    /// <summary>
    /// The noise is 1e-3 a sample, and half a degree of scatter in the angle adds 2e-3 to z. Over some forty samples
    /// that is 4e-4, and a square wave's sigma from the data is at most a few times that.
    /// </summary>
    [SkippableFact]
    public void ScatterInTheAngleIsNotTakenForAHugeStepOverAWholeDwell()
    {
        Table found = Run("demod", Repo.Shared("cases/angle_coarse.csv")).Table;
        Assert.All(found["sigma_z"], sigma => Assert.InRange(sigma, 2e-4, 2e-3));
    }

    [SkippableFact]
    public void TheRobotsFlipIsFoundFromItsAngleInDegrees()
    {
        Table found = Run(
            "demod",
            Repo.Shared("data/robot-flip.csv"),
            "--period",
            "7.1",
            "--start",
            "9.1",
            "--y",
            "ax_g",
            "--z",
            "ay_g"
        ).Table;
        foreach (
            (string column, double expectedG) in new[]
            {
                ("a_y", 0.0189),
                ("a_z", 0.0198),
                ("bias_y", -0.0205),
                ("bias_z", -0.0197),
            }
        )
        {
            Assert.Equal(expectedG, Assert.Single(found[column]) / 9.80665, 0.0005);
        }
    }

    [SkippableTheory]
    [InlineData("y", 5e-3, 4.955e-3, 1.46e-3, -4.33e-2)]
    [InlineData("z", -2e-3, -2.007e-3, 1.01e-3, -2.31e-2)]
    public void RealNoiseGivesItsAnswerWithHonestErrorBarsAndNoModel(
        string axis,
        double injected,
        double mean,
        double scatter,
        double bias
    )
    {
        Outcome outcome = Run("demod", Repo.Shared("data/adis16405-injected.csv"), "--period", "120", "--start", "0");
        double[] found = outcome.Table[$"a_{axis}"][..83];
        AssertWithin(0.001, mean, found.Average());
        AssertWithin(0.005, scatter, found.Scatter());
        AssertWithin(0.002, bias, outcome.Table[$"bias_{axis}"][..83].Average());
        Assert.InRange(
            found.Zip(outcome.Table[$"sigma_{axis}"], (a, sigma) => (a - injected) / sigma).Rms(),
            0.75,
            1.3
        );
        Assert.Contains("sigma is estimated from the data", outcome.Error, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData(40, 8)]
    [InlineData(60, 0)]
    [InlineData(200, 40)]
    public void ErrorBarsHoldOnRealNoiseAtOtherPeriodsAndPatterns(int periodS, int flipsS)
    {
        var noise = Table.Load(Repo.Shared("data/adis16405-static.csv"));
        double Angle(double t) =>
            Math.Abs((t % periodS) - (periodS / 2.0)) - (periodS / 4.0) is var beyond && Math.Abs(beyond) < flipsS / 4.0
                ? double.NaN
            : beyond > 0 ? 0
            : Math.PI;
        string input = Write(
            "in.csv",
            noise["t_s"]
                .Zip(noise["m_y"], noise["m_z"])
                .Select(row => Records.Measure(row.First, Angle(row.First), (0, 0), (row.Second, row.Third)))
                .ToCsv()
        );
        Table found = Run("demod", input).Table;
        Assert.Equal(periodS, found["t_end_s"][0]);
        foreach (string axis in new[] { "y", "z" })
        {
            Assert.InRange(
                found[$"a_{axis}"].Zip(found[$"sigma_{axis}"], (a, sigma) => a / sigma).SkipLast(1).Rms(),
                0.75,
                1.3
            );
        }
    }

    [SkippableFact]
    public void ACharacterisedSensorCanBeDesignedForFlownAndDemodulated()
    {
        string profile = Write("noise.toml", Run("characterize", Repo.Shared("data/adis16405-static.csv")).Output);
        Outcome modelled = Run(
            "demod",
            Repo.Shared("data/adis16405-injected.csv"),
            "--period",
            "120",
            "--config",
            profile
        );
        AssertWithin(0.25, 1.46e-3, modelled.Table["sigma_y"].Order().ElementAt(40));
        Assert.DoesNotContain("disagrees", modelled.Error, StringComparison.Ordinal);
        Assert.InRange(
            Run("design", "--config", profile, "--masking", "10", "--optimize", "--json")["period_s"],
            20,
            120
        );
        Assert.InRange(
            Errors(Fly("run", "1d", "--config", profile), "y", "z").Select(e => e.Error / e.Sigma).Rms(),
            0.85,
            1.15
        );
    }

    [SkippableFact]
    public void ThePapersNoiseIsAppliedOnlyWhenAskedAndThenChallenged()
    {
        string input = Repo.Shared("data/adis16405-injected.csv");
        Assert.True(Run("demod", input, "--set", "sequence.period_s=120").Table["sigma_y"][5] > 1e-4);
        Assert.Contains(
            "disagrees with the noise model",
            Run("demod", input, "--period", "120", "--range", "20", "--config", Repo.Profile("paper")).Error,
            StringComparison.Ordinal
        );
        AssertRefused(Try("demod", input, "--method", "gls"), "GLS needs a noise model");
    }
}
