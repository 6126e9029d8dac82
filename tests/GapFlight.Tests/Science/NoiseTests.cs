using GapFlight.Analysis.Noise;
using GapFlight.Science;
using GapFlight.Science.Noise;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

public class NoiseTests
{
    [Theory]
    [InlineData(1, 2.922319e-01, 2.922319e-01)]
    [InlineData(10, 9.965736e-02, 9.159953e-02)]
    [InlineData(100, 3.897804e-02, 3.241343e-02)]
    public void AllanDeviationsMatchNistSp1065(double tauS, double plain, double overlapping)
    {
        double[] values = new double[1000];
        long n = 1234567890;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = n / 2147483647.0;
            n = 16807 * n % 2147483647;
        }
        AllanPoint point = AllanDeviation.Of(values, 1).Single(point => point.TauS == tauS);
        AssertWithin(1e-6, plain, point.Plain);
        AssertWithin(1e-6, overlapping, point.Overlapping);
    }

    [Fact]
    public void WhiteNoiseAndARandomWalkAreRecoveredUnderALargeDrift()
    {
        // Steps of sigma q every dt give a one-sided density of q² / (2 pi² f² dt), and white noise of sigma w gives 2
        // w² dt.
        const double StepS = 0.1;
        const double White = 2;
        const double Walk = 0.05;
        var random = new Random(10);
        double walked = 0;
        double[] values =
        [
            .. Enumerable
                .Range(0, 200_000)
                .Select(i => (1e-6 * i * i) + (White * random.Gaussian()) + (walked += Walk * random.Gaussian())),
        ];
        (NoiseModel model, double misfit) = NoiseFit.To(Welch.Of(values, StepS, _ => 1), 5);
        AssertWithin(0.02, White * Math.Sqrt(2 * StepS), model.DensityMps2PerRtHz);
        AssertWithin(0.05, Walk / (Math.Tau * White * StepS), model.RandomWalkCornerHz);
        Assert.Equal((0, 0, SpectrumSides.One), (model.FlickerCornerHz, model.F4CornerHz, model.Sides));
        Assert.InRange(misfit, 0.005, 0.1);
    }

    [Fact]
    public void ARandomWalksCovarianceGivesTheTextbookVarianceOfAdjacentMeans()
    {
        // The difference of two adjacent means over T, for a one-sided density h / f², has variance 4 pi² h T / 3.
        var covariance = NoiseCovariance.Of(
            new NoiseModel(1e-3, SpectrumSides.One) { RandomWalkCornerHz = 1e3 },
            1,
            2000
        );
        double variance =
            covariance.OfMeans(0, 100, 0, 100)
            + covariance.OfMeans(100, 200, 100, 200)
            - (2 * covariance.OfMeans(100, 200, 0, 100));
        AssertWithin(0.015, 4 * Math.PI * Math.PI * 100 / 3, variance);
        AssertWithin(
            1e-6,
            variance,
            covariance.Variance(
                [.. Enumerable.Range(0, 200).Select(i => i < 100 ? 0.01 : -0.01)],
                [.. Enumerable.Range(0, 200)]
            )
        );
    }
}
