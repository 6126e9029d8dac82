namespace GapFlight.Tests.Recordings;

/// <summary>Files that say what their clock is, mix kinds of row, or end badly.</summary>
public sealed class LoggerFormTests : Logs
{
    [Theory]
    [InlineData("tscale,0.002")]
    [InlineData("# time base: 2 ms")]
    [InlineData("tick_s = 2e-3")]
    public void AStatedTickIsTheClocksUnit(string statement) =>
        AssertNoise(AtRest($"LOG\n{statement}\nt,ay,az\n", 250, (i, _, y, z) => $"{2 * i},{y},{z}"));

    [Theory]
    [InlineData(4, 0.7)]
    [InlineData(10, 0.2)]
    [InlineData(3, 1)]
    public void BatchesOnAClockOfMillisecondsAreSpacedEvenly(int inBatch, double insideMs)
    {
        var late = new Random(2);
        double[] delaysMs = [.. Enumerable.Range(0, Rows).Select(_ => 8 * late.NextDouble())];
        double StampMs(int i) => (10 * inBatch * (i / inBatch)) + delaysMs[i / inBatch] + (insideMs * (i % inBatch));
        string log = AtRest("time,ay,az\n", 100, (i, _, y, z) => $"{Math.Floor(StampMs(i)) / 1000:F3},{y},{z}");
        AssertSays(AssertNoise(log), "batches spaced evenly");
    }

    [Fact]
    public void AListInAPreambleIsNoTableHoweverLong()
    {
        string list = string.Concat(Enumerable.Range(0, 500).Select(i => $"    - bit {i} = 0 - off, 1 - on\n"));
        string log = AtRest($"header:\n  flags:\n{list}# End of header\n", 10, (_, t, y, z) => $"{t:F1} A {y} {z}");
        AssertNoise(log, "--time", "1", "--y", "3", "--z", "4");
    }

    [Theory]
    [InlineData("", "yyyy MM dd  HH mm ss ", 0.1, "--y", "7")]
    [InlineData("", "yyyy M d H m s.f ", 10, "--time", "1", "--y", "7")]
    [InlineData("", "yyyy MM dd HH mm ", 1 / 60.0, "--y", "6")]
    [InlineData("year,month,day,hour,minute,second,ay\n", "yyyy,M,d,H,m,s,", 1)]
    public void ADateMayBeSpreadOverColumns(string header, string format, double rateHz, params string[] options)
    {
        var start = new DateTime(2024, 2, 29, 23, 58, 0, DateTimeKind.Utc);
        string Date(double timeS) => start.AddMilliseconds(Math.Round(1000 * timeS)).ToString(format, null);
        AssertSays(AssertNoise(AtRest(header, rateHz, (_, t, y, _) => $"{Date(t)}{y}"), options), "2,000 rows");
    }

    [Theory]
    [InlineData("FMT,130,45,IMU,Qff,TimeS,AccY,AccZ\nFMT,131,20,GPS,Qfff,TimeS,Lat,Lng,Alt\n", "GPS,9,1,2,3", "IMU")]
    [InlineData("sensor,time,y,z\n", "GYR,9,1,2", "ACC")]
    [InlineData("$H,$A,time,ay,az\n", "$B,9,1", "$A")]
    public void TheAccelerometersRowsArePickedByTheirTag(string header, string other, string tag)
    {
        string log = AtRest(header, 50, (i, t, y, z) => $"{tag},{t},{y},{z}{(i % 3 == 0 ? $"\n{other}" : "")}");
        AssertSays(AssertNoise(log), $"start with {tag}", "2,000 rows");
    }

    [Theory]
    [InlineData("", 100)]
    [InlineData("", 700_000)]
    [InlineData("20.00,0.05,9.", 700_000)]
    public void ZeroBytesMayEndAFile(string cutRow, int zeros)
    {
        string log = AtRest("time,ay,az\n", 100, (_, t, y, z) => $"{t},{y},{z}");
        File.AppendAllText(log, cutRow + new string('\0', zeros));
        AssertSays(AssertNoise(log), "2,000 rows");
    }

    [Fact]
    public void ZeroBytesAmongTheRowsAreOneDamagedLine()
    {
        string zeros = new('\0', 300_000);
        string log = AtRest("time,ay,az\n", 100, (i, t, y, z) => $"{(i == 900 ? zeros : "")}{t},{y},{z}");
        AssertRefused(Try("characterize", log), "line 902", "--skip-damaged");
        AssertSays(AssertNoise(log, "--skip-damaged"), "1 damaged line");
    }
}
