using System.Globalization;
using System.Text;
using GapFlight.Science;

namespace GapFlight.Tests.Cli;

/// <summary>Sensors turned by other means than our stage. Each sees (0.2, -0.1) m/s² under a drifting bias.</summary>
public sealed class HandFlipTests : Workspace
{
    private readonly Random random = new(13);

    [Theory]
    [InlineData("carousel", 0.1, 12)]
    [InlineData("slow carousel", 0.1, 300)]
    [InlineData("triangle", 0.1, 40)]
    [InlineData("swing", 0.1, 40)]
    [InlineData("narrow swing", 0.1, 40)]
    [InlineData("one reading", 1, 16)]
    [InlineData("one reading of four", 1, 16)]
    [InlineData("one reading, 0 180 0", 1, 18)]
    public void AnAngleThatNeverRestsNeedsNoOption(string motion, double stepS, double periodS)
    {
        double Degrees(double timeS) =>
            motion switch
            {
                "carousel" => timeS * 30 % 360,
                "slow carousel" => timeS * 1.2 % 360,
                "triangle" => Math.Abs((timeS * 9 % 360) - 180),
                "swing" => 90 + (90 * double.SinPi(timeS / 20)),
                "narrow swing" => 40 * double.SinPi(timeS / 20),
                "one reading" => 180 * ((int)timeS % 2),
                "one reading of four" => 90 * ((int)timeS % 4),
                _ => 180 * ((int)timeS % 3 % 2),
            };
        Outcome outcome = Demod(Record(1200, stepS, Degrees, Degrees));
        AssertTruth(outcome);
        Assert.Equal(periodS, outcome["period_s"]);
        Assert.InRange(outcome["periods_flagged"], 0, 1 + (0.03 * outcome["periods_used"]));
        Assert.Contains("every sample is used", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(30)]
    [InlineData(121)]
    public void IrregularFlipsAreAllUsed(int flips)
    {
        double[] timesS = HandTimes(flips + 1);
        Func<double, double> degrees = FlipsAt(timesS[..^1], turnS: 0);
        int rows = (int)timesS[^1];
        Outcome outcome = Demod(Record(rows, 1, degrees, degrees));
        AssertTruth(outcome);
        Assert.Contains("irregular", outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("repeat every", outcome.Error, StringComparison.Ordinal);
        Assert.Null(outcome.Json["period_s"]);
        Assert.Equal(flips / 2, outcome["periods_used"], 1.0);
        Assert.Equal(rows, Run("demod", At("record.csv")).Table["n_used"].Sum(), 2.0);
    }

    [Fact]
    public void ALongWaitAmongIrregularFlipsIsNamed()
    {
        double[] timesS = [.. HandTimes(21).Select((timeS, i) => timeS + (i > 8 ? 3000 : 0))];
        Func<double, double> degrees = FlipsAt(timesS[..^1], turnS: 0);
        Outcome outcome = Demod(Record((int)timesS[^1], 1, degrees, degrees));
        AssertTruth(outcome);
        Assert.InRange(outcome["periods_used"], 9, 11);
        Assert.Contains("long waits", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ThereAndBackOnceIsOnePeriod()
    {
        Func<double, double> degrees = FlipsAt([40, 95], turnS: 0);
        Outcome outcome = Demod(Record(130, 1, degrees, degrees));
        AssertTruth(outcome);
        Assert.Equal(130, outcome["period_s"]);
    }

    [Theory]
    [InlineData(1, 0, 21)]
    [InlineData(0.02, 3, 9)]
    [InlineData(0.1, 2, 2)]
    public void FlipsComeFromTheSignalButTheirSignDoesNot(double stepS, double turnS, int flips)
    {
        double[] timesS = HandTimes(flips + 1);
        Func<double, double> degrees = FlipsAt(timesS[..^1], turnS);
        string table = Record(timesS[^1], stepS, timeS => 180 - degrees(timeS), logged: null);

        Outcome unsure = Demod(table);
        Assert.Contains("--first-angle 180", unsure.Error, StringComparison.Ordinal);
        Assert.Equal(-0.2, unsure["mean_y"], 1e-3);
        Outcome told = Demod(table, "--first-angle", "180");
        AssertTruth(told);
        Assert.Equal(0, told["periods_flagged"]);
        Assert.DoesNotContain("warning", told.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ASignalWithoutPlainStepsAsksForASchedule()
    {
        static double Degrees(double timeS) => 90 * (int)(timeS % 60 / 15);
        AssertRefused(Try("demod", Record(600, 1, _ => 0, logged: null), "--period", "60"), "--schedule", "--angle");
        string table = Record(600, 1, Degrees, logged: null);
        AssertRefused(Try("demod", table), "--schedule");
        AssertTruth(Demod(table, "--schedule", "0:15,90:15,180:15,270:15"));
    }

    [Fact]
    public void AScheduleThatTheFlipsDoNotKeepIsDoubted()
    {
        string table = Record(600, 1, timeS => 180 * (int)((timeS + 15) % 60 / 30), logged: null);
        string error = Demod(table, "--schedule", "0:30,180:30").Error;
        Assert.Contains("may not keep to --schedule", error, StringComparison.Ordinal);
    }

    [Fact]
    public void AScheduleMayStartLateAndLeaveTimeToTurn()
    {
        double[] timesS = [.. Enumerable.Range(0, 20).Select(i => 125.0 + (30 * i))];
        string table = Record(700, 0.5, FlipsAt(timesS, turnS: 5), logged: null);
        Outcome outcome = Demod(table, "--schedule", "0:25,turn:5,180:25s,turn:5", "--schedule-start", "100");
        AssertTruth(outcome);
        Assert.Equal(10, outcome["periods_used"]);
        AssertRefused(Try("demod", table, "--schedule", "0:30,180"), "cannot read \"180\"");
        AssertRefused(Try("demod", table, "--schedule", "0:30,turn:2"), "two different angles");
    }

    [Theory]
    [InlineData("demod", 15)]
    [InlineData("demod", 0.01)]
    [InlineData("reconstruct", 15)]
    public void AReversedSenseIsNoticedAndCanBePutRight(string verb, double dwellS)
    {
        double Degrees(double timeS) => 6 * dwellS * Math.Floor(timeS % 60 / dwellS);
        string table = Record(600, 0.5, timeS => -Degrees(timeS), Degrees);
        string warned = Try(verb, table).Error;
        Assert.Contains("looks reversed", warned, StringComparison.Ordinal);
        Assert.DoesNotContain("Creep", warned, StringComparison.Ordinal);
        Assert.DoesNotContain("reversed", Run(verb, table, "--reverse").Error, StringComparison.Ordinal);
        AssertTruth(Demod(table, "--reverse"));
        Assert.Contains(
            "Leave out --reverse",
            Try(verb, Record(600, 0.5, Degrees, Degrees), "--reverse").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ACommandedAngleGetsTheSettlingTimeThatGivesTheTruth()
    {
        double[] timesS = [.. Enumerable.Range(0, 20).Select(i => 3.0 + (6 * i))];
        string table = Record(120, 0.1, FlipsAt(timesS, turnS: 0.9), FlipsAt(timesS, turnS: 0));
        string error = Demod(table).Error;
        Assert.Contains("Give --settle 1.", error, StringComparison.Ordinal);
        Assert.DoesNotContain("Creep", error, StringComparison.Ordinal);
        Outcome settled = Demod(table, "--settle", "1");
        AssertTruth(settled);
        Assert.DoesNotContain("warning", settled.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--period", "3", "Give --period 60.")]
    [InlineData("--period", "5000", "Give --period 60.")]
    [InlineData("--settle", "40", "Give a shorter one")]
    [InlineData("--range", "0.01", "Check --range")]
    public void WhenNothingIsSolvedItSaysWhy(string option, string value, string advice)
    {
        static double Degrees(double timeS) => 180 * (int)((timeS + 15) % 60 / 30);
        string table = Record(600, 1, Degrees, Degrees);
        string error = Demod(table, option, value).Error;
        Assert.Contains("no period could be solved", error, StringComparison.Ordinal);
        Assert.Contains(advice, error, StringComparison.Ordinal);
    }

    [Fact]
    public void ReconstructTakesTheSamePositions()
    {
        double[] timesS = HandTimes(13);
        string table = Record(timesS[^1], 0.5, FlipsAt(timesS[..^1], turnS: 2), logged: null);
        Table series = Run("reconstruct", table, "--first-angle", "0").Table;
        Assert.Equal(0.2, series["a_y"].Where(double.IsFinite).Average(), 1e-3);
    }

    [Fact]
    public void NoCalibrationWarningComesUnlessOneIsSet()
    {
        static double Degrees(double timeS) => 180 * (int)((timeS + 15) % 60 / 30);
        string table = Record(600, 1, Degrees, Degrees);
        string profile = Write("noise.toml", "[noise]\nsides = \"one\"\ndensity_mps2_per_rthz = 1.4e-3\n");
        Assert.DoesNotContain("calibration", Demod(table, "--model", "affine").Error, StringComparison.Ordinal);
        Assert.DoesNotContain("calibration", Demod(table, "--config", profile).Error, StringComparison.Ordinal);
    }

    private static Outcome Demod(string table, params string[] more) => Run(["demod", table, "--json", .. more]);

    private static void AssertTruth(Outcome outcome)
    {
        Assert.True(outcome["periods_used"] > 0, outcome.Error);
        Assert.InRange(outcome["sigma_y"], 0, 1e-3);
        Assert.Equal(0.2, outcome["mean_y"], 4 * outcome["sigma_y"]);
        Assert.Equal(-0.1, outcome["mean_z"], 4 * outcome["sigma_z"]);
    }

    /// <summary>From 0 to 180 degrees and back, each turn starting at one of these times.</summary>
    private static Func<double, double> FlipsAt(double[] timesS, double turnS) =>
        timeS =>
        {
            int begun = timesS.Count(flipS => flipS <= timeS);
            double done = begun == 0 ? 1 : Math.Min(1, (timeS - timesS[begun - 1]) / turnS);
            return 180 * (begun % 2 == 1 ? done : 1 - done);
        };

    private double[] HandTimes(int count)
    {
        double timeS = 0;
        return
        [
            .. Enumerable.Range(0, count).Select(_ => timeS += Math.Round(Math.Max(15, 38 + (7 * random.Gaussian())))),
        ];
    }

    private string Record(double lengthS, double stepS, Func<double, double> degrees, Func<double, double>? logged)
    {
        var text = new StringBuilder(logged is null ? "time,m_y,m_z\n" : "time,angle_deg,m_y,m_z\n");
        for (int row = 0; row < Math.Round(lengthS / stepS); row++)
        {
            double timeS = (row + 0.5) * stepS;
            double biasY = 0.5 + (1e-5 * timeS) + (1e-3 * random.Gaussian());
            double biasZ = -0.3 - (1e-5 * timeS) + (1e-3 * random.Gaussian());
            Sample sample = Records.Measure(
                timeS,
                double.DegreesToRadians(degrees(timeS)),
                (0.2, -0.1),
                (biasY, biasZ)
            );
            string angle = logged is null ? "" : string.Create(CultureInfo.InvariantCulture, $"{logged(timeS):F4},");
            text.Append(CultureInfo.InvariantCulture, $"{timeS:F3},{angle}{sample.YMps2:F6},{sample.ZMps2:F6}\n");
        }

        return Write("record.csv", text.ToString());
    }
}
