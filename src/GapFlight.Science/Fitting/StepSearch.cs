using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>Tries a jump at each place in the window, in the bias and in the signal, and keeps the likeliest.</summary>
internal sealed class StepSearch(NoiseShapes shapes, Whitener whitener)
{
    // With the cost of its place and height, a step must stand about five sigma out of the noise.
    private const double RarityCost = 12;

    // After the last turn a step of the signal looks just like one of the bias. Then the period is doubted.
    private const double SignalCost = 3;

    // A jump that the fitted terms, or another jump, mimic to within this share of its power cannot be seen.
    // A jump over a whole dwell differs from them only by the scatter of the angle, which at five degrees is 1e-5.
    private const double VisibleShare = 1e-4;

    // For unit jumps before each bin, of the bias and of the signal: their weighted products with each other.
    private readonly double[][] products = [[], []];
    private double[] placeCosts = [];
    private double smallestNorm;
    private long version = -1;
    private Step best;

    /// <summary>The likeliest step, which may still not be worth its penalty. None if no jump comes near.</summary>
    public Step Find(ReadOnlySpan<double> binned, bool inSignalToo)
    {
        ReadOnlySpan<Bin> bins = shapes.Window.Bins;
        int size = shapes.Size;
        if (version != whitener.Version)
            MultiplyJumps(bins, size);
        Span<double> weighted = stackalloc double[size];
        Span<double> amplitudes = stackalloc double[whitener.Rows.Length / size];
        for (int row = 0; row < amplitudes.Length; row++)
            amplitudes[row] = Vectors.Dot(binned, whitener.Rows[(row * size)..]);
        Vectors.AddRows(weighted, amplitudes, whitener.Rows);

        best = default;
        Span<double> projections = stackalloc double[size];
        for (int family = 0; family < (inSignalToo && !shapes.Window.SeesBothComponents ? 2 : 1); family++)
        {
            Accumulate(bins, weighted, family == 1, projections);
            for (int first = 1; first < bins.Length; first++)
                TryFrom(first, family == 1, projections, products[family]);
            for (int first = 1; first < bins.Length - 1; first++)
                TryWithin(first, family == 1, projections, products[family]);
        }

        return best;
    }

    /// <summary>Writes the product of a waveform with a unit jump before each bin.</summary>
    private static void Accumulate(ReadOnlySpan<Bin> bins, ReadOnlySpan<double> row, bool inSignal, Span<double> sums)
    {
        for (int bin = bins.Length - 1; bin >= 0; bin--)
            sums[bin] = sums[bin + 1] + (row[bin] * bins[bin].Root * (inSignal ? bins[bin].Cos : 1));
    }

    private void TryFrom(int first, bool inSignal, ReadOnlySpan<double> projections, ReadOnlySpan<double> norms)
    {
        int size = projections.Length;
        int bins = shapes.Window.Bins.Length;
        (double own, double seen) = (norms[first * (size + 1)], projections[first]);
        ReadOnlySpan<double> shared = norms.Slice(first * size, size);

        // It may come back before any later bin of this period. A return after the last bin is none.
        for (int second = Math.Max(first + 1, shapes.Window.Past); second <= bins; second++)
        {
            double norm = own + norms[second * (size + 1)] - (2 * shared[second]);
            double projection = seen - projections[second];
            if (projection * projection > RarityCost * norm && norm > smallestNorm)
                OfferPair(first, second, inSignal, projection, norm);
        }
    }

    private void OfferPair(int first, int second, bool inSignal, double projection, double norm)
    {
        ReadOnlySpan<Bin> bins = shapes.Window.Bins;
        bool returns = second < bins.Length;

        // What one turn upsets, the next is likely to restore.
        bool isOneDwell = returns && bins[first].After == Break.Turn && bins[second].After == Break.Turn;
        for (int between = Math.Max(first + 1, shapes.Window.Past); isOneDwell && between < second; between++)
            isOneDwell = bins[between].After != Break.Turn;
        double placeCost = placeCosts[first] + (returns && !isOneDwell ? placeCosts[second] : 0);
        Edge back = returns ? Before(second, -projection / norm) : Before(first, 0);
        Offer(inSignal, Before(first, projection / norm), back, projection * projection / norm, placeCost);
    }

    /// <summary>A jump inside a bin, which its two edges share.</summary>
    private void TryWithin(int first, bool inSignal, ReadOnlySpan<double> projections, ReadOnlySpan<double> norms)
    {
        int size = projections.Length;
        double own = norms[first * (size + 1)];
        (double next, double shared) = (norms[(first + 1) * (size + 1)], norms[(first * size) + first + 1]);
        double determinant = (own * next) - (shared * shared);
        double earlyMps2 = ((projections[first] * next) - (projections[first + 1] * shared)) / determinant;
        double lateMps2 = ((projections[first + 1] * own) - (projections[first] * shared)) / determinant;
        double power = (earlyMps2 * projections[first]) + (lateMps2 * projections[first + 1]);
        bool isVisible = Math.Min(own, next) > smallestNorm && determinant > VisibleShare * own * next;
        if (power > RarityCost && isVisible && earlyMps2 * lateMps2 > 0)
        {
            // A jump between the periods harms neither, so the part that follows it must be clear by itself.
            double placeCost = PlaceCost(shapes.Window.Bins[first].Span.Width);
            placeCost += first == shapes.Window.Past ? RarityCost : 1;
            Offer(inSignal, Before(first, earlyMps2), Before(first + 1, lateMps2), power, placeCost);
        }
    }

    private Edge Before(int bin, double heightMps2) =>
        new(new Interval(shapes.Window.Bins[bin - 1].Span.To, shapes.Window.Bins[bin].Span.From), heightMps2);

    private void Offer(bool inSignal, Edge first, Edge second, double power, double placeCost)
    {
        // A free height costs more the better it is known.
        double penalty = RarityCost + placeCost + Math.Log(power) + (inSignal ? SignalCost : 0);
        if (!best.Exists || power - penalty > best.Power - best.Penalty)
            best = new Step(inSignal, first, second, power, penalty);
    }

    /// <summary>A jump is as likely at one moment as another, so a turn is a likelier place than a bin.</summary>
    private static double PlaceCost(double width) => -2 * Math.Log(width / Interval.WholePeriod.Width);

    private void MultiplyJumps(ReadOnlySpan<Bin> bins, int size)
    {
        version = whitener.Version;
        Span<double> costs = Vectors.Scratch(ref placeCosts, size);
        for (int bin = 1; bin < bins.Length; bin++)
            costs[bin] = PlaceCost(bins[bin].Span.Centre - bins[bin - 1].Span.Centre);
        smallestNorm = VisibleShare * Vectors.Dot(whitener.Rows, whitener.Rows) * bins[^1].Root * bins[^1].Root;
        Span<double> sums = stackalloc double[size];
        for (int family = 0; family < 2; family++)
        {
            Span<double> matrix = Vectors.Scratch(ref products[family], size * size);
            matrix.Clear();
            for (int first = 0; first < whitener.Rows.Length; first += size)
            {
                Accumulate(bins, whitener.Rows[first..], family == 1, sums);
                Vectors.AddOuter(matrix, sums);
            }
        }
    }
}
