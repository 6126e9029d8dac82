using System.Globalization;
using System.IO.Compression;
using GapFlight.Analysis.Reconstruction;
using GapFlight.Ground;
using GapFlight.Recordings;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Tests.Ground;

/// <summary>The public library, through its public members alone. The records hold a signal of (3, -2).</summary>
public class LibraryTests : Workspace
{
    private const double Noise = 1e-3;

    private static Sample[] Flips(int periods = 6)
    {
        var random = new Random(1);
        return Records.Paper(periods, _ => Noise * (random.NextDouble() - 0.5));
    }

    [Fact]
    public void ARunAndItsExportedTableGiveTheVerbsResult()
    {
        string folder = Fly("run", "1h");
        string table = Write("samples.csv", Run("export", folder, "--table", "samples").Output);
        Outcome verb = Run("analyze", folder, "--json");
        foreach (string path in new[] { folder, table })
        {
            using Recording recording = Recording.Open(path, new() { Profile = "paper" });
            LongMean mean = LongMean.Of(recording.Demodulate(), recording);
            Assert.Equal(6, mean.PeriodsUsed);
            Assert.Equal(verb["mean_y"], mean.MeanYMps2.Value, 1e-18);
            Assert.Equal(verb["sigma_z"], mean.MeanZMps2.Sigma, 1e-18);
            Assert.Equal(3600 * verb["mean_z"], mean.VelocityChangeZMps.Value, 1e-14);
        }
    }

    [Fact]
    public void ACompressedTableServesOneUseAfterAnother()
    {
        using (var packed = new StreamWriter(new GZipStream(File.Create(At("t.gz")), CompressionLevel.Fastest)))
            packed.Write(Flips().ToCsv());
        using Recording recording = Recording.Open(At("t.gz"));
        Assert.Equal(0.5, recording.Samples().First().TimeS);
        Assert.Equal(3, LongMean.Of(recording.Demodulate()).MeanYMps2.Value, Noise);

        List<SeriesPoint> points = [];
        Reconstruction series = Reconstruction.Of(recording, points.Add, everyS: 600);
        Assert.Equal([300, 900, 1500, 2100, 2700, 3300], points.Select(point => point.TimeS));
        Assert.Equal(-2 * 3600, series.VelocityChangeZMps.Value, 3600 * Noise);
        Assert.Distinct(recording.Assumptions);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("none")]
    public void SamplesAreMaskedAndSettledWhetherOrNotTheTableMarksItsDwells(string? valid)
    {
        // The stage turns steadily from 100 s to 110 s.
        IEnumerable<Sample> turn = Enumerable
            .Range(0, 200)
            .Select(i => new Sample(i, Math.PI * Math.Clamp((i - 99) / 11.0, 0, 1), 1, 1))
            .Select(sample => sample.TimeS is >= 100 and < 110 ? sample with { Status = SampleStatus.Masked } : sample);
        var options = new RecordingOptions { SettleS = 5, Table = new TableFormat { Valid = valid } };
        using Recording recording = Recording.Open(Write("t.csv", turn.ToCsv()), options);
        Assert.Equal(
            Enumerable.Range(100, 15).Select(second => (double)second),
            recording.Samples().Where(sample => sample.Status == SampleStatus.Masked).Select(sample => sample.TimeS)
        );
    }

    [Fact]
    public void ACalibrationCorrectsATableAndReplacesThatOfARun()
    {
        IEnumerable<Sample> raw = Flips().Select(sample => sample with { YMps2 = 1.25 * sample.YMps2 });
        using Recording table = Recording.Open(Write("raw.csv", raw.ToCsv()));
        table.ApplyCalibration(new Correction { ScaleErrorY = 0.25 });
        Assert.Equal(3, LongMean.Of(table.Demodulate()).MeanYMps2.Value, Noise);

        using Recording run = Recording.Open(Fly("run", "600"), new() { Reverse = true });
        Assert.Contains("ignored", Assert.Single(run.Warnings), StringComparison.Ordinal);
        Assert.Throws<InputException>(() => run.ApplyCalibration());
        run.ApplyCalibration(new Correction { ScaleErrorY = 0.25, EncoderOffsetRad = -2e-4 });
        Assert.Equal(0.8e-7, run.Demodulate()[0].Y.MeanMps2, 2e-11);
    }

    [Fact]
    public void TheNoiseOfASensorAtRestIsFound()
    {
        // Uniform noise of width 1 at 1 Hz has a variance of 1/12, and so a one-sided density of √(1/6).
        var random = new Random(2);
        string rows = string.Concat(Enumerable.Range(0, 4000).Select(i => $"{i},{random.NextDouble() - 0.5}\n"));
        using Recording recording = Recording.Open(Write("rest.csv", "t_s,m_y\n" + rows), new() { AtRest = true });
        SensorNoise noise = SensorNoise.Of(recording);
        Assert.Equal(Math.Sqrt(1 / 6.0), noise.Y!.DensityMps2PerRtHz, 0.03);
        Assert.Null(noise.Z);
    }

    [Fact]
    public void AdviceNamesASettingThatMendsTheTable()
    {
        string path = Write("t.csv", Flips().ToCsv().Replace("t_s,", "when,").Replace("m_y,m_z", "first,second"));
        var timeOnly = new RecordingOptions { Table = new() { Time = "1" } };
        string advice = Assert.Throws<InputException>(() => Recording.Open(path, timeOnly)).Message;
        Assert.EndsWith("Name it with ‹Y› and ‹Z›.", advice.Split(" The columns")[0], StringComparison.Ordinal);

        var format = new TableFormat { Time = "1", Y = "first", Z = "second", Unit = "m/s2" };
        using Recording recording = Recording.Open(path, new() { Table = format });
        Assert.Equal(-2, LongMean.Of(recording.Demodulate()).MeanZMps2.Value, Noise);
    }

    [Fact]
    public void AProgramWithADecimalCommaGetsTheSameNumbers()
    {
        string[] paths = [Fly("run", "20min"), Write("t.csv", Flips(2).ToCsv())];
        var options = new RecordingOptions
        {
            Profile = "paper",
            Overrides = ["noise.flicker_corner_hz=0.01", "accelerometer.range_mps2=200.5"],
            Table = new TableFormat { Unit = "0.5m/s2", From = "+0.75s", TimeUnit = "1.0s" },
        };
        PeriodResult[] Periods(string path)
        {
            using Recording recording = Recording.Open(path, options);
            return [.. recording.Demodulate()];
        }

        PeriodResult[] expected = [.. paths.SelectMany(Periods)];
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        comma.NumberFormat.NumberGroupSeparator = ".";
        comma.NumberFormat.NegativeSign = "\u2212";
        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.Equal(expected, paths.SelectMany(Periods));
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void ImpossibleArgumentsAreRefused()
    {
        string path = Write("t.csv", Flips(2).ToCsv());
        Assert.Throws<InputException>(() => Recording.Open(At("absent.csv")));
        Assert.Throws<InputException>(() => Recording.Open(path, new() { SettleS = double.NaN }));
        Assert.Throws<InputException>(() => Recording.Open(path, new() { FirstAngleDeg = 90 }));
        using Recording recording = Recording.Open(path);
        Assert.Throws<InputException>(() => recording.Demodulate(periodS: -1));
        Assert.Throws<InputException>(() => Reconstruction.Of(recording, _ => { }, everyS: double.NaN));
        Assert.Throws<InputException>(() => SensorNoise.Of(recording));
        IReadOnlyList<PeriodResult> periods = recording.Demodulate();
        Assert.Throws<ArgumentException>(() => LongMean.Of([.. periods, .. periods]));
    }
}
