using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Noise;
using MathNet.Numerics.LinearAlgebra;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

/// <summary>The fit against the textbook's (JᵀC⁻¹J)⁻¹JᵀC⁻¹m, with both axes in one dense system.</summary>
public class GlsTests
{
    private static readonly NoiseModel NoiseY = new(1, SpectrumSides.One) { RandomWalkCornerHz = 0.3 };
    private static readonly NoiseModel NoiseZ = new(2, SpectrumSides.One) { F4CornerHz = 0.4 };

    [Theory]
    [InlineData(FitMethod.Ls)]
    [InlineData(FitMethod.Gls)]
    public void EachPeriodIsTheDenseSolutionForItsOwnSamples(FitMethod method)
    {
        var random = new Random(1);
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, 120)
                .Where(i => i % 10 != 0 && i != 55)
                .Select(i => new Sample((i + 0.5) / 2, i / 5 % 4 * 1.5, random.Gaussian(), random.Gaussian())),
        ];
        List<PeriodResult> periods = samples.Demodulate(
            new()
            {
                PeriodS = 20,
                StepS = 0.5,
                Method = method,
                Noise = NoiseY,
                NoiseZ = NoiseZ,
                FindGlitches = false,
            }
        );
        Assert.Equal(3, periods.Count);
        foreach (PeriodResult period in periods)
        {
            (Vector<double> x, Vector<double> sigma) = Solve(
                [.. samples.Where(s => s.TimeS > period.StartS && s.TimeS < period.EndS)],
                period.StartS + 10,
                method
            );
            AssertClose(
                [x[0], x[1], x[2], x[3], x[4], x[5], sigma[0], sigma[1]],
                [
                    period.Y.MeanMps2,
                    period.Z.MeanMps2,
                    period.Y.SlopeMps3,
                    period.Z.SlopeMps3,
                    period.Y.BiasMps2,
                    period.Z.BiasMps2,
                    period.Y.SigmaMps2,
                    period.Z.SigmaMps2,
                ],
                1e-8
            );
        }
    }

    /// <summary>
    /// The inverse covariance of white noise is one over its variance, so each block must get its own mean over that.
    /// </summary>
    [Fact]
    public void ManySamplesShareWeightsInBlocksThatNeverSpanATurn()
    {
        PeriodSamples samples = Enumerable
            .Range(0, 1300)
            .Select(i => new Sample(i + 0.5, i < 650 ? 0 : Math.PI, 0, 0))
            .Kept();
        var basis = new Basis();
        basis.Build(samples, 650, 650);
        Basis weighted = new GlsWeighting(new NoiseModel(2, SpectrumSides.Two), 1, 1300).Apply(
            basis,
            [.. Enumerable.Range(0, 1300)],
            [650, 1300],
            [650, 1300]
        )!;
        AssertClose(basis[Term.Cos].ToArray().Select(cos => cos / 4), weighted[Term.Cos].ToArray(), 1e-9);
        AssertClose(Enumerable.Repeat(basis[Term.Time][4] / 4, 3), weighted[Term.Time][3..6].ToArray(), 1e-9);
    }

    private static (Vector<double> Values, Vector<double> Sigmas) Solve(
        Sample[] samples,
        double centreS,
        FitMethod method
    )
    {
        static double[] Row(double cos, double sin, double t, int z) =>
            [cos, sin, cos * t, sin * t, 1 - z, z, (1 - z) * t, z * t];
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays([
            .. samples.Select(s => Row(Math.Cos(s.AngleRad), Math.Sin(s.AngleRad), s.TimeS - centreS, 0)),
            .. samples.Select(s => Row(-Math.Sin(s.AngleRad), Math.Cos(s.AngleRad), s.TimeS - centreS, 1)),
        ]);
        int[] slots = [.. samples.Select(s => (int)(2 * s.TimeS))];
        Matrix<double> Block(NoiseCovariance noise) =>
            Matrix<double>.Build.Dense(slots.Length, slots.Length, (i, j) =>
                noise.OfMeans(slots[i], slots[i] + 1, slots[j], slots[j] + 1)
            );
        Matrix<double> covariance = Block(NoiseCovariance.Of(NoiseY, 0.5, 40))
            .DiagonalStack(Block(NoiseCovariance.Of(NoiseZ, 0.5, 40)));
        Matrix<double> weighted = method == FitMethod.Gls ? covariance.Solve(design).Transpose() : design.Transpose();
        Matrix<double> weights = (weighted * design).Solve(weighted);
        return (
            weights
                * Vector<double>.Build.DenseOfArray([.. samples.Select(s => s.YMps2), .. samples.Select(s => s.ZMps2)]),
            (weights * covariance * weights.Transpose()).Diagonal().PointwiseSqrt()
        );
    }
}
