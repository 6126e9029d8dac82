using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Science;

/// <summary>The binned arithmetic behind sigma and the search for steps, against sums over every sample.</summary>
public class NoiseShapeTests
{
    private const double SampleStep = 2.0 / 600;

    private readonly Basis basis = new();
    private readonly List<int> ends = [];
    private readonly NoiseShapes shapes = new(models: null, SampleStep);

    [Fact]
    public void AStretchEndsAtAHoleOrATurnButNotWhereTheAngleWraps()
    {
        double[] anglesRad = [1, 1.04, 1.1, Math.PI, -Math.PI, -Math.PI, -Math.PI];
        double[] timesS = [1, 2, 3, 4, 5, 7, 10];
        ends.Add(99);
        timesS.Zip(anglesRad, (t, angle) => new Sample(t, angle, 0, 0)).Kept().FindStretchEnds(2.5, ends);
        Assert.Equal([2, 3, 6, 7], ends);
    }

    [Fact]
    public void BinsShareTheSamplesEvenlyAndNeverSpanATurn()
    {
        Build(Records.PaperAngle);
        Bin[] bins = [.. shapes.Window.Bins];
        Assert.Equal([34, 134, 266, 366, 400], ends);
        Assert.All(bins, bin => Assert.Equal(1, Math.Abs(bin.Cos), 1e-12));
        Assert.All(bins, bin => Assert.InRange(Math.Round(bin.Root * bin.Root), 17, 20));
        Assert.Equal((8.5 / 300) - 1, bins[0].Span.Centre, 1e-9);
    }

    [Fact]
    public void TooManyStretchesAreBinnedAsOne()
    {
        Build(t => (int)(t / 6) % 2 * Math.PI);
        Assert.Equal((100, BinWindow.Target), (ends.Count, shapes.Window.Bins.Length));
    }

    [Fact]
    public void AWaveformTakesFromEachKindOfNoiseWhatItsSamplesDo()
    {
        Build(Records.PaperAngle);
        double[] weights = [.. basis[Term.Cos].ToArray().Select(cos => 3 * cos)];
        double[] times = [.. basis[Term.Time]];
        double SumOverPairs(Func<double, double> covariance) =>
            weights
                .Select((weight, i) => weight * weights.Dot(times.Select(t => covariance(Math.Abs(t - times[i])))))
                .Sum();
        double Response(int kind) => shapes.Response(kind, Binned(weights));

        // The dwells have ten edges. Within one sample, the mean logarithm of the lag is ln(step) - 3/2.
        AssertClose([9 * 400, 9 * 10], [Response(NoiseKinds.White), Response(NoiseKinds.Rising)], 1e-9);
        double flicker = SumOverPairs(lag => lag > 0 ? -Math.Log(lag) : 1.5 - Math.Log(SampleStep));
        AssertWithin(0.005, flicker, Response(NoiseKinds.Flicker));
        AssertWithin(0.001, SumOverPairs(lag => -lag / 2), Response(NoiseKinds.Walk));
        AssertWithin(1e-9, 9 * ((2 * 34 * 34) + (2 * 100 * 100) + (132 * 132)), Response(NoiseKinds.Landing));

        // The band from 1.7 to 2.2 cycles a period, by its integral.
        double InBand(double lag) =>
            lag > 0 ? (double.SinPi(2.2 * lag) - double.SinPi(1.7 * lag)) / (0.5 * Math.PI * lag) : 1;
        AssertWithin(0.01, SumOverPairs(InBand), Response(NoiseKinds.FirstBand + 5));
    }

    [Fact]
    public void AWalkOfTheSignalCostsWhatTheFlipsHide()
    {
        Build(Records.PaperAngle);

        // Each increment of the walk enters with the weights after it, less those of the whole period's mean.
        double after = 0;
        double expected = 0;
        for (int second = 599; second >= 0; second--)
        {
            after += (double.IsNaN(Records.PaperAngle(second + 0.5)) ? 0 : 1.0 / 400) - (1.0 / 600);
            expected += after * after * SampleStep;
        }

        double[] weights = Binned(Enumerable.Repeat(1.0 / 400, 400));
        weights[shapes.Window.Bins.Length] = -1;
        AssertWithin(0.005, expected, shapes.Response(NoiseKinds.Walk, weights));
    }

    [Theory]
    [InlineData(BiasModel.Constant, false, 2)]
    [InlineData(BiasModel.Affine, false, 4)]
    [InlineData(BiasModel.Thermal, false, 5)]
    [InlineData(BiasModel.Affine, true, 8)] // Four positions and their direction of arrival add two to the six.
    public void ContrastsAreOrthonormalAndBlindToTheFittedTerms(BiasModel model, bool quarters, int fitted)
    {
        Build(quarters ? t => (int)(t / 50) % 4 * Math.PI / 2 : Records.PaperAngle, model);
        double[][] rows = [.. shapes.Contrasts.Rows.ToArray().Chunk(shapes.Size)];
        Assert.Equal(shapes.Window.Bins.Length - fitted, rows.Length);
        foreach (double[] row in rows)
        {
            AssertClose(rows.Select(other => other == row ? 1.0 : 0), rows.Select(other => other.Dot(row)), 1e-9);
            Assert.Equal(0, row.Dot(Binned(basis[Term.Cos].ToArray().Select(cos => 5 + cos))), 1e-9);
        }
    }

    [Fact]
    public void AWindowHoldsThePeriodBeforeAndItsFirstContrastsSeeNothingLater()
    {
        Build(Records.PaperAngle);
        Build(Records.PaperAngle, shift: 2);
        Assert.Equal((21, 42), (shapes.Window.Past, shapes.Window.Bins.Length));
        Assert.Equal((21 - 4, 42 - 4), (shapes.Contrasts.Past, shapes.Contrasts.Count));
        IEnumerable<double[]> earlier = shapes.Contrasts.Rows.ToArray().Chunk(shapes.Size).Take(17);
        Assert.All(earlier, row => AssertClose(new double[21], row[21..42], 1e-9));
        Build(Records.PaperAngle, shift: 4);
        Assert.Equal(0, shapes.Window.Past);
    }

    [Fact]
    public void ShapesAreMadeAnewOnlyForOtherAnglesOrAnotherModel()
    {
        Build(Records.PaperAngle);
        Build(Records.PaperAngle);
        Assert.Equal(1, shapes.Version);
        Build(t => Records.PaperAngle(t) * 0.9);
        Build(t => Records.PaperAngle(t) * 0.9, BiasModel.Thermal);
        Assert.Equal(3, shapes.Version);
    }

    [Fact]
    public void InPeriodsTwiceAsLongAWalkGoesTwiceAsFarAndALineHasTwiceTheCycles()
    {
        double[] levels = new double[NoiseKinds.Count];
        (levels[NoiseKinds.Walk], levels[NoiseKinds.Landing], levels[NoiseKinds.FirstBand + 3]) = (1, 5, 8);

        // The band from 0.85 to 1.25 cycles goes to 1.7 to 2.5, and another begins at 2.2.
        double[] expected = new double[NoiseKinds.Count];
        (expected[NoiseKinds.Walk], expected[NoiseKinds.Landing]) = (2, 5);
        (expected[NoiseKinds.FirstBand + 5], expected[NoiseKinds.FirstBand + 6]) = (5, 3);
        AssertClose(expected, NoiseKinds.Stretched(levels, 2), 1e-9);
    }

    [Theory]
    [InlineData(5, false)]
    [InlineData(141, false)]
    [InlineData(141, true)]
    [InlineData(266, true)]
    public void TheSearchFindsTheVeryStepThatWasMade(int sample, bool inSignal)
    {
        Build(Records.PaperAngle);
        double[] modulation = [.. basis[inSignal ? Term.Cos : Term.One]];
        double[] made = Binned(modulation.Select((value, i) => i >= sample ? -70 * value : 0));
        var whitener = new Whitener(shapes, 0);
        whitener.Assume([1, .. new double[NoiseKinds.Count - 1]]);
        Step step = new StepSearch(shapes, whitener).Find(made, inSignalToo: true);
        step.TakeFrom(shapes.Window.Bins, made);
        Assert.InRange(whitener.Measure(made), -1e-6, 1e-3 * step.Power);
    }

    [Theory]
    [InlineData(4, 5, 1, 2)]
    [InlineData(4, -1, 2, 0)]
    [InlineData(1, 6, 0, 3)]
    [InlineData(-1, -1, 0, 0)]
    public void NoLevelIsNegative(double firstRight, double secondRight, double first, double second)
    {
        double[] solution = new double[2];
        NonNegative.Solve([2, 1, 1, 2], [firstRight, secondRight], [true, true], solution);
        AssertClose([first, second], solution, 1e-6);
    }

    private double[] Binned(IEnumerable<double> values)
    {
        double[] binned = new double[shapes.Size];
        shapes.Window.Bin([.. values], binned);
        return binned;
    }

    private void Build(Func<double, double> angle, BiasModel model = BiasModel.Affine, double shift = double.NaN)
    {
        Sample At(int i) =>
            Records.Measure(i + 0.5, angle(i + 0.5), (0, 0), (0, 0)) with
            {
                TemperatureC = Math.Sin(i / 30.0),
            };
        PeriodSamples samples = Enumerable.Range(0, 600).Select(At).Kept();
        samples.FindStretchEnds(12, ends);
        basis.Build(samples, 300, 300);
        basis.TrySetTemperature(samples.TemperaturesC);
        shapes.Window.Advance(samples, basis, model, ends, shift);
        shapes.Update();
    }
}
