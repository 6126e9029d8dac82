using GapFlight.Science;

namespace GapFlight.Tests.Science;

public class UncertaintyTests
{
    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(0, 1, 0)]
    [InlineData(1, 0.05, 0)]
    [InlineData(0, 0, 0.9)]
    [InlineData(1, 0, 0.98)]
    [Trait("Speed", "Slow")]
    public void SigmaFromTheDataHoldsForColouredNoise(double white, double walk, double memory)
    {
        var random = new Random(4);
        double walked = 0;
        double remembered = 0;
        List<PeriodResult> periods = Records
            .Paper(500, _ =>
                (white * random.Gaussian())
                + (walked += walk * random.Gaussian())
                + (remembered = memory * (remembered + (0.3 * random.Gaussian())))
            )
            .Demodulate();
        Assert.InRange(
            periods
                .SelectMany(p => new[] { (p.Y.MeanMps2 - 3) / p.Y.SigmaMps2, (p.Z.MeanMps2 + 2) / p.Z.SigmaMps2 })
                .Rms(),
            0.8,
            1.2
        );
        Assert.InRange(periods.Count(p => p.Flags != PeriodFlags.None), 0, 3);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void SigmaFromASinglePeriodHolds() =>
        Assert.InRange(
            Enumerable
                .Range(0, 400)
                .Select(seed => new Random(seed))
                .Select(random => Records.Paper(1, _ => random.Gaussian()).Demodulate()[0])
                .Select(p => (p.Y.MeanMps2 - 3) / p.Y.SigmaMps2)
                .Rms(),
            0.9,
            1.1
        );

    [Fact]
    public void SigmaFromTheDataFollowsAChangeInTheNoise()
    {
        var random = new Random(5);
        List<PeriodResult> periods = Records
            .Paper(60, t => (t is > 12_000 and < 24_000 ? 10 : 1) * random.Gaussian())
            .Demodulate();

        // The first quiet period is still judged together with the last loud one.
        Assert.All(periods.Skip(5).Where(p => p.Index != 40), p =>
            Assert.InRange(p.Y.SigmaMps2 * 20 / (p.Index is >= 20 and < 40 ? 10 : 1), 0.5, 2)
        );
    }

    [Fact]
    public void OneLoudPeriodHasItsOwnSigmaAndLeavesTheNextAlone()
    {
        static Sample[] Record(double loudness)
        {
            var random = new Random(11);
            return Records.Paper(12, t => (t is > 6000 and < 6600 ? loudness : 1) * random.Gaussian());
        }

        List<PeriodResult> loud = Record(30).Demodulate();
        Assert.InRange(loud[10].Y.SigmaMps2 / (30 * 0.05), 0.8, 1.5);
        Statistics.AssertWithin(0.2, Record(1).Demodulate()[11].Y.SigmaMps2, loud[11].Y.SigmaMps2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(0.1)]
    public void ThreePeriodsAfterAChangeTheOldNoiseIsForgotten(double before)
    {
        var random = new Random(12);
        List<PeriodResult> periods = Records
            .Paper(7, _ => 0)
            .Select(s => s with { YMps2 = (s.TimeS < 2400 ? before : 1) * random.Gaussian() })
            .Demodulate(Records.Settings with { Axes = SensorAxes.YOnly });
        Statistics.AssertWithin(0.2, 0.05, periods[^1].Y.SigmaMps2);
    }

    [Fact]
    public void ANoiseThatChangesTooLittleToStandOutIsFollowedAsOldPeriodsFade()
    {
        static double LastSigma(double before)
        {
            var random = new Random(14);
            return Records.Paper(160, t => (t < 36_000 ? before : 1) * random.Gaussian()).Demodulate()[^1].Y.SigmaMps2;
        }

        // With no fading, 60 periods of 1.5 and 100 of 1 would give 1.21.
        Statistics.AssertWithin(0.05, LastSigma(1), LastSigma(1.5));
    }

    [Fact]
    public void ACurvedSignalAddsOnlyWhatTheFlipsHide()
    {
        var random = new Random(6);
        List<PeriodResult> periods = Records
            .Paper(40, _ => random.Gaussian())
            .Select(s => s with { YMps2 = s.YMps2 + (Math.Cos(s.AngleRad) * 100 * Math.Sin(s.TimeS / 900)) })
            .Demodulate();

        // The share of the sinusoid that the kept samples' mean has, less the share that the whole period's has.
        double[] timesS = [.. Enumerable.Range(0, 600).Select(i => i + 0.5)];
        static double Gain(IEnumerable<double> overS) => overS.Average(t => Math.Cos((t - 300) / 900));
        double hidden = Gain(timesS.Where(t => !double.IsNaN(Records.PaperAngle(t)))) - Gain(timesS);
        Statistics.AssertWithin(0.15, double.Hypot(0.05, 100 * hidden / Math.Sqrt(2)), periods[^1].Y.SigmaMps2);
    }

    [Theory]
    [InlineData(SpectrumSides.Two, 1)]
    [InlineData(SpectrumSides.One, 0.5)]
    public void WhiteNoiseGivesItsVarianceOverTheSamplesKept(SpectrumSides sides, double sampleVariance)
    {
        PeriodResult period = Records
            .Paper(1, _ => 0)
            .Select((s, i) => Math.Abs(i - 299.5) % 2 < 1 ? s with { Status = SampleStatus.Masked } : s)
            .Demodulate(Records.Settings with { Noise = new NoiseModel(1, sides), NoiseZ = new NoiseModel(3, sides) })[
            0
        ];
        Statistics.AssertWithin(0.001, Math.Sqrt(sampleVariance / 200), period.Y.SigmaMps2);
        Statistics.AssertWithin(0.001, 3 * Math.Sqrt(sampleVariance / 200), period.Z.SigmaMps2);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void GlsAtAHundredHertzIsExactAndBeatsLs()
    {
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, 60_000)
                .Select(i => (i + 0.5) / 100)
                .Select(t => Records.Measure(t, Records.PaperAngle(t), (1e-7, 0), (1e-5 + (1e-9 * t), 0))),
        ];
        DemodulatorSettings settings = Records.Settings with { StepS = 0.01, Noise = NoiseModel.Paper };
        PeriodResult ls = samples.Demodulate(settings)[0];
        PeriodResult gls = samples.Demodulate(settings with { Method = FitMethod.Gls })[0];
        Assert.Equal(1e-7, gls.Y.MeanMps2, 1e-16);
        Statistics.AssertWithin(0.02, 1.735e-23, Math.Pow(gls.Y.SigmaMps2, 2));
        Assert.True(gls.Y.SigmaMps2 < ls.Y.SigmaMps2);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1.6, true)]
    [InlineData(0.6, true)]
    public void AModelThatDisagreesWithTheScatterIsNoticed(double trueSigma, bool noticed)
    {
        var random = new Random(7);
        var demodulator = new Demodulator(Records.Settings with { Noise = new NoiseModel(1, SpectrumSides.Two) }, _ =>
        { });
        foreach (Sample sample in Records.Paper(60, _ => trueSigma * random.Gaussian()))
            demodulator.Add(sample);
        Assert.Equal(noticed, demodulator.Agreement.Disagreement(0) is not null);
        Statistics.AssertWithin(0.15, trueSigma, demodulator.Agreement.Disagreement(0) ?? 1);
    }

    [Theory]
    [InlineData(3, PeriodFlags.TooFewSamples)]
    [InlineData(4, PeriodFlags.NoSigma)]
    [InlineData(8, PeriodFlags.None)]
    public void FourUnknownsAnAxisNeedFourSamplesAndSigmaNeedsMore(int count, PeriodFlags flags)
    {
        var random = new Random(13);
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => Records.Measure(i + 0.5, i % 2 * Math.PI, (3, -2), (random.Gaussian(), 0))),
        ];
        Assert.All([SensorAxes.Both, SensorAxes.YOnly], axes => Assert.Equal(
                flags,
                samples
                    .Demodulate(
                        new()
                        {
                            PeriodS = count,
                            StepS = 1,
                            Axes = axes,
                        }
                    )[0]
                    .Flags
            ));
    }

    [Fact]
    public void SamplesFarFasterThanTheStatedStepAreRefused() =>
        Assert.Contains(
            "twice as fast",
            Assert
                .Throws<ArgumentException>(() =>
                    Records.Paper(1, _ => 0).Demodulate(Records.Settings with { StepS = 4, Noise = NoiseModel.Paper })
                )
                .Message,
            StringComparison.Ordinal
        );
}
