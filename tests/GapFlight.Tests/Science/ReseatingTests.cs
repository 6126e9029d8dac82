using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Planning;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

/// <summary>
/// A square wave gives its three dwells the weights 1/4, -1/2 and 1/4, and two periods share an outer one. So landings
/// of variance one give a period 3/8, two neighbours a covariance of 1/16, and the mean of n periods about 1/(2n).
/// </summary>
public class ReseatingTests
{
    private static readonly Pattern Square = Pattern.SquareWave(600, 100);
    private static readonly NoiseModel Stated = new(1e-3, SpectrumSides.Two) { ReseatingMps2 = 1 };

    [Fact]
    public void APredictionCountsEachLandingAndTheSharedDwell()
    {
        var prediction = new Prediction(Square, Stated, 1);
        AssertWithin(0.001, 3.0 / 8, prediction.Variance);
        AssertWithin(0.001, 1.0 / 6, prediction.Correlations[0]);
    }

    [Theory]
    [InlineData(true, 0.03)]
    [InlineData(false, 0.08)]
    public void TheLongMeanAllowsForTheSharedDwellWhetherReseatingIsStatedOrLearnt(bool stated, double share)
    {
        const int Periods = 300;
        var mean = new RunningMean([]);
        Record(Square, Periods).Demodulate(Records.Settings with { Noise = stated ? Stated : null }).ForEach(mean.Add);
        AssertWithin(share, Math.Sqrt(0.5 / Periods), mean.Mean(0).Sigma);
    }

    /// <summary>Least squares weights the paper's dwells by their lengths, which gives 0.248.</summary>
    [Fact]
    public void GlsWeightsTheDwellsMoreEqually()
    {
        Sample[] samples = Record(Pattern.DriftRejecting(600, 200), periods: 1);
        DemodulatorSettings settings = Records.Settings with { Noise = Stated };
        AssertWithin(0.01, 0.248, Math.Pow(samples.Demodulate(settings)[0].Y.SigmaMps2, 2));

        // Three equal dwells against two: (1/3 + 1/2) / 4.
        PeriodResult weighted = samples.Demodulate(settings with { Method = FitMethod.Gls })[0];
        AssertWithin(0.01, 5.0 / 24, Math.Pow(weighted.Y.SigmaMps2, 2));
    }

    private static Sample[] Record(Pattern pattern, int periods)
    {
        var random = new Random(2);
        double offset = random.Gaussian();
        Sample At(int i)
        {
            double angleRad = pattern.DwellAt((i + 0.5) % 600)?.AngleRad ?? double.NaN;
            offset = double.IsNaN(angleRad) ? random.Gaussian() : offset;
            return Records.Measure(i + 0.5, angleRad, (0, 0), (offset + (1e-3 * random.Gaussian()), 0));
        }

        return [.. Enumerable.Range(0, 600 * periods).Select(At)];
    }
}
