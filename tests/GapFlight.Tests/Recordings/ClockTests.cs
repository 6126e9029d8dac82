using GapFlight.Recordings;
using GapFlight.Science;

namespace GapFlight.Tests.Recordings;

/// <summary>Clocks as loggers really keep them.</summary>
public class ClockTests : Logs
{
    private const string Header = "time,m_y,m_z\n";

    private static readonly DateTime Morning = new(2024, 3, 5, 10, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime Night = new(2024, 3, 25, 23, 59, 0, DateTimeKind.Utc);

    private static readonly Dictionary<string, (string Header, double RateHz, Func<double, string> Stamp)> Clocks =
        new()
        {
            ["batches of four"] = (Header, 100, t => $"{Batched(t, 0.04, 0.1):0.0000}"),
            ["batches of fifty"] = (Header, 100, t => $"{Batched(t, 0.5, 0.004):0.00000}"),
            ["batches in Unix ns"] = (Header, 100, t =>
                $"{1_709_632_800_000_000_000 + (long)(1e9 * Batched(t, 0.05, 0.004))}"
            ),
            ["whole seconds"] = (Header, 10, t => $"{Morning.AddSeconds(t + 0.75):yyyy-MM-dd HH:mm:ss}"),
            ["whole seconds at an odd rate"] = (Header, 12.5, t => $"{Math.Floor(t)}"),
            ["milliseconds at 800 Hz"] = (Header, 800, t => $"{t:0.000}"),
            ["milliseconds at 1600 Hz"] = (Header, 1600, t => $"{t:0.000}"),
            ["32 bits of microseconds"] = ("time_us,m_y,m_z\n", 10, t =>
                $"{(uint)(4_264_967_296 + (long)Math.Round(1e6 * t))}"
            ),
            ["16 bits of milliseconds"] = ("time_ms,m_y,m_z\n", 10, t => $"{(long)Math.Round(1e3 * t) % 65_536}"),
            ["time of day over midnight"] = (Header, 10, t => $"{Night.AddSeconds(t + 1e-5):HH:mm:ss.fff}"),
            ["twelve hours"] = (Header, 1, t => Night.AddSeconds(t).ToString("M/d/yyyy h:mm:ss tt", null)),
            ["date and time"] = ("Date,Time,m_y,m_z\n", 1, t => $"{Night.AddSeconds(t):yyyy-MM-dd,HH:mm:ss}"),
            ["day first"] = ("Date,Time,m_y,m_z\n", 1, t => $"{Morning.AddSeconds(t):dd.MM.yyyy,HH:mm:ss}"),
            ["seconds and microseconds"] = ("sec,usec,m_y,m_z\n", 10, t =>
                $"{700_000_000 + (int)t},{(t % 1 * 1e6) + 20_000:0}"
            ),
        };

    public static TheoryData<string> ClockNames => [.. Clocks.Keys];

    [Theory]
    [MemberData(nameof(ClockNames))]
    public void EveryClockGivesEvenTimesAndTheNoise(string clock)
    {
        (string header, double rateHz, Func<double, string> stamp) = Clocks[clock];
        string path = AtRest(header, rateHz, (_, t, y, z) => $"{stamp(t)},{y},{z}");
        double[] stepsS = StepsS(path);
        Assert.Equal(Rows - 1, stepsS.Length);
        Assert.All(stepsS, stepS => Statistics.AssertWithin(0.01, 1 / rateHz, stepS));
        AssertNoise(path);
    }

    [Theory]
    [InlineData("batches of four", 1000, 0.4)]
    [InlineData("batches of fifty", 1000, 3)]
    [InlineData("whole seconds", 1004, 60.3)]
    [InlineData("whole seconds", 1003, 3)]
    [InlineData("milliseconds at 800 Hz", 777, 0.1)]
    public void APauseAmongRepairedStampsStaysAPause(string clock, int row, double pauseS)
    {
        (string header, double rateHz, Func<double, string> stamp) = Clocks[clock];
        double[] stepsS = StepsS(AtRest(header, rateHz, (i, t, y, z) => $"{stamp(i < row ? t : t + pauseS)},{y},{z}"));
        Assert.Equal(pauseS + (1 / rateHz), stepsS[row - 1], 1 / rateHz);
        Assert.Single(stepsS, stepS => Math.Abs((stepS * rateHz) - 1) > 0.02);
    }

    [Fact]
    public void StampsThatMayBeTrueAreKept()
    {
        double[] Steps(double everyS, bool keep) =>
            StepsS(AtRest(Header, 100, (_, t, y, z) => $"{Batched(t, 0.1, 0.01) * everyS / 0.1},{y},{z}"), keep);
        Assert.Equal(199, Steps(60, keep: false).Count(stepS => stepS > 50));
        Assert.Equal(199, Steps(0.1, keep: true).Count(stepS => stepS > 0.09));
    }

    [Theory]
    [InlineData(300, 80_030)]
    [InlineData(300, 0)]
    [InlineData(0, 1.7e9)]
    public void OneWildStampIsDroppedAlone(int row, double stampS)
    {
        string path = AtRest(Header, 10, (i, t, y, z) => $"{(i == row ? stampS : t)},{y},{z}");
        AssertSays(AssertNoise(path), "1,999 rows", "1 row(s) with a time far", $"line {row + 2}.");
    }

    [Fact]
    public void AClockThatStartsAgainIsNotCuredByDroppingRows()
    {
        string path = AtRest(Header, 10, (i, _, y, z) => $"{i % 1200 / 10.0},{y},{z}");
        AssertRefused(Try("characterize", path), "line 1202", "restart");
        AssertSays(AssertNoise(path, Advice("characterize", path, "--rate")), "2,000 rows");
    }

    [Fact]
    public void RowsWrittenTwiceAreNotTakenForAFasterSensor()
    {
        string path = AtRest(Header, 10, (_, t, y, z) => $"{t},{y},{z}\n{t},{y},{z}");
        AssertRefused(Try("characterize", path), "stands still", "--skip-backwards");
        AssertNoise(path, "--skip-backwards");
    }

    [Fact]
    public void ADateThatReadsBothWaysNeedsItsOrder()
    {
        string path = AtRest(Header, 1, (_, t, y, z) => $"{Morning.AddSeconds(t):dd/MM/yyyy HH:mm:ss},{y},{z}");
        AssertRefused(Try("characterize", path), "--date-order");
        AssertSays(AssertNoise(path, "--date-order", "dmy", "--from", "2024-03-05T10:01:40"), "1,900 rows");
    }

    [Fact]
    public void ARecordWithNoClockNeedsItsRate()
    {
        string path = AtRest("ay,az\n", 100, (_, _, y, z) => $"{y},{z}");
        AssertRefused(Try("characterize", path), "--rate");
        AssertNoise(path, "--rate", "100");
        AssertNoise(AtRest("# one reading a second\n", 1, (_, _, y, _) => $"{y:0.000000}"), "--rate", "1");
        AssertNoise(AtRest("Sample rate: 100 Hz\nay,az\n", 100, (_, _, y, z) => $"{y},{z}"));
    }

    /// <summary>When a sample arrives that waits for the end of its batch.</summary>
    private static double Batched(double timeS, double everyS, double crowding)
    {
        double startS = everyS * Math.Floor((timeS / everyS) + 1e-9);
        return startS + everyS + (crowding * (timeS - startS));
    }

    private static double[] StepsS(string path, bool keepStamps = false)
    {
        using var table = new SampleTable(path, new TableFormat { KeepStamps = keepStamps });
        List<double> timesS = [];
        while (table.TryRead(out Sample sample))
            timesS.Add(sample.TimeS);
        return [.. timesS.Skip(1).Zip(timesS, (later, earlier) => later - earlier)];
    }
}
