using GapFlight.Analysis.Design;
using GapFlight.Analysis.Periods;
using GapFlight.Science;
using GapFlight.Science.Planning;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

/// <summary>
/// Each figure is held to 3.5 % of what the paper prints, and to 1 % of an independent NumPy calculation.
/// </summary>
public class PaperTests
{
    private static readonly Pattern Pattern = Pattern.DriftRejecting(600, 200);
    private static readonly Prediction Ls = new(Pattern, NoiseModel.Paper, 1, BiasModel.Affine, FitMethod.Ls);

    [Fact]
    public void LsVariance() => AssertAgrees(1.84e-23, 1.803e-23, Ls.Variance);

    [Fact]
    public void GlsVarianceByTheFrequencyDomainFormula() =>
        AssertAgrees(1.71e-23, 1.678e-23, PatternSpectrum.GlsFormulaVariance(Pattern, NoiseModel.Paper, 1));

    [Fact]
    public void NeighbouringPeriodsAreNearlyIndependent() => Assert.Equal(0.005, Ls.Correlations[0], 0.0005);

    [Fact]
    public void AThreeHourMeanReachesOnePicometre()
    {
        AssertAgrees(1e-12, 1.005e-12, Ls.SigmaAfter(3 * 3600));
        AssertWithin(1e-6, 3 * 3600, Ls.TimeToReachS(Ls.SigmaAfter(3 * 3600)));
    }

    [Fact]
    public void ADailySinusoidFromSixtyPeriods()
    {
        PeriodResult[] periods =
        [
            .. Enumerable
                .Range(1, 60)
                .Select(i => new PeriodResult(
                    i,
                    (600 * i) - 300,
                    (600 * i) + 300,
                    400,
                    new AxisResult(
                        (2e-11 * Math.Cos(Math.Tau * i / 144)) - (5e-11 * Math.Sin(Math.Tau * i / 144)),
                        Math.Sqrt(Ls.Variance),
                        0,
                        0
                    ),
                    default,
                    0,
                    0
                )),
        ];
        var fit = SinusoidFit.Of(periods, 0, 1.0 / 86_400, withOffset: false, Ls.Correlations, _ => 1);
        AssertAgrees(8.7e-13, 8.58e-13, fit.Alpha.Sigma);
        AssertAgrees(7.3e-13, 7.23e-13, fit.Beta.Sigma);
        AssertAgrees(2.4e-13, 2.36e-13, Math.Sqrt(-fit.CovarianceAlphaBeta));
        AssertWithin(1e-9, 2e-11, fit.Alpha.Value);
        AssertWithin(1e-9, -5e-11, fit.Beta.Value);
    }

    [Fact]
    public void TheSpectrumPeaksNearTwoOverThePeriod() =>
        Assert.Equal(1.91, PatternSpectrum.PeakHz(Pattern) * 600, 0.01);

    [Theory]
    [InlineData(FitMethod.Gls, 600)]
    [InlineData(FitMethod.Gls, 620)]
    [InlineData(FitMethod.Ls, 560)]
    [Trait("Speed", "Slow")]
    public void TheBestPeriodLiesOnAFlatOptimum(FitMethod method, double publishedS)
    {
        var search = new PeriodSearch(periodS => Pattern.DriftRejecting(periodS, 200), 200, NoiseModel.Paper, 1);
        double bestS = search.BestPeriodS(method);
        AssertWithin(0.07, publishedS, bestS);
        Assert.InRange(search.SigmaInAnHour(publishedS, method) / search.SigmaInAnHour(bestS, method), 0.9999, 1.002);
    }

    [Fact]
    public void TheAngleNoiseLimit() =>
        AssertAgrees(1.3e-4, 1.28e-4, EncoderBudget.NoiseLimitRadPerRtHz(NoiseModel.Paper, 4.6e-7, 1));

    [Fact]
    public void TheAngleOffsetLimit() => AssertWithin(1e-9, 1e-5, EncoderBudget.OffsetLimitRad(1e-12, 1e-7));

    [Theory]
    [InlineData(600, 200, 34.169, 131.662, 1.803e-23, 1.735e-23)]
    [InlineData(360, 100, 22.656, 84.687, 2.187e-23, 2.130e-23)]
    [InlineData(180, 40, 12.438, 45.125, 3.289e-23, 3.206e-23)]
    public void DwellsAndVariancesOfOtherSettings(
        double periodS,
        double maskingS,
        double outerS,
        double middleS,
        double ls,
        double gls
    )
    {
        var pattern = Pattern.DriftRejecting(periodS, maskingS);
        double reversedS = (periodS - maskingS) / 4;
        Assert.Equal(
            [outerS, reversedS, middleS, reversedS, outerS],
            pattern.Dwells.Select(dwell => Math.Round(dwell.DurationS, 3))
        );
        AssertWithin(0.01, ls, new Prediction(pattern, NoiseModel.Paper, 1, BiasModel.Affine, FitMethod.Ls).Variance);
        AssertWithin(0.01, gls, new Prediction(pattern, NoiseModel.Paper, 1, BiasModel.Affine, FitMethod.Gls).Variance);
        AssertWithin(0.02, ls, PatternSpectrum.LsVariance(pattern, NoiseModel.Paper, 1));
    }

    private static void AssertAgrees(double paper, double computed, double actual)
    {
        AssertWithin(0.035, paper, actual);
        AssertWithin(0.01, computed, actual);
    }
}
