using GapFlight.Analysis.Calibration;
using GapFlight.Science;
using GapFlight.Science.Calibration;
using Xunit.Abstractions;

namespace GapFlight.Tests.Analysis;

public class TumbleTests(ITestOutputHelper output)
{
    private const double G = 9.81;
    private const double NoiseMps2 = 2e-4;
    private const int Seeds = 200;

    private static readonly Term[] Terms = Enum.GetValues<Term>();
    private static readonly double[] Up = [.. Enumerable.Range(0, 12).Select(i => -0.33 + (i * 3.81 / 11))];
    private static readonly double[] Round = [.. Up[..^1], .. Up[1..].Reverse()];

    [Theory]
    [InlineData("line")]
    [InlineData("swing")]
    [InlineData("walk")]
    [Trait("Speed", "Slow")]
    public void EachTermIsRecoveredWithinItsSigmaAndGravityThenReadsTrue(string drift)
    {
        List<double>[] ratios = [.. Terms.Select(_ => new List<double>())];
        List<double> sigmas = [];
        double worst = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var sensor = new Sensor(seed);
            var study = new TumbleStudy(sensor.Tumble([.. Round, .. Round], drift), SensorAxes.Both, G);
            Assert.True(!study.Undetermined.Any(), $"seed {seed}: {study.Obstacle}");
            foreach (Term term in Terms)
                ratios[(int)term].Add((study[term]!.Value.Value - sensor.Truth[(int)term]) / study[term]!.Value.Sigma);
            sigmas.Add(study[Term.ScaleErrorY]!.Value.Sigma);
            worst = Math.Max(worst, WorstFlipError(sensor, CorrectionOf(study)));
        }

        output.WriteLine($"{drift}: {string.Join(' ', ratios.Select(term => $"{term.Rms():F2}"))}");
        output.WriteLine($"sigma of a scale {sigmas.Rms():0.0e0}, worst error of g {worst:0.0e0}");
        Assert.All(ratios, term => Assert.InRange(term.Rms(), 0.8, 1.25));
        Assert.InRange(worst, 0, 1e-4);
    }

    [Theory]
    [InlineData(new[] { 0.0, 180 }, "2 angle(s)")]
    [InlineData(new[] { 0.0, 180, -180, 360 }, "2 angle(s)")]
    [InlineData(new[] { 0.0, 12, 24, 36, 48, 60 }, "span only 60°")]
    public void TooFewAnglesDetermineNothing(double[] anglesDeg, string reason)
    {
        var study = new TumbleStudy(new Sensor(1).Tumble(Repeated(anglesDeg), "line"), SensorAxes.Both, G);
        Assert.Equal(Terms, study.Undetermined);
        Assert.Contains(reason, study.Obstacle?.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void FourPositionsGiveTheScalesAndTheSkewButNotEveryTerm()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var sensor = new Sensor(seed);
            var study = new TumbleStudy(sensor.Tumble(Repeated([0, 90, 180, 270]), "line"), SensorAxes.Both, G);
            Assert.True(study.Obstacle is null, $"seed {seed}: {study.Obstacle}");
            Assert.Empty(study.Undetermined.Intersect([Term.ScaleErrorY, Term.ScaleErrorZ, Term.SkewRad]));
            Assert.NotEmpty(study.Undetermined);
            AssertRight(sensor, study);
        }
    }

    [Fact]
    public void SixPositionsVisitedOnceGiveEveryTerm()
    {
        double[] anglesRad = [.. Enumerable.Range(0, 6).Select(i => i * Math.Tau / 6)];
        IEnumerable<double> Ratios(int seed)
        {
            var sensor = new Sensor(seed);
            var study = new TumbleStudy(sensor.Tumble(anglesRad, "walk", samplesEach: 60), SensorAxes.Both, G);
            Assert.Empty(study.Undetermined);
            return Terms.Select(term =>
                (study[term]!.Value.Value - sensor.Truth[(int)term]) / study[term]!.Value.Sigma
            );
        }

        double ratio = Enumerable.Range(0, 100).SelectMany(Ratios).Rms();
        output.WriteLine($"six positions: {ratio:F2}");
        Assert.InRange(ratio, 0.8, 1.25);
    }

    [Fact]
    public void OneAxisGivesItsOwnScaleAndNothingOfTheOther()
    {
        var sensor = new Sensor(2);
        var study = new TumbleStudy(sensor.Tumble([.. Round, .. Round], "line"), SensorAxes.YOnly, G);
        Assert.NotNull(study[Term.ScaleErrorY]);
        Assert.Subset(
            study.Undetermined.ToHashSet(),
            new HashSet<Term> { Term.ScaleErrorZ, Term.SkewRad, Term.QuadraticYPerMps2, Term.QuadraticZPerMps2 }
        );
        AssertRight(sensor, study);
    }

    [Fact]
    public void ALongSweepWithKnocksIsFitted()
    {
        var sensor = new Sensor(3);
        double[] anglesRad = [.. Enumerable.Range(0, 4000).Select(i => i * 0.01 % Math.Tau)];
        IEnumerable<Sample> knocked = sensor
            .Tumble(anglesRad, "line", samplesEach: 1)
            .Select((sample, i) => i % 500 == 7 ? sample with { YMps2 = sample.YMps2 + 0.5 } : sample);
        var study = new TumbleStudy(knocked, SensorAxes.Both, G);
        Assert.Empty(study.Undetermined);
        Assert.Equal(8, study.Spikes);
        Assert.InRange(study[Term.ScaleErrorY]!.Value.Sigma, 0, 2e-6);
        AssertRight(sensor, study);
    }

    [Fact]
    public void AReversedAngleIsNamed()
    {
        IEnumerable<Sample> samples = new Sensor(4).Tumble(Round, "line");
        var study = new TumbleStudy(samples.Select(one => one with { AngleRad = -one.AngleRad }), SensorAxes.Both, G);
        Assert.Equal(ObstacleKind.Reversed, study.Obstacle?.Kind);
    }

    [Fact]
    public void AReadingBeyondTheQuadraticTermsReachIsSaturated() =>
        Assert.Equal(
            SampleStatus.Saturated,
            new Correction { QuadraticYPerMps2 = 0.1 }
                .Apply(new Sample(0, 0, -3, 0))
                .Status
        );

    private static double[] Repeated(double[] anglesDeg) =>
        [.. Enumerable.Repeat(anglesDeg, 6).SelectMany(round => round).Select(double.DegreesToRadians)];

    private static void AssertRight(Sensor sensor, TumbleStudy study) =>
        Assert.All(Terms.Except(study.Undetermined), term =>
            Assert.Equal(sensor.Truth[(int)term], study[term]!.Value.Value, 4 * study[term]!.Value.Sigma)
        );

    private static Correction CorrectionOf(TumbleStudy study) =>
        new()
        {
            ScaleErrorY = study[Term.ScaleErrorY]!.Value.Value,
            ScaleErrorZ = study[Term.ScaleErrorZ]!.Value.Value,
            SkewRad = study[Term.SkewRad]!.Value.Value,
            QuadraticYPerMps2 = study[Term.QuadraticYPerMps2]!.Value.Value,
            QuadraticZPerMps2 = study[Term.QuadraticZPerMps2]!.Value.Value,
            EccentricityCosRad = study[Term.EccentricityCosRad]!.Value.Value,
            EccentricitySinRad = study[Term.EccentricitySinRad]!.Value.Value,
            BiasYMps2 = study.BiasMps2(0),
            BiasZMps2 = study.BiasMps2(1),
        };

    /// <summary>
    /// Half the difference of a flip, at a mounting angle every ten degrees, against gravity as a vector.
    /// </summary>
    private static double WorstFlipError(Sensor sensor, Correction correction) =>
        Enumerable
            .Range(0, 36)
            .Select(step => double.DegreesToRadians(10 * step))
            .Max(mountRad =>
            {
                Sample up = correction.Apply(sensor.Read(0, mountRad));
                Sample down = correction.Apply(sensor.Read(Math.PI, mountRad));
                double y = ((up.YMps2 - down.YMps2) / 2) - (G * Math.Cos(mountRad));
                double z = ((up.ZMps2 - down.ZMps2) / 2) - (G * Math.Sin(mountRad));
                return double.Hypot(y, z) / G;
            });

    /// <summary>The measurement equation, written out apart from the product's.</summary>
    private sealed class Sensor
    {
        private readonly Random random;
        private readonly double[] biasesMps2;

        public Sensor(int seed)
        {
            random = new Random(seed);
            double Within(double size) => random.Between(-size, size);
            double Scale() => Math.CopySign(0.02, Within(1));
            Truth = [Scale(), Scale(), Within(0.01), Within(5e-4), Within(5e-4), Within(5e-4), Within(5e-4)];
            biasesMps2 = [Within(0.5), Within(0.5)];
        }

        /// <summary>In the order of <see cref="Term"/>.</summary>
        public double[] Truth { get; }

        public Sample Read(double angleRad, double mountRad)
        {
            (double sin, double cos) = Math.SinCos(angleRad);
            double alongY = G * Math.Cos(mountRad);
            double alongZ = G * Math.Sin(mountRad);
            double y = (cos * alongY) + (sin * alongZ);
            double z = (Math.Cos(Truth[2]) * ((cos * alongZ) - (sin * alongY))) + (Math.Sin(Truth[2]) * y);
            return new Sample(
                0,
                angleRad + (Truth[5] * cos) + (Truth[6] * sin),
                ((1 + Truth[0]) * y) + (Truth[3] * y * y) + biasesMps2[0],
                ((1 + Truth[1]) * z) + (Truth[4] * z * z) + biasesMps2[1]
            );
        }

        /// <summary>
        /// Every bias drifts by 1e-6 m/s³. A swing of 2e-3 m/s², or a walk of 2e-5 m/s² a second, adds.
        /// </summary>
        public List<Sample> Tumble(double[] anglesRad, string drift, int samplesEach = 30)
        {
            double mountRad = random.Between(0, Math.Tau);
            double[] phasesRad = [random.Between(0, Math.Tau), random.Between(0, Math.Tau)];
            double[] walksMps2 = [0, 0];
            double Upset(int axis, double timeS)
            {
                walksMps2[axis] += drift == "walk" ? 2e-5 * random.Gaussian() : 0;
                double swing = drift == "swing" ? 2e-3 * Math.Sin((Math.Tau * timeS / 1500) + phasesRad[axis]) : 0;
                return (1e-6 * timeS) + swing + walksMps2[axis] + (NoiseMps2 * random.Gaussian());
            }

            List<Sample> samples = [];
            foreach (double angleRad in anglesRad)
            {
                Sample still = Read(angleRad + (1e-5 * random.Gaussian()), mountRad);
                for (int i = 0; i < samplesEach; i++)
                {
                    double timeS = samples.Count;
                    samples.Add(
                        new(timeS, still.AngleRad, still.YMps2 + Upset(0, timeS), still.ZMps2 + Upset(1, timeS))
                    );
                }
            }

            return samples;
        }
    }
}
