using System.Globalization;
using System.Text;

namespace GapFlight.Tests.Recordings;

/// <summary>Motions of every kind. The sensor sees (3, -1) m/s² under a drifting bias.</summary>
public sealed class PositionTests : Advised
{
    private readonly Random random = new(23);

    private (double Y, double Z) Signal { get; set; } = (3, -1);

    [Theory]
    [InlineData("pairs", 13)]
    [InlineData("pairs", 45)]
    [InlineData("pairs", 1000)]
    [InlineData("random of two", 60)]
    [InlineData("random of two", 1000)]
    [InlineData("random angle", 30)]
    [InlineData("random angle", 1000)]
    [InlineData("there and back", 202)]
    [InlineData("quarters", 200)]
    [InlineData("three a position", 600)]
    public void SingleReadingsInAnyOrderAreAllUsed(string order, int rows)
    {
        double[] degrees = new double[rows];
        for (int i = 0; i < rows; i++)
        {
            degrees[i] = order switch
            {
                "pairs" => i % 2 == 0 ? 22.5 * random.Next(16) : degrees[i - 1] + 180,
                "random of two" => 180 * random.Next(2),
                "random angle" => 360 * random.NextDouble(),
                "there and back" => 180 * ((i + 1) / 2 % 2),
                "quarters" => 90 * (i % 2),
                _ => i % 3 == 0 ? 45 * random.Next(8) : degrees[i - 1],
            };
        }

        Outcome outcome = Demod(Record(rows, i => (7.0 * i, degrees[i])));
        AssertTruth(outcome, leastShare: 0.93);
        Assert.InRange(outcome["sigma_y"] * Math.Sqrt(rows) / 1e-3, 0.5, 2.6);
        Assert.DoesNotContain("wrong", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, 60)]
    [InlineData(20, 3000)]
    [InlineData(50, 86_400)]
    public void ReadingsThatComeInBlocksLoseNoneToThePauses(int inBlock, double pauseS)
    {
        string table = Record(400, i => ((5.0 * i) + (pauseS * (i / inBlock)), 180 * (i % 2)));
        AssertTruth(Demod(table), leastShare: 0.93);
    }

    [Theory]
    [InlineData("equal turning points")]
    [InlineData("stalls")]
    [InlineData("coarse encoder")]
    [InlineData("short dwells")]
    [InlineData("a third of a turn")]
    public void SweepsKeepEverySample(string kind)
    {
        double travelDeg = 0;
        double Degrees(int i)
        {
            travelDeg += kind != "stalls" ? 1.5 : random.Next(3) / 2 * 4 * random.NextDouble();
            double sweptDeg = Math.Abs((travelDeg % 360) - 180);
            return kind switch
            {
                "equal turning points" => Math.Clamp(sweptDeg + 0.75, 1.5, 179),
                "coarse encoder" => 5 * Math.Round(sweptDeg / 5),
                "short dwells" => Math.Clamp((1.2 * sweptDeg) - 18, 0, 180),
                "a third of a turn" => sweptDeg * 2 / 3,
                _ => sweptDeg,
            };
        }

        AssertTruth(Demod(Record(4800, i => (0.05 * i, Degrees(i)))), leastShare: 0.95);
    }

    [Theory]
    [InlineData(0.05, 0, 0.2)]
    [InlineData(0.3, 0.01, 0)]
    [InlineData(0.7, 2e-4, 0)]
    public void TurnsThatDisturbAreLeftOutAndTheSummarySaysSo(double dwellShare, double pullMps2, double shakeMps2)
    {
        double Degrees(int i) => Math.Clamp(90 + ((Math.Abs((i % 400) - 200) - 100) * 0.9 / (1 - dwellShare)), 0, 180);
        double Disturbance(int i) => Degrees(i) % 180 == 0 ? 0 : pullMps2 + (shakeMps2 * random.Gaussian());
        string table = Record(8000, i => (0.1 * i, Degrees(i)), (i, y, z) => (0, y + Disturbance(i), z));
        Outcome outcome = Demod(table);
        AssertTruth(outcome, leastShare: 0.8 * dwellShare);
        Assert.Equal(1 - dwellShare, outcome["rows_dropped"] / outcome["rows"], 0.03);
        Assert.Matches(@"8,000 rows are in the result: \d+ % were taken in motion", Run("demod", table).Error);
    }

    [Fact]
    public void ANoisyAngleStillShowsItsDwells()
    {
        static double Degrees(int i) => Math.Clamp(90 + ((Math.Abs((i % 200) - 100) - 50) * 9.0), 0, 180);
        Signal = (0.03, -0.01);
        string table = Record(
            4000,
            i => (i, Degrees(i) + (0.6 * random.Gaussian())),
            (i, y, z) => (0, y + (Degrees(i) % 180 == 0 ? 0 : 0.1), z)
        );
        AssertTruth(Demod(table), leastShare: 0.7);
    }

    [Theory]
    [InlineData("reversed", "--reverse")]
    [InlineData("about y", "--y ax --z az.")]
    [InlineData("about z", "--y ay --z ax.")]
    [InlineData("about y, reversed", "--y ax --z az. Give --reverse too")]
    public void AWrongGeometryIsNamedAndItsAdviceGivesTheTruth(string mistake, string advice)
    {
        foreach (double size in new[] { 1, 1e-4 })
        {
            Signal = (3 * size, -size);
            string table = Record(
                2400,
                i => (i, 45 * (i % 8)),
                (_, y, z) =>
                    mistake.Split(',')[0] switch
                    {
                        "about y" => (y, Noise(), z),
                        "about z" => (z, y, Noise()),
                        _ => (Noise(), y, z),
                    },
                sense: mistake.Contains("reversed", StringComparison.Ordinal) ? -1 : 1
            );
            Assert.Contains(advice, Run("demod", table).Error, StringComparison.Ordinal);
            AssertTruth(Follow("demod", table, "--json"), leastShare: 1);
        }
    }

    [Fact]
    public void RedNoiseAloneSuggestsNoOtherGeometry()
    {
        Signal = (0, 0);
        for (int trial = 0; trial < 30; trial++)
        {
            double[] walks = new double[3];
            double Walk(int axis) => walks[axis] += (axis == 0 ? 0.1 : 0.01) * random.Gaussian();
            string table = Record(
                48 * (1 + (trial % 10)),
                i => (i, 90 * (i / 12 % 4)),
                (_, y, z) => (Walk(0), y + Walk(1), z + Walk(2))
            );
            Assert.DoesNotMatch("wrong|repeats with", Run("demod", table).Error);
        }
    }

    [Theory]
    [InlineData(90, "--angle", "none")]
    [InlineData(-120, "--angle", "none")]
    [InlineData(90, "--angle", "none", "--schedule", "0:30,180:30")]
    [InlineData(90)]
    public void ATurnThatIsNoHalfTurnIsMeasuredFromGravity(double turnDeg, params string[] options)
    {
        Signal = (0, 9.81);
        string table = Record(600, i => (i, 180 * (i / 30 % 2)), sense: turnDeg / 180);
        string warned = Run(["demod", table, .. options]).Error;
        Assert.Contains($"{Math.Abs(turnDeg)}° apart", warned, StringComparison.Ordinal);
        Outcome followed = Follow(["demod", table, "--json", .. options]);
        Assert.Equal(9.81, followed["mean_z"], 0.01);
        Assert.Equal(0, followed["mean_y"], 0.01);
    }

    [Theory]
    [InlineData(0.02, 0, "differ by 2 %")]
    [InlineData(0, 0.01, "skewed by 0.57°")]
    public void WhatRepeatsWithTheAngleIsNamedAndShiftsNoPeriod(double scale, double skewRad, string finding)
    {
        string table = Record(
            12_000,
            i => (0.05 * i, (1.8 * i) + 50),
            (_, y, z) => (0, y, (z * (1 + scale)) + (skewRad * y))
        );
        Outcome outcome = Demod(table);
        Assert.Contains(finding, outcome.Error, StringComparison.Ordinal);
        Assert.Contains("gapflight calibrate", outcome.Error, StringComparison.Ordinal);
        Assert.Null(outcome.Json["systematics"]);

        // Over whole turns the fit takes the mean of the two axes' scales and directions.
        Assert.Equal((3 * (1 + (scale / 2))) + (skewRad / 2), outcome["mean_y"], 6e-4);
        Assert.Equal(-(1 + (scale / 2)) + (3 * skewRad / 2), outcome["mean_z"], 6e-4);
    }

    [Fact]
    public void AShortDwellAtTheEndOfEachCycleGetsALongerPeriod()
    {
        Outcome outcome = Demod(Record(2400, i => (i, i % 60 < 54 ? 0 : 180)));
        AssertTruth(outcome, leastShare: 0.95);
        Assert.True(outcome["period_s"] > 60);
    }

    [Fact]
    public void AThirdAxisThatCannotBeReadIsNoObstacle()
    {
        string[] lines = File.ReadAllLines(Record(600, i => (i, 180 * (i / 30 % 2))));
        lines[100] = string.Join(',', lines[100].Split(',').Select((cell, column) => column == 2 ? "ovf" : cell));
        AssertTruth(Demod(Write("record.csv", string.Join('\n', lines))), leastShare: 1);
    }

    private static Outcome Demod(string table) => Run("demod", table, "--json");

    private double Noise() => 1e-3 * random.Gaussian();

    private void AssertTruth(Outcome outcome, double leastShare)
    {
        Assert.True(outcome["rows_used"] >= leastShare * outcome["rows"], $"{outcome["rows_used"]}: {outcome.Error}");
        Assert.InRange(outcome["sigma_y"], 0, 1e-3);
        Assert.Equal(Signal.Y, outcome["mean_y"], 4 * outcome["sigma_y"]);
        Assert.Equal(Signal.Z, outcome["mean_z"], 4 * outcome["sigma_z"]);
    }

    /// <param name="sensor">What the three columns hold, from the row and a perfect sensor's y and z.</param>
    /// <param name="sense">The true angle over the one that is logged.</param>
    private string Record(
        int rows,
        Func<int, (double TimeS, double Degrees)> place,
        Func<int, double, double, (double X, double Y, double Z)>? sensor = null,
        double sense = 1
    )
    {
        var text = new StringBuilder("t_s,angle_deg,ax,ay,az\n");
        for (int i = 0; i < rows; i++)
        {
            (double timeS, double degrees) = place(i);
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(sense * degrees));
            double y = (cos * Signal.Y) + (sin * Signal.Z) + 0.15 + (1e-6 * timeS) + Noise();
            double z = (cos * Signal.Z) - (sin * Signal.Y) - 0.1 + Noise();
            (double x, y, z) = sensor?.Invoke(i, y, z) ?? (Noise(), y, z);
            text.Append(CultureInfo.InvariantCulture, $"{timeS:F3},{degrees:F4},{x:F6},{y:F6},{z:F6}\n");
        }

        return Write("record.csv", text.ToString());
    }
}
