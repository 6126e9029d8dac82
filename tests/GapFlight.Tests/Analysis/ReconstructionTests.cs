using GapFlight.Analysis.Reconstruction;
using GapFlight.Science;
using MathNet.Numerics.Distributions;

namespace GapFlight.Tests.Analysis;

/// <summary>Records of the paper's pattern with white noise, and a bias ten million times as large.</summary>
public class ReconstructionTests
{
    private const double NoiseMps2 = 1e-6;
    private const double BiasMps2 = 10;
    private const double SignalZMps2 = -3e-3;
    private const int PeriodS = 600;

    private static readonly double[] EdgesS = [34.169, 84.169, 184.169, 234.169, 365.831, 415.831, 515.831, 565.831];

    [Theory]
    [InlineData(180)]
    [InlineData(90)]
    public void OnAWanderingFloorSigmaIsTrueForSamplesAndForMeans(double farDeg)
    {
        double[] floor = Walk(seed: 1, 48_000);
        Sample[] samples = Record(2, floor.Length, t => floor[(int)t], farRad: double.DegreesToRadians(farDeg));
        List<SeriesPoint> points = Reconstruct(samples).Points;
        Assert.Equal(samples.Select(sample => sample.TimeS), points.Select(point => point.TimeS));
        Assert.Equal(samples.Select(s => s.Status == SampleStatus.Valid ? 0.0 : 1), points.Select(p => p.Bridged));
        Assert.InRange(OverSigma(points.Where(point => point.Bridged == 0), t => floor[(int)t]), 0.7, 1.3);
        Assert.InRange(OverSigma(points.Where(point => point.Bridged == 1), t => floor[(int)t]), 0.7, 1.3);

        List<SeriesPoint> means = Reconstruct(samples, new() { EveryS = PeriodS }).Points;
        Assert.Equal(80, means.Count);
        Assert.InRange(OverSigma(means, t => floor.Skip((int)t - 300).Take(PeriodS).Average()), 0.7, 1.3);
    }

    [Fact]
    public void TheVelocityChangeHasATrueSigma()
    {
        double[] overSigma =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(seed =>
                {
                    double[] floor = Walk(100 + seed, 4800);
                    var change = Reconstruct(Record(seed, floor.Length, t => floor[(int)t])).Totals.VelocityChange(0);
                    return (change.Value - floor.Sum()) / change.Sigma;
                }),
        ];
        Assert.InRange(Rms(overSigma), 0.65, 1.35);
    }

    [Fact]
    public void AcrossWindowsAConstantIsAsPreciseAsTheMeanOfTheKeptSamples()
    {
        Sample[] samples = Record(3, 400 * PeriodS, _ => 1e-4);
        (List<SeriesPoint> points, ReconstructionTotals totals) = Reconstruct(samples);
        Sample[] kept = [.. samples.Where(sample => sample.Status == SampleStatus.Valid)];
        double bestMps2 = kept.Average(sample => (sample.YMps2 - BiasMps2) * Math.Cos(sample.AngleRad));
        double bestSigmaMps2 = NoiseMps2 / Math.Sqrt(kept.Length);
        Assert.Equal(samples.Select(sample => sample.TimeS), points.Select(point => point.TimeS));
        Assert.Equal(1, totals.Mean(0).Sigma / bestSigmaMps2, 0.05);

        // An estimate that is 5 % worse than the best differs from it by 0.32 of its sigma.
        Assert.Equal(bestMps2, points.Average(point => point.Y.ValueMps2), 0.32 * bestSigmaMps2);
    }

    [Theory]
    [InlineData(6100, 1e-2)]
    [InlineData(6060, 3e-5)]
    [InlineData(6060, 1)]
    public void ABiasStepAndSpikesDoNotReachTheSignal(double atS, double stepMps2)
    {
        double Bias(double t) => t > atS ? stepMps2 : 0;
        double Spike(double t) => t is 3100.5 or 9100.5 or 9101.5 ? 1e-3 : 0;
        (List<SeriesPoint> points, ReconstructionTotals totals) = Reconstruct(
            Record(4, 12_000, _ => 1e-4, t => Bias(t) + Spike(t))
        );
        Assert.Equal((1, 3), (totals.BiasSteps, totals.Spikes));
        Assert.All(points, point => Assert.Equal(1e-4, point.Y.ValueMps2, 0.2 * NoiseMps2));
        Assert.All(points.Where(point => Math.Abs(point.TimeS - atS) > 50), point =>
            Assert.Equal(BiasMps2 + Bias(point.TimeS), point.Y.BiasMps2, NoiseMps2)
        );
    }

    [Fact]
    public void AThrustIsNotTakenForABiasStep()
    {
        static double Thrust(double t) => t is > 3100 and < 6300 ? 1e-3 : 0;
        (List<SeriesPoint> points, ReconstructionTotals totals) = Reconstruct(Record(5, 12_000, Thrust));
        Assert.Equal(0, totals.BiasSteps);
        Assert.All(points, point => Assert.Equal(Thrust(point.TimeS), point.Y.ValueMps2, NoiseMps2));
    }

    [Fact]
    public void ARestartIsBridgedWithANewBiasAndALongOutageIsNot()
    {
        IEnumerable<Sample> samples = Record(6, 18_000, t => 1e-8 * t, t => t > 3100 ? 1 : 0)
            .Where(sample => sample.TimeS is not ((> 3000 and < 3100) or (> 9000 and < 12_000)))
            .Select(sample => sample.TimeS == 3100.5 ? sample with { Status = SampleStatus.AfterGap } : sample);
        (List<SeriesPoint> points, ReconstructionTotals totals) = Reconstruct(samples);
        Assert.Equal((1, 0), (totals.Restarts, totals.BiasSteps));
        Assert.Equal(15_000, totals.CoveredS, 1e-6);
        double trueMps = 0.5e-8 * ((9000.0 * 9000) + (18_000.0 * 18_000) - (12_000.0 * 12_000));
        Assert.Equal(trueMps, totals.VelocityChange(0).Value, 3 * totals.VelocityChange(0).Sigma);
        Assert.All(points, point => Assert.Equal(1e-8 * point.TimeS, point.Y.ValueMps2, 0.3 * NoiseMps2));
    }

    [Theory]
    [InlineData(SampleStatus.Valid)]
    [InlineData(SampleStatus.Faulty)]
    public void WhereTheStageStandsStillThereIsNoValue(SampleStatus status)
    {
        IEnumerable<Sample> samples = Record(7, 18_000, _ => 0)
            .Select(s =>
                s.TimeS is > 6000 and < 12_000 ? s with { AngleRad = 0, ZMps2 = SignalZMps2, Status = status } : s
            );
        Assert.All(Reconstruct(samples).Points, point =>
        {
            if (point.TimeS is > 6600 and < 11_400)
                Assert.Equal(AxisPoint.Unknown, point.Y);
            if (point.TimeS is < 6000 or > 12_000)
                Assert.Equal(0, point.Y.ValueMps2, 0.3 * NoiseMps2);
        });
    }

    [Fact]
    public void MinutesAtRestBeforeTheFirstFlipNeverCostTheFilterItsPrecision()
    {
        for (int seed = 1; seed <= 30; seed++)
        {
            IEnumerable<Sample> samples = Record(seed, 3000, _ => 0)
                .Select(s =>
                    s.TimeS < 600 ? s with { AngleRad = 0, ZMps2 = SignalZMps2, Status = SampleStatus.Valid } : s
                );
            Assert.All(Reconstruct(samples).Points.Skip(600), point =>
                Assert.InRange(Math.Abs(point.Y.ValueMps2) / point.Y.SigmaMps2, 0, 5)
            );
        }
    }

    [Fact]
    public void AStandbyLongerThanTheHeadLosesNoRow()
    {
        const int StandbyS = 600_000;
        IEnumerable<Sample> samples = Enumerable
            .Range(0, StandbyS)
            .Select(i => new Sample(i + 0.5 - StandbyS, 0, 0, 0, SampleStatus.Masked))
            .Concat(Record(8, 6000, _ => 1e-4));
        List<SeriesPoint> means = Reconstruct(samples, new() { EveryS = PeriodS }).Points;
        Assert.Equal(Enumerable.Range(-1000, 1010).Select(i => (i + 0.5) * PeriodS), means.Select(mean => mean.TimeS));
        Assert.All(means, mean => Assert.Equal(mean.TimeS < 0, double.IsNaN(mean.Y.ValueMps2)));
    }

    [Fact]
    public void AFastUnevenRecordOfOneAxisNeedsNoValidColumn()
    {
        static double Signal(double t) => 2e-6 * Math.Sin(t / 100);
        var random = new Random(9);
        Sample[] samples =
        [
            .. Record(9, 3600, Signal, rateHz: 100)
                .Where(_ => random.NextDouble() > 0.03)
                .Select(s => s with { TimeS = s.TimeS + (0.004 * random.NextDouble()), Status = SampleStatus.Valid }),
        ];
        var settings = new ReconstructionSettings { Axes = SensorAxes.YOnly, DwellsFromAngle = new(SettleS: 1) };
        List<SeriesPoint> points = Reconstruct(samples, settings).Points;
        Assert.Equal(samples.Select(sample => sample.TimeS), points.Select(point => point.TimeS));
        Assert.InRange(OverSigma(points, Signal), 0.5, 1.5);
        Assert.InRange(Rms(points.Select(point => point.Y.SigmaMps2)), 0, 0.1 * NoiseMps2);
        Assert.Equal(AxisPoint.Unknown, points[0].Z);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SigmaCoversMicroseismThatIsTooFastToFollow(bool withModel)
    {
        static double Microseism(double t) => 2e-5 * (Math.Sin(1.1 * t) + Math.Sin(1.37 * t) + Math.Sin(1.8 * t));
        NoiseModel? model = withModel ? new NoiseModel(NoiseMps2, SpectrumSides.Two) : null;
        List<SeriesPoint> points = Reconstruct(Record(10, 12_000, Microseism), new() { NoiseY = model }).Points;
        Assert.InRange(OverSigma(points, Microseism), 0.8, 1.2);
    }

    [Fact]
    public void SigmaCoversAnEarthquakeWithNoModelAndIsNotRaisedElsewhere()
    {
        const double OnsetS = 6300;
        static double Quake(double t) =>
            t < OnsetS ? 0 : 1e-4 * Math.Exp((OnsetS - t) / 200) * (Math.Sin(0.31 * t) + Math.Sin(0.42 * t));
        List<SeriesPoint> points = Reconstruct(Record(11, 24_000, Quake)).Points;
        Assert.InRange(OverSigma(points.Where(point => point.TimeS is > OnsetS and < OnsetS + 900), Quake), 0.4, 1.3);
        Assert.All(
            points.Where(point => Math.Abs(point.TimeS - OnsetS) > 3000),
            point => Assert.InRange(point.Y.SigmaMps2, 0, NoiseMps2 / 4)
        );
    }

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    private static double OverSigma(IEnumerable<SeriesPoint> points, Func<double, double> truth) =>
        Rms(points.Select(point => (point.Y.ValueMps2 - truth(point.TimeS)) / point.Y.SigmaMps2));

    private static double[] Walk(int seed, int length)
    {
        double[] walk = [.. Normal.Samples(new Random(seed), 0, 3e-7).Take(length)];
        for (int i = 1; i < length; i++)
            walk[i] += walk[i - 1];
        return walk;
    }

    private static (List<SeriesPoint> Points, ReconstructionTotals Totals) Reconstruct(
        IEnumerable<Sample> samples,
        ReconstructionSettings? settings = null
    )
    {
        List<SeriesPoint> points = [];
        var reconstructor = new Reconstructor(settings ?? new ReconstructionSettings(), points.Add);
        foreach (Sample sample in samples)
            reconstructor.Add(sample);
        return (points, reconstructor.Complete());
    }

    private static Sample[] Record(
        int seed,
        int lengthS,
        Func<double, double> signal,
        Func<double, double>? bias = null,
        double farRad = Math.PI,
        int rateHz = 1
    )
    {
        var noise = new Normal(0, NoiseMps2, new Random(seed));
        var samples = new Sample[lengthS * rateHz];
        for (int i = 0; i < samples.Length; i++)
        {
            double t = (i + 0.5) / rateHz;
            int part = ~Array.BinarySearch(EdgesS, t % PeriodS);
            bool flipping = part % 2 == 1;
            double turned = flipping ? ((t % PeriodS) - EdgesS[part - 1]) / 50 : 0;
            double angleRad = farRad * (part % 4 < 2 ? turned : 1 - turned);
            (double sin, double cos) = Math.SinCos(angleRad);
            samples[i] = new Sample(
                t,
                angleRad,
                (cos * signal(t)) + (sin * SignalZMps2) + BiasMps2 + (bias?.Invoke(t) ?? 0) + noise.Sample(),
                (-sin * signal(t)) + (cos * SignalZMps2) + noise.Sample(),
                flipping ? SampleStatus.Masked : SampleStatus.Valid
            );
        }

        return samples;
    }
}
