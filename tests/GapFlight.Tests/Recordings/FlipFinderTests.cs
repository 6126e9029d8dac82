using GapFlight.Recordings.Positions;

namespace GapFlight.Tests.Recordings;

public class FlipFinderTests
{
    [Fact]
    public void ThePapersFourFlipsMakeOnePeriod()
    {
        FlipFinder flips = Watch(1500, 1, Records.PaperAngle);
        Assert.Equal((true, 10, false, 600), (flips.Turned, flips.Count, flips.HasEnough, flips.FindPeriodS(1)));
    }

    [Theory]
    [InlineData(37.5, 0.1, 37.5)]
    [InlineData(61.37, 0.01, 61.37)]
    [InlineData(0.25, 0.01, 0.25)]
    [InlineData(1230, 10, 1230)]
    [InlineData(1200.4, 10, 1200)]
    [InlineData(1203, 10, 1203)]
    [InlineData(100.01, 0.1, 100)]
    public void ThePeriodIsTheRoundestThatTheTimingAllows(double periodS, double stepS, double foundS) =>
        Assert.Equal(foundS, Watch(12 * periodS, stepS, t => Square(t / periodS)).FindPeriodS(stepS));

    [Fact]
    public void ASmoothTurnIsTimedBetweenItsSamples()
    {
        // Samples 7 s apart could time a sudden flip only to 7 s.
        FlipFinder flips = Watch(2100, 7, t => Math.PI / 2 * (1 - Math.Cos(Math.Tau * t / 103)));
        Assert.Equal(103, flips.FindPeriodS(1));
    }

    [Theory]
    [InlineData(220, null)]
    [InlineData(270, 100.0)]
    public void FiveFlipsAreTheFewestThatShowAPeriod(double lengthS, double? periodS) =>
        Assert.Equal(periodS, Watch(lengthS, 1, t => Square(t / 100)).FindPeriodS(1));

    [Fact]
    public void FlipsThatSlowDownHaveNoPeriod() =>
        Assert.Null(Watch(3000, 1, t => Square(Math.Sqrt(t) / 10)).FindPeriodS(1));

    [Theory]
    [InlineData(0.5, 100.0)]
    [InlineData(8, null)]
    public void FlipsMayJitterByAboutAPerCentOfThePeriod(double jitterS, double? periodS)
    {
        var random = new Random(2);
        double[] flipsS = [.. Enumerable.Range(1, 41).Select(i => (50 * i) + random.Between(-jitterS, jitterS))];
        Assert.Equal(
            periodS,
            Watch(2100, 0.25, t => flipsS.Count(flipS => flipS < t) % 2 * Math.PI).FindPeriodS(0.1) is { } foundS
            && foundS < 200
                ? foundS
                : null
        );
    }

    [Fact]
    public void OneLateFlipDoesNotHideThePeriod() =>
        Assert.Equal(100, Watch(1500, 1, t => t is > 540 and < 570 ? 0 : Square(t / 100)).FindPeriodS(1));

    [Fact]
    public void JitterOnTheWayIsOneFlip()
    {
        var random = new Random(1);
        Assert.Equal(1, Watch(1000, 1, t => (Math.PI * t / 1000) + (0.03 * random.Gaussian())).Count);
    }

    [Theory]
    [InlineData(0.2, false)]
    [InlineData(0.5, true)]
    public void ASmallTurnIsNoFlip(double turnRad, bool turned)
    {
        FlipFinder flips = Watch(10, 1, t => t < 1 ? double.NaN : 3 + (t is > 4 and < 6 ? turnRad : 0));
        Assert.Equal((turned, 0), (flips.Turned, flips.Count));
    }

    [Fact]
    public void OnlyTheFirstFlipsAreKept()
    {
        FlipFinder flips = Watch(1000, 1, t => Square(t / 10));
        Assert.Equal((true, 41), (flips.HasEnough, flips.Count));
    }

    private static double Square(double cycles) => cycles % 1 < 0.5 ? 0 : Math.PI;

    private static FlipFinder Watch(double lengthS, double stepS, Func<double, double> angle)
    {
        var flips = new FlipFinder();
        for (int i = 0; i * stepS < lengthS; i++)
            flips.Add((i + 0.25) * stepS, angle((i + 0.25) * stepS));
        return flips;
    }
}
