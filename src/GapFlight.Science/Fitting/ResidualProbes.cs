using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// Slow waveforms, orthogonal to each other and to anything that signal or bias can do in a period. What the residuals hold of them
/// is noise near the flip frequency, the only noise that reaches the result. All vectors here are sums over a few dozen bins,
/// scaled so that white noise of unit variance gives unit power.
/// </summary>
internal sealed class ResidualProbes
{
    public const int MaxBins = 96;
    public const int MaxProbes = 16;
    private const int TargetBins = 32;
    private const int MaxNuisances = 11;

    private readonly int[] binEnds = new int[MaxBins];
    private readonly double[] rootCounts = new double[MaxBins], times = new double[MaxBins];
    private readonly double[] vectors = new double[(MaxNuisances + MaxProbes + 1) * MaxBins];
    private readonly double[] slowness = new double[MaxProbes];
    private int nuisanceCount, vectorCount;

    public int BinCount { get; private set; }

    public int Count => vectorCount - nuisanceCount;

    public ReadOnlySpan<double> Slownesses => slowness.AsSpan(0, Count);

    public void Build(Basis basis, BiasModel model, List<int> stretchEnds)
    {
        DivideIntoBins(basis.Count, stretchEnds);
        Bin(basis[Term.Time], times);
        for (int bin = 0; bin < BinCount; bin++)
            times[bin] /= rootCounts[bin];

        vectorCount = 0;
        AddNuisances(basis, model);
        nuisanceCount = vectorCount;
        AddCosines();
    }

    public void Bin(ReadOnlySpan<double> values, Span<double> binned)
    {
        for (int bin = 0, first = 0; bin < BinCount; first = binEnds[bin++])
            binned[bin] = Vectors.Sum(values[first..binEnds[bin]]) / rootCounts[bin];
    }

    public void RemoveNuisances(Span<double> binned) => Orthogonalise(binned, nuisanceCount);

    public void MeasurePowers(ReadOnlySpan<double> binned, Span<double> powers)
    {
        for (int probe = 0; probe < Count; probe++)
        {
            double amplitude = Vectors.Dot(Vector(nuisanceCount + probe), binned);
            powers[probe] = amplitude * amplitude;
        }
    }

    /// <summary>How much more a waveform takes from a random walk than from white noise. It goes as one over frequency squared.</summary>
    public double Slowness(ReadOnlySpan<double> binned)
    {
        double running = 0, integral = 0;
        for (int bin = 0; bin + 1 < BinCount; bin++)
        {
            running += binned[bin] * rootCounts[bin];
            integral += running * running * (times[bin + 1] - times[bin]);
        }

        double samplesPerTime = binEnds[BinCount - 1] / (times[BinCount - 1] - times[0]);
        return integral / samplesPerTime / Vectors.Dot(binned[..BinCount], binned);
    }

    /// <summary>Writes the unit jump in the bias that best explains the residuals, which must be free of nuisances.</summary>
    public bool TryFindStep(ReadOnlySpan<double> residuals, Span<double> step)
    {
        Span<double> overlaps = stackalloc double[nuisanceCount];
        overlaps.Clear();
        double projection = 0, bestPower = 0;
        int best = -1;
        for (int bin = 0; bin + 1 < BinCount; bin++)
        {
            projection += residuals[bin] * rootCounts[bin];
            double norm = binEnds[bin];
            for (int k = 0; k < nuisanceCount; k++)
            {
                overlaps[k] += vectors[(k * MaxBins) + bin] * rootCounts[bin];
                norm -= overlaps[k] * overlaps[k];
            }

            if (norm > 1e-6 * binEnds[bin] && projection * projection > bestPower * norm)
                (best, bestPower) = (bin, projection * projection / norm);
        }

        step.Clear();
        rootCounts.AsSpan(0, best + 1).CopyTo(step);
        return best >= 0;
    }

    private Span<double> Vector(int index) => vectors.AsSpan(index * MaxBins, BinCount);

    private void DivideIntoBins(int count, List<int> stretchEnds)
    {
        BinCount = 0;
        int first = 0;
        foreach (int end in stretchEnds.Count <= MaxBins - TargetBins ? stretchEnds : [count])
        {
            int length = end - first, pieces = Math.Clamp((int)Math.Round((double)length * TargetBins / count), 1, length);
            for (int piece = 1, from = first; piece <= pieces; piece++, from = binEnds[BinCount++])
            {
                binEnds[BinCount] = first + (int)((long)length * piece / pieces);
                rootCounts[BinCount] = Math.Sqrt(binEnds[BinCount] - from);
            }

            first = end;
        }
    }

    private void AddNuisances(Basis basis, BiasModel model)
    {
        bool both = basis.SeesBothComponents();
        for (Term term = 0; (int)term < Basis.TermCount; term++)
        {
            bool fitted = term <= Term.Sin || model == BiasModel.Thermal || (model == BiasModel.Affine && term != Term.Temperature);
            if (!fitted || (!both && term is Term.Sin or Term.SinTime))
                continue;
            Bin(basis[term], Vector(vectorCount));
            TryKeep(1e-9);
        }

        // A signal that curves within the period leaves its mean unharmed, and must not be taken for noise.
        for (int degree = model == BiasModel.Constant ? 1 : 2; degree <= 3 && BinCount >= TargetBins / 2; degree++)
        {
            AddCurve(basis[Term.Cos], degree);
            if (both)
                AddCurve(basis[Term.Sin], degree);
        }
    }

    private void AddCurve(ReadOnlySpan<double> modulation, int degree)
    {
        Span<double> curve = Vector(vectorCount);
        Bin(modulation, curve);
        for (int i = 0; i < degree; i++)
            Vectors.Multiply(curve, times, curve);
        TryKeep(1e-9);
    }

    private void AddCosines()
    {
        Span<double> first = stackalloc double[BinCount], previous = stackalloc double[BinCount], current = stackalloc double[BinCount];
        for (int bin = 0; bin < BinCount; bin++)
        {
            current[bin] = first[bin] = Math.Cos(Math.PI * (times[bin] - times[0]) / (times[BinCount - 1] - times[0]));
            previous[bin] = 1;
        }

        for (int halfCycles = 1; halfCycles < 2 * TargetBins && Count < MaxProbes && vectorCount < BinCount; halfCycles++)
        {
            Vectors.Multiply(current, rootCounts, Vector(vectorCount));
            if (TryKeep(0.05))
                slowness[Count - 1] = Slowness(Vector(vectorCount - 1));
            for (int bin = 0; bin < BinCount; bin++)
                (previous[bin], current[bin]) = (current[bin], (2 * first[bin] * current[bin]) - previous[bin]);
        }
    }

    /// <summary>Keeps the vector just written, if this share of its power is new.</summary>
    private bool TryKeep(double newShare)
    {
        Span<double> candidate = Vector(vectorCount);
        double before = Vectors.Dot(candidate, candidate);
        Orthogonalise(candidate, vectorCount);
        double after = Vectors.Dot(candidate, candidate);
        if (!(after > newShare * before))
            return false;
        Vectors.Rescale(candidate, 0, 1 / Math.Sqrt(after), candidate);
        vectorCount++;
        return true;
    }

    private void Orthogonalise(Span<double> binned, int against)
    {
        for (int k = 0; k < against; k++)
            Vectors.AddScaled(binned, -Vectors.Dot(binned, Vector(k)), Vector(k));
    }
}
