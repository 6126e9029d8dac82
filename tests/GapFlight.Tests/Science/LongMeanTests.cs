using GapFlight.Analysis.Periods;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using MathNet.Numerics.LinearAlgebra;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

/// <summary>What is made of many periods, against the full covariance matrix.</summary>
public class LongMeanTests
{
    private static readonly double[] Correlations = [0.3, -0.1];

    // Uneven in every way, and with holes of one and of three periods.
    private static readonly PeriodResult[] Uneven =
    [
        .. new[] { 1, 2, 3, 4, 6, 7, 11, 12, 13, 14 }.Select(i =>
            Records.Period(i, Math.Sin(i), 1 + (i % 3), 600 - (20 * (i % 4)))
        ),
    ];

    private static readonly Matrix<double> Covariance = Matrix<double>.Build.Dense(
        Uneven.Length,
        Uneven.Length,
        (i, j) =>
            Uneven[i].Y.SigmaMps2
            * Uneven[j].Y.SigmaMps2
            * Correlations.Prepend(1).ElementAtOrDefault((int)Math.Abs(Uneven[i].Index - Uneven[j].Index))
    );

    [Fact]
    public void TheRunningMeanWeighsByTimeAndCountsCorrelationsAcrossHoles()
    {
        var mean = new RunningMean(Correlations);
        Assert.Equal(double.NaN, mean.Mean(0).Value);
        foreach (
            PeriodResult period in Uneven
                .Append(Records.Period(5, 1e9, 1) with { Flags = PeriodFlags.Fault })
                .OrderBy(p => p.Index)
        )
        {
            mean.Add(period);
        }

        Vector<double> lengthsS = Vector<double>.Build.DenseOfEnumerable(Uneven.Select(p => p.EndS - p.StartS));
        double velocity = lengthsS.Dot(Uneven.Select(p => p.Y.MeanMps2));
        double sigma = Math.Sqrt(lengthsS * Covariance * lengthsS);
        double timeS = lengthsS.Sum();
        Assert.Equal((10, 1, timeS), (mean.Used, mean.LeftOut, mean.UsedTimeS));
        AssertClose(
            [velocity, sigma, -2 * velocity / timeS, 2 * sigma / timeS, 10 * velocity / timeS],
            [
                mean.VelocityChange(0).Value,
                mean.VelocityChange(0).Sigma,
                mean.Mean(1).Value,
                mean.Mean(1).Sigma,
                mean.BiasMps2(0),
            ],
            1e-9
        );
    }

    [Fact]
    public void ASinusoidAndItsOffsetHaveTheCovarianceOfTheirWeights()
    {
        const double Hz = 2e-4;
        const double Gain = 0.8;
        Matrix<double> weights = Matrix<double>
            .Build.DenseOfRowArrays(
                Uneven
                    .Select(p => Math.PI * Hz * (p.StartS + p.EndS))
                    .Select(phase => new[] { Gain * Math.Cos(phase), Gain * Math.Sin(phase), 1 })
            )
            .PseudoInverse();
        Matrix<double> covariance = weights * Covariance * weights.Transpose();
        var fit = SinusoidFit.Of(Uneven, 0, Hz, withOffset: true, Correlations, _ => Gain);
        Estimate[] found = [fit.Alpha, fit.Beta, fit.Offset!.Value];
        AssertClose(
            weights.EnumerateRows().Select(row => row.Dot(Uneven.Select(p => p.Y.MeanMps2))),
            found.Select(e => e.Value)
        );
        AssertClose(
            [.. covariance.Diagonal(), covariance[0, 1]],
            [.. found.Select(e => e.Sigma * e.Sigma), fit.CovarianceAlphaBeta]
        );
        Assert.Null(SinusoidFit.Of(Uneven[..2], 0, Hz, withOffset: false, Correlations, _ => Gain).Offset);
    }

    [Theory]
    [InlineData(2, 2e-4, "at least 3")]
    [InlineData(10, 1 / 1200.0, "below 1/(2 period)")]
    [InlineData(10, 0, "positive")]
    [InlineData(10, 1e-9, "from a constant")]
    public void ASinusoidThatThePeriodsCannotShowIsRefused(int count, double hz, string mention) =>
        Assert.Contains(
            mention,
            Assert.Throws<ArgumentException>(() => SinusoidFit.Of(Uneven[..count], 0, hz, true, [], _ => 1)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void ScatterAndAutocorrelationSkipTheHoles()
    {
        // Departures of ±3 from 5. Six pairs are neighbours, all opposed.
        // Of the pairs two apart, four agree and one is opposed.
        int[] indices = [0, 1, 2, 3, 5, 6, 7, 8];
        var scatter = new PeriodScatter(
            [.. indices.Select((index, i) => Records.Period(index, i % 2 == 0 ? 8 : 2, i < 4 ? 1 : 7))],
            0
        );
        double rms = Math.Sqrt(72.0 / 7);
        AssertClose(
            [rms, rms / 5, -6.0 / 8, 3.0 / 8],
            [scatter.RmsMps2, scatter.OverSigma, .. scatter.Autocorrelation]
        );
    }

    /// <summary>Chance gives the scatter of 200 periods a sigma of 5 %, and their correlations one of 0.07.</summary>
    [Theory]
    [InlineData(1.28, false, 4)]
    [InlineData(1.32, true, 0)]
    public void CorrelationsComeFromTheDataOnlyWhileTheSignalIsSteady(double overSigma, bool exceeds, int correlations)
    {
        // A square wave of 20 periods has correlations near 0.8, 0.6, 0.4, 0.2 and 0.
        var scatter = new PeriodScatter(
            [.. Enumerable.Range(0, 200).Select(i => Records.Period(i, i % 20 < 10 ? overSigma : -overSigma, 1))],
            0
        );
        Assert.Equal((exceeds, 20), (scatter.ExceedsNoise, scatter.Autocorrelation.Length));
        AssertClose(
            Enumerable.Range(1, correlations).Select(lag => 1 - (0.2 * lag)),
            scatter.NoiseCorrelations(),
            0.021
        );
    }
}
