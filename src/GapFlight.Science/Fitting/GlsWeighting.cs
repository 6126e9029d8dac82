using GapFlight.Science.Noise;
using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// Multiplies the terms by the inverse covariance of the kept samples.
/// Past <see cref="MaxBlocks"/> samples, neighbours share a weight: the cost stays bounded, and the fit stays unbiased
/// with a true sigma, though that sigma is very slightly above the least possible.
/// </summary>
internal sealed class GlsWeighting(NoiseModel noise, double stepS, int slotsPerPeriod)
{
    private const int MaxBlocks = 600;

    private readonly NoiseCovariance covariance = NoiseCovariance.ForWeighting(noise, stepS, slotsPerPeriod);
    private readonly Basis weighted = new();
    private List<Block> blocks = [];
    private List<Block> factored = [];
    private double[] factor = [];
    private double[] blockValues = [];

    /// <summary>Returns null if the covariance is too near singular to invert.</summary>
    public Basis? Apply(Basis basis, ReadOnlySpan<int> slots, List<int> stretchEnds, List<int> dwellEnds)
    {
        Divide(slots, stretchEnds, dwellEnds);

        // Most periods keep the same samples as the one before, and then the factor still holds.
        if (!blocks.SequenceEqual(factored))
        {
            (blocks, factored) = (factored, blocks);
            if (!TryFactor())
            {
                factored.Clear();
                return null;
            }
        }

        weighted.Resize(basis.Count);
        Span<double> values = Vectors.Scratch(ref blockValues, factored.Count);
        for (Term term = 0; (int)term < Basis.TermCount; term++)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = Vectors.Sum(factored[i].Of(basis[term])) / factored[i].Count;
            Cholesky.Solve(factor, values);
            for (int i = 0; i < values.Length; i++)
                factored[i].Of(weighted[term]).Fill(values[i] / factored[i].Count);
        }

        return weighted;
    }

    /// <summary>Cuts the samples into blocks. None spans a turn, unless the turns alone are too many.</summary>
    private void Divide(ReadOnlySpan<int> slots, List<int> stretchEnds, List<int> dwellEnds)
    {
        blocks.Clear();
        int size = (slots.Length + MaxBlocks - 1) / MaxBlocks;
        int first = 0;
        int dwell = 0;
        foreach (int end in stretchEnds.Count <= MaxBlocks ? stretchEnds : [slots.Length])
        {
            while (first < end)
            {
                int count = Math.Min(size, end - first);
                while (dwellEnds[dwell] <= first)
                    dwell++;
                blocks.Add(new Block(first, count, slots[first], slots[first + count - 1] + 1, dwell));
                first += count;
            }
        }
    }

    private bool TryFactor()
    {
        int size = factored.Count;
        Span<double> matrix = Vectors.Scratch(ref factor, size * size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Block row = factored[i];
                Block column = factored[j];
                matrix[(i * size) + j] = covariance.OfMeans(row.FromSlot, row.ToSlot, column.FromSlot, column.ToSlot);
                matrix[(i * size) + j] += row.Dwell == column.Dwell ? covariance.LandingVariance : 0;
            }
        }

        return Cholesky.TryFactor(matrix, size, Cholesky.RoundingPivot);
    }

    /// <summary>Neighbouring samples that share a weight, and the slots of the even grid that they span.</summary>
    private readonly record struct Block(int First, int Count, int FromSlot, int ToSlot, int Dwell)
    {
        public Span<double> Of(Span<double> values) => values.Slice(First, Count);
    }
}
