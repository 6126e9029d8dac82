using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// Binned waveforms of unit length, orthogonal to each other and to every fitted term. Together they hold all that a
/// fit over the window leaves. Each reaches one bin further than the one before.
/// </summary>
internal sealed class Contrasts
{
    // The share of a waveform's power that must be new for it to be kept. A term need only be more than rounding.
    private const double NewInTerm = 1e-9;
    private const double NewInContrast = 1e-5;

    // The mean of a bin's cosine and sine is this long only if the stage stood still in it.
    private const double AtRestLength = 0.9999;

    private readonly Positions positions = new();
    private double[] vectors = [];
    private int length;
    private int vectorCount;

    public int Count { get; private set; }

    /// <summary>How many of them lie wholly in the period before.</summary>
    public int Past { get; private set; }

    /// <summary>The contrasts, a row each.</summary>
    public ReadOnlySpan<double> Rows => vectors.AsSpan((length - vectorCount) * length, Count * length);

    public void Build(BinWindow window, int rowLength)
    {
        ReadOnlySpan<Bin> bins = window.Bins;
        length = rowLength;
        vectorCount = 0;
        Vectors.Scratch(ref vectors, length * length);
        for (Term term = 0; term <= Basis.LastTermOf(window.Model); term++)
        {
            if (term is Term.Sin or Term.SinTime && !window.SeesBothComponents)
                continue;

            // Each period counts the temperature from a line of its own.
            int split = term == Term.Temperature ? window.Past : 0;
            AddTerm(bins, term, 0, split);
            AddTerm(bins, term, split, bins.Length);
        }

        if (window.SeesBothComponents)
            AddPositions(bins);

        // Taken from the last bin back, each is blind to all later bins.
        (Count, Past) = (0, 0);
        for (int bin = bins.Length - 1; bin >= 0; bin--)
        {
            Fresh()[bin] = 1;
            if (!KeepIfNew(NewInContrast))
                continue;
            Count++;
            Past += bin < window.Past ? 1 : 0;
        }
    }

    /// <summary>Writes what the fitted terms leave of a waveform.</summary>
    public void Project(ReadOnlySpan<double> waveform, Span<double> left)
    {
        waveform.CopyTo(left);
        for (int term = 0; term < vectorCount - Count; term++)
            Vectors.AddScaled(left, -Vectors.Dot(left, Vector(term)), Vector(term));
    }

    private void AddTerm(ReadOnlySpan<Bin> bins, Term term, int from, int to)
    {
        Span<double> vector = Fresh();
        for (int bin = from; bin < to; bin++)
            vector[bin] = bins[bin][term];
        KeepIfNew(NewInTerm);
    }

    private void AddPositions(ReadOnlySpan<Bin> bins)
    {
        positions.Clear();
        foreach (Bin bin in bins)
        {
            if (double.Hypot(bin.Cos, bin.Sin) < AtRestLength)
                return;
            positions.Add(Math.Atan2(bin.Sin, bin.Cos));
        }

        for (int term = 0; term < positions.TermCount; term++)
        {
            Span<double> vector = Fresh();
            for (int bin = 0; bin < bins.Length; bin++)
                vector[bin] = bins[bin].Root * positions.Value(term, bin);
            KeepIfNew(NewInTerm);
        }
    }

    // They are stored from the end, which leaves the contrasts in the order of time.
    private Span<double> Vector(int index) => vectors.AsSpan((length - 1 - index) * length, length);

    private Span<double> Fresh()
    {
        Vector(vectorCount).Clear();
        return Vector(vectorCount);
    }

    /// <summary>Keeps the vector just written, if this share of its power is new.</summary>
    private bool KeepIfNew(double newShare)
    {
        Span<double> candidate = Vector(vectorCount);
        double before = Vectors.Dot(candidate, candidate);
        for (int k = 0; k < vectorCount; k++)
            Vectors.AddScaled(candidate, -Vectors.Dot(candidate, Vector(k)), Vector(k));
        double after = Vectors.Dot(candidate, candidate);
        if (!(after > newShare * before))
            return false;
        Vectors.Rescale(candidate, 0, 1 / Math.Sqrt(after), candidate);
        vectorCount++;
        return true;
    }
}
