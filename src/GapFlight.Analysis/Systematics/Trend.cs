using GapFlight.Science;
using GapFlight.Science.Numerics;
using MathNet.Numerics.Statistics;

namespace GapFlight.Analysis.Systematics;

/// <summary>The slope of one quantity against another, and how often noise alone gives one as clear.</summary>
internal readonly record struct Trend(double Slope, double Chance)
{
    // With fewer pairs, their own correlation cannot be judged.
    private const int FewestPairs = 10;

    private static Trend None => new(double.NaN, 1);

    /// <summary>From the steps between neighbours, since any two quantities that drift go together.</summary>
    public static Trend OfSteps(double[] xs, double[] ys)
    {
        if (xs.Length <= FewestPairs)
            return None;
        double[] x = CentredSteps(xs);
        double[] rest = CentredSteps(ys);
        double square = Vectors.Dot(x, x);
        double slope = Vectors.Dot(x, rest) / square;
        if (!double.IsFinite(slope))
            return None;
        Vectors.AddScaled(rest, -slope, x);

        // Pairs that resemble their neighbours count as fewer, and so do pairs among which a few outweigh the rest.
        double alike = Math.Max(0, NeighbourCorrelation(x) * NeighbourCorrelation(rest));
        double pairsPerFreedom = (1 + alike) / (1 - alike);
        double evenVariance = Vectors.Dot(rest, rest) / (x.Length - 2) / square;
        double unevenVariance = x.Zip(rest, (a, b) => Math.Pow(a * b / square, 2)).Sum();
        double sigma = Math.Sqrt(Math.Max(evenVariance, unevenVariance) * pairsPerFreedom);
        double weighty = square * square / x.Sum(a => Math.Pow(a, 4));
        double freedom = Math.Min(x.Length / pairsPerFreedom, 3 * weighty) - 2;
        return new Trend(slope, Systematics.Chance.Of(new Estimate(slope, sigma), freedom));
    }

    /// <summary>From each period's own sum of squares and sum of products.</summary>
    public static Trend OfSums(double[] squares, double[] products)
    {
        double slope = products.Sum() / squares.Sum();
        double sigma =
            products.Zip(squares, (product, square) => product - (slope * square)).StandardDeviation()
            * Math.Sqrt(squares.Length)
            / squares.Sum();
        double weighty = Math.Pow(squares.Sum(), 2) / Vectors.Dot(squares, squares);
        return new Trend(slope, Systematics.Chance.Of(new Estimate(slope, sigma), weighty - 1));
    }

    private static double[] CentredSteps(double[] values)
    {
        double meanStep = (values[^1] - values[0]) / (values.Length - 1);
        return [.. values.Skip(1).Zip(values, (later, earlier) => later - earlier - meanStep)];
    }

    private static double NeighbourCorrelation(double[] values) =>
        Vectors.Dot(values.AsSpan(1), values) / Math.Max(double.Epsilon, Vectors.Dot(values, values));
}
