using GapFlight.Science;
using Xunit.Abstractions;

namespace GapFlight.Tests.Scorecard;

/// <summary>Whether sigma is true in each <see cref="World"/>. tests/scorecard.sh prints the whole table.</summary>
public class ScorecardTests(ITestOutputHelper output)
{
    private static readonly Pattern Paper = Pattern.DriftRejecting(World.PeriodS, 200);
    private static readonly Pattern Square = Pattern.SquareWave(World.PeriodS, 100);

    [SkippableFact]
    public void Table()
    {
        string? seeds = Environment.GetEnvironmentVariable("GAPFLIGHT_SCORECARD_SEEDS");
        Skip.If(seeds is null, "tests/scorecard.sh runs it.");
        int[] range = Array.ConvertAll(seeds.Split('-'), int.Parse);
        string part = Environment.GetEnvironmentVariable("GAPFLIGHT_SCORECARD_WORLDS") ?? "";
        World[] worlds = [.. World.All.Where(world => world.Name.Contains(part, StringComparison.Ordinal))];
        Assert.NotEmpty(worlds);
        output.WriteLine($"Seeds {seeds}. Errors over sigma: the rms of periods and long means, and the worst.");
        output.WriteLine($"{"World",-33} Pattern {"Estimator",-14} Periods Long mean Worst   Kept Mean sigma");
        foreach (World world in worlds)
        {
            foreach ((Pattern pattern, string name) in new[] { (Paper, "paper"), (Square, "square") })
            {
                foreach (Estimator estimator in Enum.GetValues<Estimator>())
                {
                    Score score = Fly(world, pattern, estimator, range[0], range[^1]);
                    output.WriteLine(
                        $"{world.Name,-33} {name,-7} {estimator,-14} {score.Ratio,7:F2} {score.LongMeanRatio,9:F2} "
                            + $"{score.Worst,5:F1} {score.KeptShare,6:P0} {score.MeanSigma,10:G3}"
                    );
                }
            }
        }
    }

    [Theory]
    [InlineData("reseating 0.3", 0.7, 1.5)]
    [InlineData("reseating 1", 0.7, 1.3)]
    [InlineData("reseating 100", 0.7, 1.3)]
    [InlineData("reseating 3, long tails", 0.7, 1.3)]
    [InlineData("reseating 3, floor 0.3", 0.7, 1.3)]
    [InlineData("popcorn 10, 1000 s", 0.7, 1.3)]
    [InlineData("thermostat 20, 1130 s", 0.7, 1.3)]
    [InlineData("bias walk 1", 0.7, 1.3)]
    [InlineData("bias cycle 20, 913 s", 0.7, 1.3)]
    [InlineData("bias cycle 2, 317 s", 0.7, 1.3)]
    [InlineData("orbit 1000, 2800 s", 0.7, 1.3)]
    [InlineData("microseism 30", 0.55, 1.3)]
    [Trait("Speed", "Slow")]
    public void SigmaCoversTheErrorAndThePeriodsAreKept(string world, double least, double most)
    {
        foreach (Pattern pattern in new[] { Paper, Square })
        {
            foreach (Estimator estimator in new[] { Estimator.DemodWithModel, Estimator.Demod })
            {
                Score score = Fly(Named(world), pattern, estimator, 1, 1);
                Assert.InRange(score.Ratio, least, most);
                Assert.InRange(score.KeptShare, 0.95, 1);
            }
        }
    }

    [Theory]
    [InlineData("reseating 1")]
    [InlineData("reseating 3, floor 0.3")]
    [Trait("Speed", "Slow")]
    public void AReconstructionsSigmaCoversReseating(string world) =>
        Assert.InRange(Fly(Named(world), Paper, Estimator.Reconstruct, 1, 4).Ratio, 0.7, 1.3);

    /// <summary>The smoother sees more than the fit does, so it must not buy its honesty with a wider sigma.</summary>
    [Theory]
    [InlineData("bias cycle 2, 317 s", true)]
    [InlineData("bias cycle 913 s, on and off", false)]
    [InlineData("reseating 3, cycle 913 s, losses", false)]
    [InlineData("bias walk 1", false)]
    [InlineData("thermostat 20, 1130 s", true)]
    [InlineData("one odd dwell in forty, 4", false)]
    [Trait("Speed", "Slow")]
    public void AReconstructionTakesNoMovingBiasForSignal(string world, bool onPaperPattern)
    {
        Pattern pattern = onPaperPattern ? Paper : Square;
        Score score = Fly(Named(world), pattern, Estimator.Reconstruct, 1, 2);
        Assert.InRange(score.Ratio, 0, 1.3);
        Assert.InRange(score.MeanSigma, 0, Fly(Named(world), pattern, Estimator.Demod, 1, 1).MeanSigma);
    }

    /// <summary>White noise of one gives a mean of 400 samples a sigma of 0.05, and of 500, 0.0447.</summary>
    [Fact]
    public void ACleanRecordsSigmaIsHardlyAboveTheTrueOne()
    {
        Assert.InRange(Fly(Named("clean"), Paper, Estimator.Demod, 1, 4).MeanSigma / 0.05, 0.97, 1.06);
        Assert.InRange(Fly(Named("clean"), Square, Estimator.Demod, 1, 4).MeanSigma / 0.0447, 0.97, 1.06);
    }

    private static World Named(string name) => World.All.Single(world => world.Name == name);

    private static Score Fly(World world, Pattern pattern, Estimator estimator, int firstSeed, int lastSeed)
    {
        var score = new Score(estimator);
        for (int seed = firstSeed; seed <= lastSeed; seed++)
        {
            int periods = estimator == Estimator.Reconstruct ? 60 : 120;
            (Sample[] samples, double[][] truth) = world.Record(pattern, periods, seed);
            score.Add(samples, truth);
        }

        return score;
    }
}
