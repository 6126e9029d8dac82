using GapFlight.Analysis.Systematics;
using GapFlight.Ground.Sources;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using MathNet.Numerics.Distributions;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Analysis;

public class SystematicsTests
{
    // The mean of exp(-age / 20 s) over dwells of 100, 132, 100 and 68 s.
    private const double MeanOfCreep = 0.1976;

    [Fact]
    public void CreepOfFiveSigmaIsNamedIn95Of100Records()
    {
        double size = 5 / Math.Sqrt(400 * 60) / MeanOfCreep;
        int named = Enumerable
            .Range(0, 100)
            .Count(seed => Search(seed, 60, at => at.Creep(size, 20)).Findings.Any(IsCreepOnY));
        Assert.InRange(named, 95, 100);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [Trait("Speed", "Slow")]
    public void AtMostOneCleanRecordIn100IsWarnedOfEvenOnAMovingFloor(double floorStep)
    {
        int warned = Enumerable
            .Range(0, 200)
            .Count(seed => Search(seed, 15, _ => 0, floorStep: floorStep).Findings.Count > 0);
        Assert.InRange(warned, 0, 2);
    }

    [Fact]
    public void CreepTooSlowToDropIsMeasuredAndCallsForANewRecord()
    {
        Finding creep = Assert.Single(Search(1, 120, at => at.Creep(3, 20)).Findings);
        AssertWithin(0.06, 3 * MeanOfCreep, creep.ShiftMps2);
        AssertWithin(0.1, 20, creep.TimeScaleS);
        Assert.True(double.IsNaN(creep.DropS));
        Assert.InRange(3 * MeanOfCreep * Math.Exp(-creep.WaitS / 20) * Math.Sqrt(400 * 120), 0.05, 0.7);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(2.4)]
    public void NoSettlingIsPromisedToCureCreepWithASlowTail(double size)
    {
        Finding creep = Assert.Single(Search(1, 60, at => at.Creep(size * 3, 3) + at.Creep(size / 2, 40)).Findings);
        Assert.True(double.IsNaN(creep.DropS));
        Assert.InRange(creep.WaitS, 60, 1000);
    }

    [Fact]
    public void TheResultAgainstSettlingTimeIsWhatSettlingGives()
    {
        Searched before = Search(2, 30, at => at.Creep(1, 10));
        Searched after = Search(2, 30, at => at.Creep(1, 10), settleS: 30);
        AgeRow row = before.Study.ByAge().Single(row => row.FromS == 30);
        AssertWithin(0.03, after.Mean.Value - before.Mean.Value, row.Change[0].Value);
    }

    [Fact]
    public void WhatDoesNotReachTheMeanIsNotMentioned()
    {
        Assert.Empty(Search(3, 40, at => 3 * Math.Exp(-at.AgeS / 10)).Findings);
        Assert.Empty(Search(4, 40, at => 1e4 * Math.Exp(-at.TimeS / 8000)).Findings);
        Assert.Empty(Search(5, 40, at => 2 * at.Sign * Math.Sin(Math.Tau * at.TimeS / 317)).Findings);
        Assert.Empty(Search(6, 40, at => 2 * Math.Sin((Math.Tau * at.TimeS / 150) + 1)).Findings);
    }

    [Theory]
    [InlineData(317, 2)]
    [InlineData(300, 2)]
    [InlineData(913, 20)]
    public void ALineInTheBiasIsMeasuredAndTheAdvisedPeriodAvoidsIt(double cycleS, double size)
    {
        double Line(Instant at) => size * Math.Sin((Math.Tau * at.TimeS / cycleS) + 1);
        Searched before = Search(7, 60, Line);
        Finding line = Assert.Single(before.Findings);
        AssertWithin(0.01, cycleS, line.TimeScaleS);
        AssertWithin(0.1, before.RmsError, line.SizeMps2);
        Assert.InRange(Search(8, 60, Line, periodS: line.BetterPeriodsS[0]).RmsError, 0, 0.15 * before.RmsError);
    }

    [Fact]
    public void ABiasThatFollowsATemperatureThatFollowsTheFlipsIsNamed()
    {
        static double WarmK(Instant at) => Math.Sin(at.TimeS / 3000) + (0.01 * at.Sign);
        Finding found = Assert.Single(Search(9, 60, at => 20 * WarmK(at), warmK: WarmK).Findings);
        Assert.Equal(SystematicKind.ThermalBias, found.Kind);
        AssertWithin(0.05, 20 * 0.01, found.ShiftMps2);
    }

    [Fact]
    public void AResultThatFollowsTemperatureOrLandingErrorIsNamed()
    {
        static double Wobble(Instant at) => Math.Sin(Math.Pow(Math.Floor(at.TimeS / 600), 2));
        Searched warm = Search(10, 60, at => at.Sign * Wobble(at), warmK: Wobble);
        Assert.Equal(SystematicKind.Temperature, Assert.Single(warm.Findings).Kind);
        AssertWithin(0.05, 1, warm.Study.PerKelvin(0));

        Searched missed = Search(11, 60, at => at.Sign * Wobble(at), missRad: at => 1e-3 * Wobble(at));
        Assert.Equal(SystematicKind.LandingError, Assert.Single(missed.Findings).Kind);
        AssertWithin(0.05, 1e3, missed.Study.PerRadian(0));
    }

    private static bool IsCreepOnY(Finding finding) => finding is { Kind: SystematicKind.Creep, Component: 0 };

    /// <summary>A record with no signal and white noise of 1, in the paper's pattern scaled to this period.</summary>
    private static Searched Search(
        int seed,
        int periods,
        Func<Instant, double> added,
        double periodS = 600,
        double settleS = 0,
        double floorStep = 0,
        Func<Instant, double>? warmK = null,
        Func<Instant, double>? missRad = null
    )
    {
        var noise = new Normal(new Random(seed));
        var mask = new SettlingMask(settleS, 1);
        List<Sample> samples = [];
        double arrivedS = double.NegativeInfinity;
        double floor = 0;
        for (double timeS = 0.5; timeS < periods * periodS; timeS++)
        {
            floor += floorStep == 0 ? 0 : floorStep * noise.Sample();
            double angleRad = Records.PaperAngle(timeS * 600 / periodS);
            if (double.IsNaN(angleRad))
            {
                arrivedS = timeS + 0.5;
                continue;
            }

            var at = new Instant(timeS, Math.Cos(angleRad), timeS - arrivedS);
            double y = 100 + (at.Sign * floor) + noise.Sample() + added(at);
            var sample = new Sample(timeS, angleRad + (missRad?.Invoke(at) ?? 0), y, noise.Sample());
            samples.Add(mask.Apply(sample with { TemperatureC = 20 + (warmK?.Invoke(at) ?? 0) }));
        }

        var watch = new SystematicsWatch();
        List<PeriodResult> results = samples.Demodulate(
            Records.Settings with
            {
                PeriodS = periodS,
                Systematics = watch,
            }
        );
        var mean = new RunningMean([]);
        results.ForEach(mean.Add);
        double rmsError = Math.Sqrt(results.Average(period => Math.Pow(period.Y.MeanMps2, 2)));
        return new Searched(watch.Study(), mean.Mean(0), rmsError);
    }

    private readonly record struct Instant(double TimeS, double Sign, double AgeS)
    {
        public double Creep(double size, double decayS) => Sign * size * Math.Exp(-AgeS / decayS);
    }

    private sealed record Searched(SystematicsStudy Study, Estimate Mean, double RmsError)
    {
        public IReadOnlyList<Finding> Findings => Study.Findings;
    }
}
