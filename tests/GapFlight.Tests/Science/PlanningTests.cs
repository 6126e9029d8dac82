using System.Numerics;
using GapFlight.Analysis.Design;
using GapFlight.Science;
using GapFlight.Science.Planning;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

public class PlanningTests
{
    private static readonly NoiseModel White = new(3, SpectrumSides.Two);

    [Fact]
    public void APatternsSpectrumAndGainAreItsIntegrals()
    {
        const double Hz = 0.017;
        const double StepS = 0.05;
        var pattern = Pattern.FromDwells(100, [0, 1, 2.5], [10, 20, 40]);
        (double TimeS, double AngleRad)[] kept =
        [
            .. Enumerable
                .Range(0, 2000)
                .Select(i => (i + 0.5) * StepS)
                .Where(t => t is < 10 or (> 20 and < 40) or (> 50 and < 90))
                .Select(t =>
                    (
                        t,
                        t < 10 ? 0
                        : t < 40 ? 1
                        : 2.5
                    )
                ),
        ];
        double Power(Func<double, double> part) =>
            Math.Pow(
                kept.Aggregate(Complex.Zero, (sum, s) =>
                    sum + Complex.FromPolarCoordinates(StepS * part(s.AngleRad), Math.Tau * Hz * s.TimeS)
                ).Magnitude,
                2
            );
        AssertWithin(1e-5, Power(Math.Cos) + Power(Math.Sin), PatternSpectrum.Power(pattern, Hz));
        AssertWithin(
            1e-5,
            kept.Average(s => Math.Cos(Math.Tau * Hz * (s.TimeS - 50))),
            PatternSpectrum.MeanGain(pattern, Hz)
        );
        Assert.Equal(1, PatternSpectrum.MeanGain(pattern, 0));
    }

    /// <summary>
    /// Two-sided white noise of density K gives a mean over T seconds a variance of K² / T, however it is weighted.
    /// </summary>
    [Theory]
    [InlineData(2)]
    [InlineData(0.5)]
    public void WhiteNoiseGivesOneVarianceByEveryRoute(double rateHz)
    {
        var pattern = Pattern.SquareWave(80, 16);
        var search = new PeriodSearch(periodS => Pattern.SquareWave(periodS, 16), 16, White, rateHz);
        var prediction = new Prediction(pattern, White, rateHz, BiasModel.Affine, FitMethod.Gls);
        AssertWithin(1e-3, 9.0 / 64, PatternSpectrum.LsVariance(pattern, White, rateHz));
        AssertWithin(1e-3, 9.0 / 64, PatternSpectrum.GlsFormulaVariance(pattern, White, rateHz));
        AssertWithin(1e-3, 3 / Math.Sqrt(0.8 * 3600), search.SigmaInAnHour(80, FitMethod.Ls));
        AssertClose(
            [9.0 / 64, 3 / Math.Sqrt(0.8 * 3600), 3600, 80],
            [
                prediction.Variance,
                prediction.SigmaAfter(3600),
                prediction.TimeToReachS(3 / Math.Sqrt(0.8 * 3600)),
                prediction.TimeToReachS(100),
            ],
            1e-6
        );
    }

    [Theory]
    [InlineData(FitMethod.Ls, 1.803e-23)]
    [InlineData(FitMethod.Gls, 1.678e-23)]
    public void ThePeriodSearchUsesTheMethodAskedFor(FitMethod method, double variance) =>
        AssertWithin(
            0.01,
            Math.Sqrt(variance / 6),
            new PeriodSearch(periodS => Pattern.DriftRejecting(periodS, 200), 200, NoiseModel.Paper, 1).SigmaInAnHour(
                600,
                method
            )
        );

    [Fact]
    public void OtherAnglesTakeNoiseFromBothAxes() =>
        AssertWithin(
            1e-6,
            9.0 / 80,
            new Prediction(
                Pattern.FromDwells(80, [0, Math.PI / 2, Math.PI, -Math.PI / 2], [20, 20, 20, 20]),
                White,
                1,
                BiasModel.Constant,
                FitMethod.Ls
            ).Variance
        );

    [Fact]
    public void CorrelationsBetweenPeriodsAreCountedInALongMean()
    {
        // Noise that rises as f⁴ lives at the edges of dwells, and the edges between periods cancel in a longer mean.
        var noise = new NoiseModel(1, SpectrumSides.One) { F4CornerHz = 0.05 };
        var one = new Prediction(Pattern.SquareWave(40, 0), noise, 1, BiasModel.Constant, FitMethod.Ls);
        var three = new Prediction(
            Pattern.FromDwells(120, [0, Math.PI, 0, Math.PI, 0, Math.PI, 0], [10, 20, 20, 20, 20, 20, 10]),
            noise,
            1,
            BiasModel.Constant,
            FitMethod.Ls
        );
        Assert.InRange(one.Correlations[0], -0.2, -0.05);
        AssertWithin(1e-3, Math.Sqrt(three.Variance), one.SigmaAfter(120));
        AssertWithin(1e-6, 120, one.TimeToReachS(one.SigmaAfter(120)));
    }

    [Fact]
    public void DwellsWithoutSamplesAreRefused() =>
        Assert.Throws<ArgumentException>(() =>
            new Prediction(Pattern.SquareWave(100, 98), White, 0.1, BiasModel.Affine, FitMethod.Ls)
        );

    /// <summary>A longer period wastes less on masking, and lets in more drift.</summary>
    [Fact]
    public void TheBestPeriodIsTheLongestForWhiteNoiseAndTheShortestForARandomWalk()
    {
        var white = new PeriodSearch(periodS => Pattern.SquareWave(periodS, 1000), 1000, White, 0.01);
        var walk = new PeriodSearch(
            periodS => Pattern.SquareWave(periodS, 1),
            1,
            White with
            {
                RandomWalkCornerHz = 10,
            },
            0.25
        );
        AssertClose(
            [5100, 86_400, 161.1, 16_110],
            [white.ShortestS, white.LongestS, walk.ShortestS, walk.LongestS],
            1e-9
        );
        Assert.InRange(white.BestPeriodS(FitMethod.Gls), 85_000, 87_000);
        Assert.Equal(160, walk.BestPeriodS(FitMethod.Ls));
    }

    [Theory]
    [InlineData(SpectrumSides.One)]
    [InlineData(SpectrumSides.Two)]
    public void TheEncodersNoiseLimitIsTheQuietestBandOverTheSignal(SpectrumSides sides)
    {
        // 1/f noise is quietest at half the sample rate, and noise that rises is quietest far below it.
        var model = new NoiseModel(3, sides);
        AssertWithin(
            1e-9,
            3 * 2 / 0.5,
            EncoderBudget.NoiseLimitRadPerRtHz(model with { FlickerCornerHz = 15 }, 0.5, 10)
        );
        AssertWithin(1e-9, 3 / 0.5, EncoderBudget.NoiseLimitRadPerRtHz(model with { F4CornerHz = 1 }, 0.5, 10));
    }
}
