using System.Runtime.InteropServices;
using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>What a period's fit leaves of one axis's readings, in every bin of the window.</summary>
internal sealed class WindowResiduals(NoiseShapes shapes, int axis)
{
    private readonly double[] lastTerms = new double[Basis.TermCount];
    private readonly List<double> towardsRival = [];
    private double[] binned = [];
    private double[] earlier = [];
    private int bins;

    public Span<double> Binned => binned.AsSpan(0, shapes.Size);

    /// <summary>Of the samples about the means of their bins.</summary>
    public double VarianceWithinBins { get; private set; }

    public void Advance(JointFit fit, ReadOnlySpan<double> ofSamples)
    {
        BinWindow window = shapes.Window;
        (binned, earlier) = (earlier, binned);
        Span<double> values = Vectors.Scratch(ref binned, shapes.Size);
        window.Bin(ofSamples, values);
        int own = window.Bins.Length - window.Past;
        double within = Vectors.Dot(ofSamples, ofSamples) - Vectors.Dot(values, values);
        VarianceWithinBins = Math.Max(0, within) / Math.Max(1, ofSamples.Length - own);

        Span<double> terms = stackalloc double[Basis.TermCount];
        fit.GetTerms(axis, terms);
        for (Term term = Term.One; term < Term.Time && window.Past > 0; term++)
            lastTerms[(int)term] += window.Shift * lastTerms[(int)(term + (int)Term.Time)];
        Vectors.AddScaled(lastTerms, -1, terms);
        for (int bin = 0; bin < window.Past; bin++)
        {
            values[bin] = earlier[bins - window.Past + bin];
            for (Term term = Term.One; term < Term.Temperature; term++)
                values[bin] += lastTerms[(int)term] * window.Bins[bin][term];
        }

        terms.CopyTo(lastTerms);
        bins = window.Bins.Length;
    }

    /// <summary>Takes a step out, for this window and the next.</summary>
    public void TakeOut(Step step)
    {
        ReadOnlySpan<Bin> all = shapes.Window.Bins;
        step.TakeFrom(all, Binned);
        if (!step.Exists)
            return;
        Step rival = step.Rival(all[^1].Cos);
        foreach (Bin bin in all[shapes.Window.Past..])
            towardsRival.Add(step.In(bin) - rival.In(bin));
    }

    /// <summary>Only the next turns show what the last period's step really was.</summary>
    public void ReviewLastStep(Whitener usual)
    {
        if (towardsRival.Count > 0 && towardsRival.Count == shapes.Window.Past)
        {
            Span<double> other = stackalloc double[shapes.Size];
            Binned.CopyTo(other);
            Vectors.AddScaled(other[..towardsRival.Count], 1, CollectionsMarshal.AsSpan(towardsRival));
            if (usual.Measure(other) < usual.Measure(Binned))
                other.CopyTo(Binned);
        }

        towardsRival.Clear();
    }
}
