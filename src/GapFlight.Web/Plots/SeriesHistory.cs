using GapFlight.Analysis.Periods;
using GapFlight.Analysis.Reconstruction;
using GapFlight.Science.Text;

namespace GapFlight.Web.Plots;

/// <summary>A reconstructed series of any length, averaged down to what a plot can show.</summary>
/// <param name="everyS">The span over which each point is a mean, or null for single samples.</param>
internal sealed class SeriesHistory(double? everyS)
{
    private const int MostPoints = 4000;

    // Points this many times further apart than usual have an outage between them, and are not joined by a line.
    private const double OutageSpacings = 200;

    // Means over spans have one span between them, or at least two.
    private const double OutageSpans = 1.5;

    // A point of which this share is bridged lies within a flip.
    private const double FlipShare = 0.9;

    private readonly List<Bin> bins = [];
    private double widthS;
    private double firstS;

    public bool IsEmpty => bins.Count == 0;

    public void Add(in SeriesPoint point)
    {
        if (IsEmpty)
            firstS = point.TimeS;
        Merge(bins, new Bin(point));
        if (bins.Count <= MostPoints)
            return;
        widthS = 2 * Math.Max(widthS, (point.TimeS - firstS) / MostPoints);
        Bin[] narrow = [.. bins];
        bins.Clear();
        foreach (Bin bin in narrow)
            Merge(bins, bin);
    }

    /// <summary>For each axis that has values, its acceleration and its bias.</summary>
    public IEnumerable<Chart> Charts(ChartView view)
    {
        List<SeriesPoint> points = Points();
        int[] axes = AxesOf(points);
        string averaged = widthS > 0 ? $"Each point is the mean over {widthS:G3} s. " : "";
        List<(double From, double To)> flips = Flips(points, ZeroS(view));
        string marked = flips.Count > 0 ? "Flips and other bridged times are shaded." : "Flips are too brief to mark.";
        foreach (int axis in axes)
        {
            yield return Chart(view, points, axis, isBias: false) with
            {
                Note = $"{averaged}The band is the sigma of one row of the series. {marked}",
                Shaded = flips,
            };
        }

        foreach (int axis in axes)
        {
            yield return Chart(view, points, axis, isBias: true) with
            {
                Note = $"{averaged}On the sensor's own axis.",
            };
        }
    }

    /// <summary>The acceleration on each axis that has values, less its mean, which would hide the detail.</summary>
    public IEnumerable<Chart> Accelerations(ChartView view)
    {
        List<SeriesPoint> points = Points();
        foreach (int axis in AxesOf(points))
        {
            double levelMps2 = points.Select(point => point[axis].ValueMps2).Where(double.IsFinite).Average();
            double[] departuresMps2 = [.. points.Select(point => point[axis].ValueMps2 - levelMps2)];
            double[] sigmasMps2 = [.. points.Select(point => point[axis].SigmaMps2)];
            (double scale, string unit) = view.Unit.For([.. departuresMps2, .. sigmasMps2]);
            string letter = $"{"YZ"[axis]}";
            var series = new Series(letter, departuresMps2.Select(value => value / scale), axis)
            {
                Errors = sigmasMps2.Select(sigma => sigma / scale),
                Level = levelMps2 / scale,
            };
            yield return view.Chart(
                $"acceleration-{"yz"[axis]}",
                $"Reconstructed acceleration on {letter}",
                $"from its mean ({unit})",
                points.Select(point => point.TimeS),
                [series]
            ) with
            {
                Note =
                    $"Zero is at {view.Unit.Text(levelMps2, digits: 7)}. Each point is the mean over "
                    + $"{Durations.Format(Math.Max(widthS, everyS ?? 0))}, and the band is one sigma.",
            };
        }
    }

    /// <summary>The bins that have values, each as long as the points in it.</summary>
    public IEnumerable<Piece> Pieces(int axis, double stepS) =>
        bins.Select(bin => new Piece(bin.FirstS - (stepS / 2), bin.LastS + (stepS / 2), bin.Mean()[axis].ValueMps2, 0))
            .Where(piece => double.IsFinite(piece.MeanMps2));

    /// <summary>Each reaches halfway to the points on either side of it.</summary>
    private static List<(double From, double To)> Flips(List<SeriesPoint> points, double zeroS)
    {
        double TimeS(int i) => points[Math.Clamp(i, 0, points.Count - 1)].TimeS - zeroS;
        List<(double From, double To)> flips = [];
        for (int i = 0; i < points.Count; i++)
        {
            if (!(points[i].Bridged >= FlipShare))
                continue;
            double toS = (TimeS(i) + TimeS(i + 1)) / 2;
            if (i > 0 && points[i - 1].Bridged >= FlipShare)
                flips[^1] = (flips[^1].From, toS);
            else
                flips.Add(((TimeS(i - 1) + TimeS(i)) / 2, toS));
        }

        return flips;
    }

    private static int[] AxesOf(List<SeriesPoint> points) =>
        [.. Enumerable.Range(0, 2).Where(axis => points.Any(point => double.IsFinite(point[axis].ValueMps2)))];

    private Chart Chart(ChartView view, List<SeriesPoint> points, int axis, bool isBias)
    {
        double[] valuesMps2 = [.. points.Select(point => isBias ? point[axis].BiasMps2 : point[axis].ValueMps2)];
        (double scale, string unit) = view.Unit.For(valuesMps2);
        string name = isBias ? "Bias" : "Acceleration";
        char letter = (isBias ? "yz" : "YZ")[axis];
        var series = new Series(
            $"{letter}",
            valuesMps2.Select(value => value / scale),
            axis,
            Errors: isBias ? null : points.Select(point => point[axis].SigmaMps2 / scale)
        );
        string id = $"series-{name}-{letter}".ToLowerInvariant();
        IEnumerable<double> timesS = points.Select(point => point.TimeS - ZeroS(view));
        return view.Chart(id, $"{name} on {letter}", unit, timesS, [series]) with
        {
            XLabel = view.Time.Spans.Count > 0 ? "time" : "time since the first sample",
        };
    }

    private double ZeroS(ChartView view) => view.Time.Spans.Count > 0 ? 0 : firstS;

    private List<SeriesPoint> Points()
    {
        List<SeriesPoint> points = [];
        double usualS = bins.Count > 1 ? bins[1].FirstS - bins[0].FirstS : 0;
        double shortestOutageS = (OutageSpans * everyS) ?? (OutageSpacings * usualS);
        double outageS = widthS > 0 ? Math.Max(2 * widthS, usualS) : shortestOutageS;
        for (int i = 0; i < bins.Count; i++)
        {
            if (i > 0 && bins[i].FirstS - bins[i - 1].LastS > outageS)
                points.Add(SeriesPoint.Empty((bins[i].FirstS + bins[i - 1].LastS) / 2));
            points.Add(bins[i].Mean());
        }

        return points;
    }

    private void Merge(List<Bin> into, in Bin bin)
    {
        bool joins = widthS > 0 && into.Count > 0 && IndexOf(into[^1].FirstS) == IndexOf(bin.FirstS);
        if (joins)
            into[^1] = into[^1].With(bin);
        else
            into.Add(bin);
    }

    private double IndexOf(double timeS) => Math.Floor((timeS - firstS) / widthS);

    /// <summary>Sums over some points. One empty point leaves the bin empty, so that no outage is hidden.</summary>
    private readonly record struct Bin(
        double FirstS,
        double LastS,
        long Count,
        AxisPoint Y,
        AxisPoint Z,
        double Bridged
    )
    {
        public Bin(in SeriesPoint point)
            : this(point.TimeS, point.TimeS, 1, point.Y, point.Z, point.Bridged) { }

        public Bin With(in Bin later) =>
            new(FirstS, later.LastS, Count + later.Count, Sum(Y, later.Y), Sum(Z, later.Z), Bridged + later.Bridged);

        public SeriesPoint Mean() => new((FirstS + LastS) / 2, Divided(Y), Divided(Z), Bridged / Count);

        private static AxisPoint Sum(AxisPoint a, AxisPoint b) =>
            new(a.ValueMps2 + b.ValueMps2, a.SigmaMps2 + b.SigmaMps2, a.BiasMps2 + b.BiasMps2);

        private AxisPoint Divided(AxisPoint sum) =>
            new(sum.ValueMps2 / Count, sum.SigmaMps2 / Count, sum.BiasMps2 / Count);
    }
}
