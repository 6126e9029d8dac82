using System.Runtime.InteropServices;
using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// A period's kept samples in a score of bins, after the bins of the period before. One period's fit absorbs most of
/// what a landing or a step does, and it is how the readings go on from that earlier period that shows the rest.
/// </summary>
/// <param name="step">The time between samples, on the scale of <see cref="Interval"/>.</param>
internal sealed class BinWindow(double step)
{
    public const int Target = 20;

    // Each stretch has at least one bin, up to this many.
    private const int MostStretches = 64;

    // A period of more bins has dwells enough of its own, and the work grows as the cube of the window.
    private const int MostPastBins = 32;

    private readonly List<Bin> bins = [];
    private readonly List<int> ends = [];
    private double lastAngleRad;
    private bool mayJoin;

    public ReadOnlySpan<Bin> Bins => CollectionsMarshal.AsSpan(bins);

    /// <summary>How many of the bins belong to the period before.</summary>
    public int Past => bins.Count - ends.Count;

    /// <summary>How much earlier the period before is centred.</summary>
    public double Shift { get; private set; }

    public BiasModel Model { get; private set; }

    public bool SeesBothComponents { get; private set; }

    /// <param name="shift">The time since the centre of the last period.</param>
    public void Advance(PeriodSamples samples, Basis basis, BiasModel model, List<int> stretchEnds, double shift)
    {
        bool follows = shift <= Interval.WholePeriod.Width + step;
        bins.RemoveRange(0, Past);
        if (!(mayJoin && follows && model == Model && bins.Count <= MostPastBins))
            bins.Clear();
        for (int i = 0; i < bins.Count; i++)
            bins[i] = bins[i] with { Span = new Interval(bins[i].Span.From - shift, bins[i].Span.To - shift) };
        (Shift, Model, SeesBothComponents, mayJoin) = (shift, model, basis.SeesBothComponents(), true);

        ends.Clear();
        int first = 0;
        foreach (int end in stretchEnds.Count <= MostStretches ? stretchEnds : [samples.Count])
        {
            bool turned = PeriodSamples.IsTurn(samples.AnglesRad[first] - lastAngleRad);
            Break after = turned ? Break.Turn : Break.Hole;
            int length = end - first;
            int pieces = Math.Clamp((int)Math.Round((double)length * Target / samples.Count), 1, length);
            for (int piece = 1; piece <= pieces; piece++)
                Add(basis, first + (length * piece / pieces), piece == 1 ? after : Break.None);
            lastAngleRad = samples.AnglesRad[end - 1];
            first = end;
        }
    }

    /// <summary>Lets the next period stand alone.</summary>
    public void Cut() => mayJoin = false;

    /// <summary>Bins the values of this period's samples, and sets all other entries to zero.</summary>
    public void Bin(ReadOnlySpan<double> values, Span<double> binned)
    {
        binned.Clear();
        int bin = Past;
        int first = 0;
        foreach (int end in ends)
        {
            binned[bin] = Vectors.Sum(values[first..end]) / bins[bin].Root;
            bin++;
            first = end;
        }
    }

    private void Add(Basis basis, int end, Break after)
    {
        int first = ends.Count == 0 ? 0 : ends[^1];
        double Mean(Term term) => Vectors.Sum(basis[term][first..end]) / (end - first);

        // Centred on the samples that are there, so that a slope gives its true mean when some are lost.
        double centre = Mean(Term.Time);
        double halfWidth = (basis[Term.Time][end - 1] - basis[Term.Time][first] + step) / 2;
        var span = new Interval(centre - halfWidth, centre + halfWidth);
        double temperature = Model == BiasModel.Thermal ? Mean(Term.Temperature) : 0;
        bins.Add(new Bin(span, after, Math.Sqrt(end - first), Mean(Term.Cos), Mean(Term.Sin), temperature));
        ends.Add(end);
    }
}
