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
    public void CleanDataIsLeftExactlyAsItIs()
    {
        Sample[] samples = Noisy(1000, _ => 0);
        List<PeriodResult> searched = samples.Demodulate(),
            plain = samples.Demodulate(Records.Settings with { FindGlitches = false });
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
        Assert.Equal((399, PeriodFlags.None, true), (period.SamplesUsed, period.Flags, period.Notes.HasFlag(PeriodNotes.SpikeDropped)));
        Assert.Equal(without.Y.MeanMps2, period.Y.MeanMps2, 1e-9);
    }

    [Fact]
    public void ManySpikesFlagThePeriod() =>
        Assert.Equal(PeriodFlags.Glitch, Noisy(1, t => t % 50 == 10.5 ? 100 : 0).Demodulate()[0].Flags);

    [Fact]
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
                    periods[5].Flags != PeriodFlags.None || Math.Abs(periods[5].Y.MeanMps2 - 3) < 6 * periods[5].Y.SigmaMps2,
                    $"a step of {size} at {atS} s"
                );
                Assert.Equal(PeriodFlags.None, periods[6].Flags);
                flagged += periods[5].Flags.HasFlag(PeriodFlags.BiasStep) ? 1 : 0;
            }
        }

        Assert.InRange(flagged, 150, 6 * 46);
    }

    [Theory]
    [InlineData(0, 300)]
    [InlineData(5, 20)]
    public void ABiasThatLeavesAndComesBackIsFlaggedOrHarmless(int period, double size)
    {
        var random = new Random(1);
        for (int i = 0; i < 150; i++)
        {
            double fromS = random.Between(0, 590),
                toS = random.Between(fromS + 5, 600);
            PeriodResult found = Noisy(period + 1, t => t - (600 * period) > fromS && t - (600 * period) < toS ? size : 0)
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
}
