using GapFlight.Analysis.Systematics;
using GapFlight.Science;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Analysis;

/// <summary>Periods of sigma one, of which some are flagged for a fault.</summary>
public class ChangeTests
{
    [Theory]
    [InlineData(18, 6, 100)]
    [InlineData(120, 60, 2.5)]
    [InlineData(2000, 300, 1.5)]
    [InlineData(2000, 1900, 1.5)]
    public void AStepAcrossAFaultIsMeasured(int periods, int fault, double size)
    {
        Finding found = Assert.Single(Search(1, periods, i => i == fault, i => i > fault ? size : 0));
        Change change = found.Change!;
        Assert.Equal((Occasion.Fault, 600.0 * fault), (change.Occasion, change.BeforeS));
        Assert.Equal(600.0 * (fault + 1), change.AfterS);
        Assert.Equal(size, change.StepMps2.Value, 3 * change.StepMps2.Sigma);
        AssertWithin(1e-9, change.StepMps2.Value * (periods - fault - 1) / (periods - 1), found.ShiftMps2);
    }

    [Fact]
    public void AStepThatALaterFaultUndoesIsFoundTwice() =>
        Assert.Equal(
            [1, -1],
            Search(2, 30, i => i is 10 or 20, i => i is > 10 and < 20 ? 50 : 0)
                .Select(found => Math.Sign(found.Change!.StepMps2.Value))
        );

    [Fact]
    public void AStepStandsOutOfAMovingAcceleration() =>
        Assert.Single(Search(3, 100, i => i == 50, i => (30 * Math.Sin(i / 1.5)) + (i > 50 ? 500 : 0)));

    [Theory]
    [InlineData("steady")]
    [InlineData("drift")]
    [InlineData("orbit")]
    [InlineData("walk")]
    [InlineData("storm")]
    public void TheAccelerationsOwnChangesAreNoStep(string kind)
    {
        int Warned(int seed)
        {
            var random = new Random(1000 + seed);
            double walked = 0;
            double Signal(int i) =>
                kind switch
                {
                    "steady" => 0,
                    "drift" => i * Math.Pow(10, (seed % 4) - 2),
                    "orbit" => 100 * Math.Sin((i / 1.5) + seed),
                    "walk" => walked += random.Gaussian() * Math.Pow(10, (seed % 3) - 1),
                    _ => walked += random.Gaussian() * (Math.Abs(i - 40) < 8 ? 100 : 1),
                };
            return Math.Sign(Search(seed, 100, i => i is 12 or 40 or (> 70 and < 76), Signal).Count);
        }

        Assert.InRange(Enumerable.Range(0, 200).Sum(Warned), 0, 2);
    }

    private static List<Finding> Search(int seed, int periods, Func<int, bool> isFaulty, Func<int, double> signal)
    {
        var random = new Random(seed);
        var watch = new ChangeWatch();
        for (int i = 0; i < periods; i++)
        {
            PeriodResult period = Records.Period(i, signal(i) + random.Gaussian(), sigma: 1);
            watch.Add(period with { Z = AxisResult.Unknown, Flags = isFaulty(i) ? PeriodFlags.Fault : 0 });
        }

        return [.. watch.Find(SystematicsStudy.OneLookFalseAlarm)];
    }
}
