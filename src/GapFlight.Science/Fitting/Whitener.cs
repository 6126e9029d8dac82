using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// Weighs one axis's binned residuals by the inverse covariance of an assumed mix of noise, and measures the power that
/// they hold in the shape of each kind. Whatever mix is assumed, the expected powers are the <see cref="Information"/>
/// times the true levels. The nearer it is to the truth, the less they scatter.
/// </summary>
internal sealed class Whitener(NoiseShapes shapes, int axis)
{
    private const int Kinds = NoiseKinds.Count;

    // A record with no noise has a singular covariance. This share of its largest entry is added as white noise.
    private const double FirstRidge = 1e-13;
    private const double RidgeGrowth = 100;
    private const double LeastVariance = 1e-60;

    private readonly double[] levels = new double[Kinds];
    private readonly double[] expected = new double[Kinds];
    private readonly double[] powers = new double[Kinds];
    private readonly double[] information = new double[Kinds * Kinds];
    private readonly (double Expected, double Degrees, double Ratio)[] news = new (double, double, double)[Kinds];
    private double[] covariance = [];
    private double[] factor = [];
    private double[] rows = [];
    private double[] columns = [];
    private double[] work = [];
    private double[] whitenedKinds = [];
    private double[] whitenedResiduals = [];
    private long shapesVersion = -1;
    private double logDeterminant;
    private int size;
    private int rank;
    private int past;

    /// <summary>Counts the mixes that have been assumed.</summary>
    public long Version { get; private set; }

    public bool IsForTheseShapes => shapesVersion == shapes.Version;

    /// <summary>The assumed level of each kind.</summary>
    public ReadOnlySpan<double> Levels => levels;

    /// <summary>The power of each kind, if the assumed mix is true.</summary>
    public ReadOnlySpan<double> Expected => expected;

    /// <summary>For each two kinds, the power that the one takes from a unit level of the other.</summary>
    public ReadOnlySpan<double> Information => information;

    /// <summary>Waveforms whose products with the bins are independent, and of variance one.</summary>
    public ReadOnlySpan<double> Rows => rows.AsSpan(0, rank * size);

    public ReadOnlySpan<double> Powers => powers;

    private int PackedLength => rank * (rank + 1) / 2;

    private int NewsLength => (rank - past) * (rank - past + 1) / 2;

    /// <summary>
    /// Of what the period last measured adds to the one before: a kind's power over what was expected, and the degrees
    /// of freedom of a chi-squared variable that scatters as much. They are NaN for a kind that does not show.
    /// </summary>
    public (double Ratio, double Degrees) News(int kind) => (news[kind].Ratio, news[kind].Degrees);

    /// <summary>Whether these levels would change no kind's expected power by more than a share.</summary>
    public bool IsNear(ReadOnlySpan<double> other, double share)
    {
        Span<double> changes = stackalloc double[Kinds];
        other.CopyTo(changes);
        Vectors.AddScaled(changes, -1, levels);
        for (int kind = 0; kind < Kinds; kind++)
        {
            if (Math.Abs(Vectors.Dot(changes, Information[(kind * Kinds)..])) > share * expected[kind])
                return false;
        }

        return true;
    }

    public void Assume(ReadOnlySpan<double> mix)
    {
        mix.CopyTo(levels);
        Version++;
        shapesVersion = shapes.Version;
        (size, rank, past) = (shapes.Size, shapes.Contrasts.Count, shapes.Contrasts.Past);
        FactorCovariance(Math.Max(shapes.RoundingMps2 * shapes.RoundingMps2, LeastVariance));
        WhitenContrasts();

        int length = PackedLength;
        Span<double> all = Vectors.Scratch(ref whitenedKinds, Kinds * length);
        all.Clear();
        for (int kind = 0; kind < Kinds; kind++)
        {
            Span<double> packed = all.Slice(kind * length, length);
            (double earlier, double added) = shapes.Shows(kind) ? Whiten(shapes.Matrix(kind, axis), packed) : default;
            expected[kind] = earlier + added;
            news[kind] = (added, added * added / Vectors.Dot(packed[..NewsLength], packed), double.NaN);
            for (int other = 0; other <= kind; other++)
            {
                double product = Vectors.Dot(packed, all[(other * length)..]);
                information[(kind * Kinds) + other] = information[(other * Kinds) + kind] = product;
            }
        }
    }

    /// <summary>Returns minus twice the logarithm of the restricted likelihood.</summary>
    public double Measure(ReadOnlySpan<double> binned)
    {
        Span<double> amplitudes = stackalloc double[rank];
        Span<double> packed = Vectors.Scratch(ref whitenedResiduals, PackedLength);
        for (int i = 0; i < rank; i++)
        {
            amplitudes[i] = Vectors.Dot(Row(i), binned);
            Pack(amplitudes[..(i + 1)], amplitudes[i], packed);
        }

        for (int kind = 0; kind < Kinds; kind++)
        {
            ReadOnlySpan<double> ofKind = whitenedKinds.AsSpan(kind * packed.Length);
            double added = Vectors.Dot(packed[..NewsLength], ofKind);
            powers[kind] = added + Vectors.Dot(packed[NewsLength..], ofKind[NewsLength..]);
            news[kind].Ratio = added / news[kind].Expected;
        }

        return logDeterminant + Vectors.Dot(amplitudes, amplitudes);
    }

    /// <summary>Writes the summed powers of many windows, given the sum of their outer products.</summary>
    /// <returns>The sum of their costs.</returns>
    public double MeasureAll(ReadOnlySpan<double> scatter, double windows, Span<double> summed)
    {
        Span<double> packed = Vectors.Scratch(ref whitenedResiduals, PackedLength);
        (double earlier, double added) = Whiten(scatter, packed);
        for (int kind = 0; kind < Kinds; kind++)
            summed[kind] = Vectors.Dot(packed, whitenedKinds.AsSpan(kind * packed.Length));
        return (windows * logDeterminant) + earlier + added;
    }

    /// <summary>Adds the outer products that so many windows of the assumed noise have on average.</summary>
    public void AddExpected(Span<double> scatter, double windows)
    {
        Span<double> waveform = stackalloc double[size];
        for (int j = 0; j < rank; j++)
        {
            waveform.Clear();
            for (int i = j; i < rank; i++)
                Vectors.AddScaled(waveform, Math.Sqrt(windows) * factor[(i * rank) + j], Contrast(i));
            Vectors.AddOuter(scatter, waveform);
        }
    }

    private Span<double> Row(int index) => rows.AsSpan(index * size, size);

    private ReadOnlySpan<double> Contrast(int index) => shapes.Contrasts.Rows.Slice(index * size, size);

    private void FactorCovariance(double leastRidge)
    {
        Span<double> sum = Vectors.Scratch(ref covariance, size * size);
        sum.Clear();
        for (int kind = 0; kind < Kinds; kind++)
            Vectors.AddScaled(sum, levels[kind], shapes.Matrix(kind, axis));
        double ridge = leastRidge;
        foreach (double entry in sum)
            ridge = Math.Max(ridge, FirstRidge * Math.Abs(entry));
        Vectors.Scratch(ref rows, size * size).Clear();
        shapes.Contrasts.Rows.CopyTo(rows);
        Vectors.Transpose(rows, Vectors.Scratch(ref columns, size * size), size);
        Span<double> ofContrasts = Transform(sum);
        Span<double> matrix = Vectors.Scratch(ref factor, rank * rank);
        for (; double.IsFinite(ridge); ridge *= RidgeGrowth)
        {
            for (int i = 0; i < rank; i++)
            {
                ofContrasts.Slice(i * size, i + 1).CopyTo(matrix[(i * rank)..]);
                matrix[i * (rank + 1)] += ridge;
            }

            if (Cholesky.TryFactor(matrix, rank, Cholesky.RoundingPivot))
                return;
        }
    }

    private void WhitenContrasts()
    {
        Array.Clear(rows);
        logDeterminant = 0;
        for (int i = 0; i < rank; i++)
        {
            double pivot = factor[i * (rank + 1)];
            Vectors.AddRows(Row(i), factor.AsSpan(i * rank, i), rows);
            Vectors.AddScaled(Row(i), -1, Contrast(i));
            Vectors.Rescale(Row(i), 0, -1 / pivot, Row(i));
            logDeterminant += 2 * Math.Log(pivot);
        }

        Vectors.Transpose(rows, columns, size);
    }

    /// <summary>Packs a covariance between the whitened rows. Returns its trace over old and new rows.</summary>
    private (double Earlier, double Added) Whiten(ReadOnlySpan<double> ofBins, Span<double> packed)
    {
        Span<double> whitened = Transform(ofBins);
        Span<double> diagonal = stackalloc double[rank];
        for (int i = 0; i < rank; i++)
        {
            Pack(whitened.Slice(i * size, i + 1), 1, packed);
            diagonal[i] = whitened[i * (size + 1)];
        }

        return (Vectors.Sum(diagonal[..past]), Vectors.Sum(diagonal[past..]));
    }

    /// <summary>
    /// Stores a row of a lower triangle, so scaled that the product of two triangles is that of the whole matrices.
    /// The entries between new contrasts come first.
    /// </summary>
    private void Pack(ReadOnlySpan<double> row, double scale, Span<double> packed)
    {
        int i = row.Length - 1;
        int old = Math.Min(i, past);
        int added = i - old;
        int oldAt = NewsLength + (old * (old + 1) / 2) + (added * past);
        int addedAt = added * (added + 1) / 2;
        Vectors.Rescale(row[..old], 0, scale * Math.Sqrt(2), packed[oldAt..]);
        Vectors.Rescale(row[old..i], 0, scale * Math.Sqrt(2), packed[addedAt..]);
        packed[i < past ? oldAt + i : addedAt + added] = scale * row[i];
    }

    /// <summary>The lower triangle of the covariance between the rows, given that between the bins.</summary>
    private Span<double> Transform(ReadOnlySpan<double> ofBins)
    {
        Span<double> both = Vectors.Scratch(ref work, 2 * size * size);
        Vectors.MultiplyMatrices(rows, ofBins, both[(size * size)..], size);
        Vectors.MultiplyMatrices(both[(size * size)..], columns, both, size, lowerOnly: true);
        return both;
    }
}
