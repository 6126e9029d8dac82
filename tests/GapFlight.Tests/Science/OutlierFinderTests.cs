using GapFlight.Science.Fitting;

namespace GapFlight.Tests.Science;

/// <summary>Two stretches of sixty samples at 1 Hz, with white noise of one.</summary>
public class OutlierFinderTests
{
    [Theory]
    [InlineData(0, 100)]
    [InlineData(30, 100)]
    [InlineData(59, -100)]
    [InlineData(60, 100)]
    [InlineData(118, 100)]
    public void ASpikeIsFoundAnywhereInAStretch(int place, double size) =>
        Assert.Equal([place], Marked(i => i == place ? size : 0));

    [Theory]
    [InlineData(4, 0, false)]
    [InlineData(15, 0, true)]
    [InlineData(15, 20, false)]
    public void ASpikeStandsFarOutAndIsNotHarmless(double size, double harmless, bool found) =>
        Assert.Equal(found ? [30] : [], Marked(i => i == 30 ? size : 0, harmless));

    [Fact]
    public void ABurstIsMarkedWholeWithAMargin()
    {
        int[] marked = Marked(i => i is >= 20 and < 28 ? 50 : 0);
        Assert.Subset(marked.ToHashSet(), Enumerable.Range(19, 10).ToHashSet());
        Assert.All(marked, i => Assert.InRange(i, 16, 31));
    }

    [Fact]
    public void WhatDoesNotComeBackIsNoOutlier()
    {
        Assert.Empty(Marked(i => i >= 30 ? 100 : 0));
        Assert.Empty(Marked(i => i < 60 ? 20 * Math.Max(0, i - 50) : 0));
    }

    [Fact]
    public void TheLastBitOfACoarseSensorIsNoSpike() => Assert.Empty(Marked(i => i % 12 == 5 ? 1 : 0, noise: 0));

    private static int[] Marked(Func<int, double> added, double harmless = 0, double noise = 1)
    {
        var random = new Random(3);
        double[] values = [.. Enumerable.Range(0, 120).Select(i => added(i) + (noise * random.Gaussian()))];
        bool[] marks = new bool[values.Length];
        new OutlierFinder(stepS: 1, longestS: 13).Mark(values, [60, 120], harmless, marks);
        return [.. Enumerable.Range(0, marks.Length).Where(i => marks[i])];
    }
}
