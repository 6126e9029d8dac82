using GapFlight.Analysis.Noise;
using GapFlight.Science;
using GapFlight.Science.Noise;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Analysis;

/// <summary>Spectra, their fit and their covariance, on input whose answer is known exactly.</summary>
public class SpectrumTests
{
    private static readonly NoiseModel AllTerms = new(3, SpectrumSides.One)
    {
        FlickerCornerHz = 0.05,
        RandomWalkCornerHz = 0.004,
        F4CornerHz = 2,
    };

    [Fact]
    public void AModelIsItsFormulaUpToItsBandwidth()
    {
        NoiseModel model = new(3, SpectrumSides.Two)
        {
            FlickerCornerHz = 6,
            RandomWalkCornerHz = 10,
            F4CornerHz = 1,
            BandwidthHz = 2,
        };
        double expected = 2 * 9 * (1 + 3 + 25 + 16);
        AssertClose([expected, 0, expected], [model.OneSidedPsd(2), model.OneSidedPsd(2.1), model.CautiousPsd(2.1)]);
    }

    [Fact]
    public void ASinusoidsPowerLiesAtItsFrequencyWhateverTheTrend()
    {
        // Segments of 256 values, 0.5 s apart, have bins of 1/128 Hz.
        // A Hann window shares a line among three, as 1/6, 2/3, 1/6.
        double[] values =
        [
            .. Enumerable
                .Range(0, 1024)
                .Select(i => 1e3 + Math.Pow(i / 10.0, 3) + (3 * Math.Sin(Math.Tau * 11 * i / 256))),
        ];
        List<SpectrumBand> bands = Welch.Of(values, 0.5, hz => hz < 0.2 ? 4 : 1);
        SpectrumBand line = bands.MaxBy(band => band.Psd);
        Assert.Equal((11 / 128.0, 7 / 2.0), (line.FrequencyHz, line.Averages));
        AssertWithin(0.01, 4.5 * 2 / 3 * 128 / 4, line.Psd);
        Assert.InRange(bands[0].Psd, 0, 1e-2 * line.Psd);
    }

    [Fact]
    public void EverySegmentCounts()
    {
        // The last quarter holds all of the last of seven segments, and half of the one before.
        double[] values = [.. Enumerable.Range(0, 1024).Select(i => i < 768 ? 0 : Math.Sin(Math.Tau * 60 * i / 256))];
        AssertWithin(
            0.02,
            0.5 * 1.5 / 7,
            Welch.Of(values, 1, _ => 1).Sum(band => band.Psd * (band.Averages / 3.5) / 256)
        );
    }

    [Fact]
    public void ATermThatNoOneBandShowsIsKeptIfManyTogetherDo()
    {
        SpectrumBand[] bands =
        [
            .. Enumerable
                .Range(0, 400)
                .Select(i => i % 2 == 0 ? new SpectrumBand(0.01, 1.2, 10) : new SpectrumBand(1, 1.002, 10)),
        ];
        NoiseModel model = NoiseFit.To(bands, 7).Model;
        AssertClose([1.2, 1.002], [model.OneSidedPsd(0.01), model.OneSidedPsd(1)], 1e-3);
    }

    [Fact]
    public void TheBandsCoverTheSpectrumOnceAndAverageWhiteNoise()
    {
        var random = new Random(1);
        List<SpectrumBand> bands = Welch.Of([.. Enumerable.Range(0, 4096).Select(_ => random.Gaussian())], 0.5, _ => 1);

        // Seven segments of 1024, of whose 512 bins the first four are lost. Two neighbouring bins count as one.
        double averages = bands.Sum(band => band.Averages);
        Assert.Equal(7 * 508 / 2.0, averages);
        Assert.Equal((4 + 511) / 2.0 / 512, bands.Sum(band => band.Averages * band.FrequencyHz) / averages, 1e-12);
        AssertWithin(0.07, 2 * 0.5, bands.Sum(band => band.Averages * band.Psd) / averages);
        Assert.InRange(bands[^2].FrequencyHz / bands[^3].FrequencyHz, 1.1, 1.2);
    }

    [Fact]
    public void AllFourTermsAreRecoveredFromAnExactSpectrum()
    {
        (NoiseModel model, double misfit) = NoiseFit.To(Bands(AllTerms.OneSidedPsd), 7);
        AssertClose(
            [3, 0.05, 0.004, 2, 7, 0],
            [
                model.DensityMps2PerRtHz,
                model.FlickerCornerHz,
                model.RandomWalkCornerHz,
                model.F4CornerHz,
                model.BandwidthHz,
                misfit,
            ],
            1e-9
        );
    }

    [Fact]
    public void TheWhiteLevelIsTheLikeliestAndTermsThatGainLittleAreLeftOut()
    {
        // Whittle's estimate of a flat spectrum is the weighted mean, here of 4 with weight 30 and 9 with weight 10.
        SpectrumBand[] bands =
        [
            .. Bands(_ => 0)
                .Select((band, i) => band with { Psd = i % 2 == 0 ? 4 : 9, Averages = i % 2 == 0 ? 30 : 10 }),
        ];
        (NoiseModel model, double misfit) = NoiseFit.To(bands, 7);
        AssertClose(
            [Math.Sqrt(5.25), 0, 0, 0],
            [model.DensityMps2PerRtHz, model.FlickerCornerHz, model.RandomWalkCornerHz, model.F4CornerHz]
        );
        Assert.Equal(
            Math.Sqrt((0.75 * Math.Pow(Math.Log(4 / 5.25), 2)) + (0.25 * Math.Pow(Math.Log(9 / 5.25), 2))),
            misfit,
            1e-12
        );
    }

    [Fact]
    public void ASpectrumWithNoWhiteFloorStillGivesAModel()
    {
        NoiseModel model = NoiseFit.To(Bands(hz => 5 / (hz * hz)), 100).Model;
        Assert.All([1e-3, 1, 7.9], hz => AssertWithin(0.002, 5 / (hz * hz), model.OneSidedPsd(hz)));
    }

    [Fact]
    public void ASpectrumTooShortOrSilentIsRefused() =>
        Assert.All([Bands(_ => 1)[..3], Bands(hz => hz < 1 ? 1 : 0)], bands =>
            Assert.Throws<ArgumentException>(() => NoiseFit.To(bands, 7))
        );

    [Fact]
    public void ASteadyDriftHasAnAllanDeviationOfItsChangeOverRootTwo()
    {
        double[] values = [.. Enumerable.Range(0, 100).Select(i => 7 + (3.0 * i))];
        List<AllanPoint> points = AllanDeviation.Of(values, 0.5);
        Assert.Equal([0.5, 1, 2.5, 5, 10], points.Select(point => point.TauS));
        AssertClose(points.Select(point => 6 * point.TauS / Math.Sqrt(2)), points.Select(point => point.Overlapping));
        Assert.Equal(9 / Math.Sqrt(2), AllanDeviation.Overlapping(values, 3), 1e-12);
    }

    [Fact]
    public void BandLimitedWhiteNoiseHasASincCovariance()
    {
        // A density of 4 up to 0.5 Hz has a variance of 2, and a first zero at a lag of 1 s, which is four steps.
        var covariance = NoiseCovariance.Of(new NoiseModel(2, SpectrumSides.One) { BandwidthHz = 0.5 }, 0.25, 50);
        AssertClose(
            [2, 4 / Math.PI, 0, -4 / (3 * Math.PI)],
            Enumerable.Range(0, 4).Select(k => covariance.OfMeans(9, 10, 9 + (2 * k), 10 + (2 * k))),
            0.01
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void EverySumOfCovariancesIsTheDoubleSumOfSingleOnes(int stride)
    {
        var covariance = NoiseCovariance.Of(AllTerms, 1, 15 * stride);
        double Single(int a, int b) => covariance.OfMeans(a, a + 1, b, b + 1);
        double[] weights = [1, -3, 0.5, 1.5];
        int[] slots = [0, stride, 5 * stride, 14 * stride];
        double Sum(int shift) =>
            slots
                .Zip(weights)
                .Sum(a => slots.Zip(weights).Sum(b => a.Second * b.Second * Single(a.First, b.First + shift)));

        covariance.Variance([.. Enumerable.Repeat(1.0, 12)], [.. Enumerable.Range(0, 12)]);
        AssertWithin(1e-9, Sum(0), covariance.Variance(weights, slots));
        double[] even =
        [
            .. Enumerable
                .Range(0, slots[^1] + 1)
                .Select(slot => weights.ElementAtOrDefault(Array.IndexOf(slots, slot))),
        ];
        AssertClose([Sum(0), Sum(3), Sum(6)], covariance.Covariances(even, 3, 3), 1e-8);
        AssertWithin(
            1e-9,
            Enumerable.Range(2, 3).Average(a => Enumerable.Range(7, 5).Average(b => Single(a, b))),
            covariance.OfMeans(2, 5, 7, 12)
        );
        AssertWithin(1e-9, Enumerable.Range(2, 3).Average(a => Single(a, 3)), covariance.OfMeans(2, 5, 3, 4));
    }

    [Fact]
    public void ANegativeCornerIsRefused() =>
        Assert.All(
            [
                AllTerms with
                {
                    FlickerCornerHz = -1,
                },
                AllTerms with
                {
                    RandomWalkCornerHz = -1,
                },
                AllTerms with
                {
                    F4CornerHz = -1,
                },
            ],
            model => Assert.Throws<ArgumentException>(() => NoiseCovariance.Of(model, 1, 10))
        );

    private static SpectrumBand[] Bands(Func<double, double> psd) =>
        [
            .. Enumerable
                .Range(0, 20)
                .Select(i => Math.Pow(10, (i / 4.0) - 3.85))
                .Select(hz => new SpectrumBand(hz, psd(hz), 1000)),
        ];
}
