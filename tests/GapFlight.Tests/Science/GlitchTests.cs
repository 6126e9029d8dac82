using GapFlight.Science;

namespace GapFlight.Tests.Science;

public class GlitchTests
{
    private static Sample[] Noisy(int periods, Func<double, double> glitch)
    {
        var random = new Random(8);
        return Records.Paper(periods, t => random.Gaussian() + glitch(t));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void CleanDataIsLeftExactlyAsItIs()
    {
        Sample[] samples = Noisy(1000, _ => 0);
        List<PeriodResult> searched = samples.Demodulate();
        List<PeriodResult> plain = samples.Demodulate(Records.Settings with { FindGlitches = false });
        Assert.Equal(plain.Select(p => p.Y.MeanMps2), searched.Select(p => p.Y.MeanMps2));
        Assert.InRange(searched.Count(p => p.Flags != PeriodFlags.None), 0, 1);
    }

    [Theory]
    [InlineData(300.5, 15)]
    [InlineData(84.5, -1e3)]
    [InlineData(599.5, 1e9)]
    public void ASpikeIsDropped(double atS, double size)
    {
        PeriodResult period = Noisy(1, t => t == atS ? size : 0).Demodulate()[0];
        PeriodResult without = Noisy(1, _ => 0).Where(s => s.TimeS != atS).Demodulate()[0];
        Assert.Equal(
            (399, PeriodFlags.None, true),
            (period.SamplesUsed, period.Flags, period.Notes.HasFlag(PeriodNotes.SpikeDropped))
        );
        Assert.Equal(without.Y.MeanMps2, period.Y.MeanMps2, 1e-9);
    }

    [Fact]
    public void ManySpikesFlagThePeriod() =>
        Assert.Equal(PeriodFlags.Glitch, Noisy(1, t => t % 50 == 10.5 ? 100 : 0).Demodulate()[0].Flags);

    [Fact]
    [Trait("Speed", "Slow")]
    public void ABiasStepIsFlaggedOrHarmless()
    {
        // Steps near twice the noise of a sample are the blind spot that docs/science.md states.
        int flagged = 0;
        foreach (double size in new[] { 0.5, 1, 3, 5, 20, -1e4 })
        {
            for (double atS = 3003; atS < 3600; atS += 13)
            {
                List<PeriodResult> periods = Noisy(7, t => t > atS ? size : 0)
                    .Demodulate(Records.Settings with { Noise = new NoiseModel(1, SpectrumSides.Two) });
                Assert.True(
                    periods[5].Flags != PeriodFlags.None
                        || Math.Abs(periods[5].Y.MeanMps2 - 3) < 6 * periods[5].Y.SigmaMps2,
                    $"a step of {size} at {atS} s"
                );

                // A faint step in a period's last seconds shows only in the next.
                if (periods[5].Flags != PeriodFlags.None || atS < 3580)
                    Assert.Equal(PeriodFlags.None, periods[6].Flags);
                flagged += periods[5].Flags.HasFlag(PeriodFlags.BiasStep) ? 1 : 0;
            }
        }

        Assert.InRange(flagged, 150, 6 * 46);
    }

    [Theory]
    [InlineData(0, 300)]
    [InlineData(5, 20)]
    [Trait("Speed", "Slow")]
    public void ABiasThatLeavesAndComesBackIsFlaggedOrHarmless(int period, double size)
    {
        var random = new Random(1);
        for (int i = 0; i < 150; i++)
        {
            double fromS = random.Between(0, 590);
            double toS = random.Between(fromS + 5, 600);
            PeriodResult found = Noisy(period + 1, t =>
                    t - (600 * period) > fromS && t - (600 * period) < toS ? size : 0
                )
                .Demodulate(Records.Settings with { Noise = new NoiseModel(1, SpectrumSides.Two) })[^1];
            Assert.True(
                found.Flags != PeriodFlags.None || Math.Abs(found.Y.MeanMps2 - 3) < 6 * found.Y.SigmaMps2,
                $"from {fromS} s to {toS} s"
            );
        }
    }

    [Fact]
    public void TheSigmaOfASteppedPeriodCoversItsError()
    {
        PeriodResult period = Noisy(1, t => t > 210 ? 100 : 0).Demodulate()[0];
        Assert.Equal(PeriodFlags.BiasStep, period.Flags);
        Statistics.AssertWithin(0.1, Math.Abs(period.Y.MeanMps2 - 3), period.Y.SigmaMps2);
    }

    [Theory]
    [InlineData(3, PeriodFlags.None, true)]
    [InlineData(4, PeriodFlags.Glitch, false)]
    public void ThreeSpikesAreANoteAndFourAFlag(int count, PeriodFlags flags, bool noted)
    {
        // Each hides the next, and they are on one axis only.
        PeriodResult period = Noisy(1, _ => 0)
            .Select(
                (s, i) =>
                    s with
                    {
                        ZMps2 =
                            s.ZMps2
                            + (
                                i is >= 240 and < 360 && i % 30 == 0 && i < 240 + (30 * count)
                                    ? Math.Pow(1e3, (i - 210) / 30)
                                    : 0
                            ),
                    }
            )
            .Demodulate()[0];
        Assert.Equal(
            (400 - count, flags, noted),
            (period.SamplesUsed, period.Flags, period.Notes.HasFlag(PeriodNotes.SpikeDropped))
        );
    }

    [Fact]
    public void NothingIsSearchedForUnlessAsked()
    {
        PeriodResult period = Noisy(1, t => t == 300.5 || t > 400 ? 100 : 0)
            .Demodulate(Records.Settings with { FindGlitches = false })[0];
        Assert.Equal(
            (400, PeriodFlags.None, PeriodNotes.SigmaFromData),
            (period.SamplesUsed, period.Flags, period.Notes)
        );
    }

    /// <summary>The quieter model gives a period's mean a sigma of 0.05. A spike under 0.4 is harmless.</summary>
    [Theory]
    [InlineData(0.3, PeriodNotes.None)]
    [InlineData(0.6, PeriodNotes.SpikeDropped)]
    public void InARecordWithNoNoiseOnlyWhatCouldMatterIsASpike(double size, PeriodNotes notes)
    {
        DemodulatorSettings settings = Records.Settings with
        {
            Noise = new NoiseModel(1, SpectrumSides.Two),
            NoiseZ = new NoiseModel(9, SpectrumSides.Two),
        };
        Assert.Equal(notes, Records.Paper(1, t => t == 300.5 ? size : 0).Demodulate(settings)[0].Notes);
    }

    [Theory]
    [InlineData(3419, 1e4)]
    [InlineData(3510, 300)]
    [InlineData(3510, 1e7)]
    public void AHugeStepIsFlaggedWhenTheSamplesBesideItWereDropped(double atS, double size) =>
        Assert.Equal(PeriodFlags.BiasStep, Noisy(6, t => t > atS ? size : 0).Demodulate()[5].Flags);

    [Theory]
    [InlineData(60, 8)]
    [InlineData(130, 3)]
    [InlineData(210, -4)]
    [InlineData(300, 3)]
    [InlineData(470, 3)]
    public void AStepTooSmallToStandOutOfItsNeighboursIsFoundAndSpoilsNoOtherSigma(double atS, double size)
    {
        List<PeriodResult> periods = Noisy(7, t => t > 3000 + atS ? size : 0).Demodulate();
        Assert.Equal([0, 0, 0, 0, 0, PeriodFlags.BiasStep, 0], periods.Select(p => p.Flags));
        Statistics.AssertWithin(0.25, Noisy(7, _ => 0).Demodulate()[6].Y.SigmaMps2, periods[6].Y.SigmaMps2);
        Assert.InRange(Math.Abs(periods[5].Y.MeanMps2 - 3) / periods[5].Y.SigmaMps2, 0, 2);
    }

    [Theory]
    [InlineData(75, 3)]
    [InlineData(225, 3)]
    [InlineData(225, -8)]
    [InlineData(225, 20)]
    public void AStepInATurnOfAPeriodOfThreeDwellsIsFlaggedOrCovered(double atS, double size)
    {
        const int PeriodS = 300;
        var random = new Random(1);
        Sample At(double timeS)
        {
            double angleRad = (timeS % PeriodS) switch
            {
                < 65 or > 240 => 0,
                > 90 and < 215 => Math.PI,
                _ => double.NaN,
            };

            // One step in the last of every ten periods.
            double biasMps2 = size * Math.Floor((timeS + PeriodS - atS) / (10 * PeriodS));
            return Records.Measure(timeS, angleRad, (3, -2), (biasMps2 + random.Gaussian(), random.Gaussian()));
        }

        List<PeriodResult> periods = Enumerable
            .Range(0, 400 * PeriodS)
            .Select(i => At(i + 0.5))
            .Demodulate(Records.Settings with { PeriodS = PeriodS });
        long[] flagged = [.. periods.Where(period => period.Flags != PeriodFlags.None).Select(period => period.Index)];
        IEnumerable<PeriodResult> used = periods.Where(period => period.Flags == PeriodFlags.None);
        Assert.All(used, period => Assert.Equal(3, period.Y.MeanMps2, 4 * period.Y.SigmaMps2));

        // The smallest are learnt as offsets of the landings.
        Assert.InRange(flagged.Count(index => index % 10 == 9), size == 3 ? 10 : 36, 40);
        Assert.InRange(flagged.Count(index => index % 10 != 9), 0, 1);
    }

    /// <summary>Smaller ones are the blind spot that docs/science.md states.</summary>
    [Theory]
    [InlineData(0, 80)]
    [InlineData(10, 10)]
    public void ABiasThatLeavesInOneFlipAndComesBackInAnotherIsFlagged(int period, double size) =>
        Assert.Equal(
            PeriodFlags.BiasStep,
            Noisy(period + 1, t => t - (600 * period) is > 60 and < 210 ? size : 0).Demodulate()[^1].Flags
        );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ASignalThatCurvesIsNoStepButAStepUnderItIs(double noise)
    {
        var random = new Random(9);
        IEnumerable<Sample> curved = Records
            .Paper(14, t => (noise * random.Gaussian()) + (t > 7500 ? 5 : 0))
            .Select(s =>
                s with
                {
                    YMps2 = s.YMps2 + (Math.Cos(s.AngleRad) * 200 * Math.Sin(s.TimeS / 900)),
                    ZMps2 = 0,
                }
            );
        List<PeriodResult> periods = curved.Demodulate(
            Records.Settings with
            {
                Noise = new NoiseModel(1, SpectrumSides.Two),
            }
        );
        Assert.Equal([12], periods.Where(p => p.Flags != PeriodFlags.None).Select(p => p.Index));
    }

    [Theory]
    [InlineData(1e-8, SensorAxes.Both, PeriodFlags.None)]
    [InlineData(1e-8, SensorAxes.YOnly, PeriodFlags.None)]
    [InlineData(1e-8, SensorAxes.ZOnly, PeriodFlags.None)]
    [InlineData(1e-4, SensorAxes.Both, PeriodFlags.BiasStep)]
    public void RoundingInTheTenthDigitIsNoStep(double size, SensorAxes axes, PeriodFlags flags) =>
        Assert.Equal(
            flags,
            Records.Paper(1, t => t > 210 ? size : 0).Demodulate(Records.Settings with { Axes = axes })[0].Flags
        );

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    public void ABiasThatJumpsAgainAndAgainIsNoiseOnEitherAxis(int onY, int onZ)
    {
        static double Bias(double timeS) => (int)(timeS / 21) % 2 * 50;
        IEnumerable<Sample> samples = Noisy(1, _ => 0)
            .Select(s => s with { YMps2 = s.YMps2 + (onY * Bias(s.TimeS)), ZMps2 = s.ZMps2 + (onZ * Bias(s.TimeS)) });
        PeriodResult period = samples.Demodulate()[0];
        Assert.True(period.Notes.HasFlag(PeriodNotes.Jumped));
        Assert.Equal((onY == 1, onZ == 1), (period.Y.SigmaMps2 > 1, period.Z.SigmaMps2 > 1));
        Assert.Equal(3, period.Y.MeanMps2, 3 * period.Y.SigmaMps2);
        Assert.Equal(-2, period.Z.MeanMps2, 3 * period.Z.SigmaMps2);
    }

    [Theory]
    [InlineData(0.3, PeriodFlags.None)]
    [InlineData(10, PeriodFlags.BiasStep)]
    public void APairOfStepsTooSmallToMatterIsLeftAlone(double size, PeriodFlags flags) =>
        Assert.Equal(
            flags,
            Records
                .Paper(1, t => t is > 60 and < 210 ? size : 0)
                .Demodulate(Records.Settings with { Noise = new NoiseModel(1, SpectrumSides.Two) })[0]
                .Flags
        );

    [Fact]
    public void EachAxisIsJudgedByItsOwnModel() =>
        Assert.Equal(
            PeriodFlags.BiasStep,
            Records
                .Paper(1, t => t > 300 ? 3 : 0)
                .Demodulate(
                    Records.Settings with
                    {
                        Noise = new(9, SpectrumSides.Two),
                        NoiseZ = new(1, SpectrumSides.Two),
                    }
                )[0]
                .Flags
        );

    [Fact]
    public void ARandomWalkIsSeldomTakenForStepsEvenInAFirstPeriod()
    {
        static PeriodResult First(int seed)
        {
            var random = new Random(seed);
            double walked = 0;
            return Records.Paper(1, _ => walked += random.Gaussian()).Demodulate()[0];
        }

        Assert.InRange(Enumerable.Range(0, 100).Count(seed => First(seed).Flags != PeriodFlags.None), 0, 2);
    }
}
