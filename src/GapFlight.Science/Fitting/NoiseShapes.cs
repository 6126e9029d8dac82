using GapFlight.Science.Noise;
using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// The covariance that each of the <see cref="NoiseKinds"/> gives to a window's bins, at a level of one.
/// Most windows are binned like the one before, and then it is not worked out again.
/// </summary>
/// <param name="models">For each axis, or null.</param>
/// <param name="step">The time between samples, on the scale of <see cref="Interval"/>.</param>
internal sealed class NoiseShapes(NoiseCovariance[]? models, double step)
{
    // Bins that have moved by less than this err about as much as the lost samples that moved them.
    private const double Tolerance = 0.04;
    private const double RoundingTolerance = 1e-12;

    // A band is made of sinusoids so close, in cycles a period, that a window cannot tell them from a continuum.
    private const double LineSpacing = 0.17;

    // A kind that the fitted terms absorb leaves only rounding, or the effect of a pointing error.
    private const double VisibleShare = 1e-8;

    private readonly bool[] shows = new bool[NoiseKinds.Count];
    private Bin[] built = [];
    private (int Past, BiasModel Model) builtFor;
    private double[] matrices = [];

    public BinWindow Window { get; } = new(step);

    public Contrasts Contrasts { get; } = new();

    public bool HasModel => models is not null;

    /// <summary>The size below which the readings mean nothing.</summary>
    public double RoundingMps2 { get; set; }

    /// <summary>Counts the times that the shapes were worked out.</summary>
    public long Version { get; private set; }

    /// <summary>The same for windows whose bins and contrasts correspond one to one.</summary>
    public (int Past, int Contrasts, string? Breaks) Layout { get; private set; }

    /// <summary>Of a binned waveform. After the bins comes the mean over the whole period, and then padding.</summary>
    public int Size => ((Window.Bins.Length / Vectors.Tile) + 1) * Vectors.Tile;

    /// <summary>Works the shapes out anew, unless the bins' times and angles have hardly moved.</summary>
    public void Update(bool exactly = false)
    {
        ReadOnlySpan<Bin> bins = Window.Bins;
        bool same = built.Length == bins.Length && builtFor == (Window.Past, Window.Model);
        for (int i = 0; same && i < bins.Length; i++)
            same = AreAlike(bins[i], built[i], exactly ? RoundingTolerance : Tolerance);
        if (same)
            return;

        (built, builtFor) = ([.. bins], (Window.Past, Window.Model));
        Version++;
        Contrasts.Build(Window, Size);
        Layout = (Window.Past, Contrasts.Count, string.Concat(built.Select(bin => (int)bin.After)));
        Vectors.Scratch(ref matrices, (NoiseKinds.Count + 1) * Size * Size).Clear();
        BuildBands();
        BuildOtherKinds();
        for (int axis = 0; axis < models?.Length; axis++)
            BuildModel(models[axis], Matrix(NoiseKinds.Model, axis));

        Span<double> unfitted = new double[Size * Size];
        for (int row = 0; row < Contrasts.Count; row++)
            Vectors.AddOuter(unfitted, Contrasts.Rows.Slice(row * Size, Size));
        for (int kind = 0; kind < NoiseKinds.Count; kind++)
        {
            Span<double> matrix = Matrix(kind);
            shows[kind] = Vectors.Dot(matrix, unfitted) > VisibleShare * Math.Sqrt(Vectors.Dot(matrix, matrix));
        }
    }

    /// <summary>Only the model's depends on the axis.</summary>
    public Span<double> Matrix(int kind, int axis = 0) =>
        matrices.AsSpan((kind == NoiseKinds.Model ? kind + axis : kind) * Size * Size, Size * Size);

    /// <summary>Whether a kind shows in the residuals at all.</summary>
    public bool Shows(int kind) => shows[kind];

    /// <summary>The variance that a kind gives to the product of the bins with these weights.</summary>
    public double Response(int kind, ReadOnlySpan<double> weights)
    {
        Span<double> product = stackalloc double[Size];
        Vectors.AddRows(product, weights, Matrix(kind));
        return Math.Abs(Vectors.Dot(product, weights));
    }

    private static bool AreAlike(in Bin a, in Bin b, double tolerance) =>
        a.After == b.After
        && a.Temperature == b.Temperature
        && Math.Max(Math.Abs(a.Span.From - b.Span.From), Math.Abs(a.Span.To - b.Span.To)) < tolerance
        && Math.Max(Math.Abs(a.Cos - b.Cos), Math.Abs(a.Sin - b.Sin)) < tolerance;

    private (Interval Span, double Root) BinOrWhole(int i) =>
        i < built.Length ? (built[i].Span, built[i].Root) : (Interval.WholePeriod, 1);

    private void BuildBands()
    {
        Span<double> sines = stackalloc double[Size];
        Span<double> cosines = stackalloc double[Size];
        for (int band = 0; band < NoiseKinds.Bands; band++)
        {
            (double from, double to) = (NoiseKinds.BandEdges[band], NoiseKinds.BandEdges[band + 1]);
            int lines = (int)Math.Ceiling((to - from) / LineSpacing);
            for (int line = 0; line < lines; line++)
            {
                for (int i = 0; i <= built.Length; i++)
                {
                    (Interval span, double root) = BinOrWhole(i);
                    (double sin, double cos) = span.MeanOfLine(double.Lerp(from, to, (line + 0.5) / lines));
                    (sines[i], cosines[i]) = (root * sin / Math.Sqrt(lines), root * cos / Math.Sqrt(lines));
                }

                Vectors.AddOuter(Matrix(NoiseKinds.FirstBand + band), sines);
                Vectors.AddOuter(Matrix(NoiseKinds.FirstBand + band), cosines);
            }
        }
    }

    private void BuildOtherKinds()
    {
        int size = Size;
        Span<double> turned = new double[size * size];
        int dwellStart = 0;
        for (int i = 0; i <= built.Length; i++)
        {
            bool isBin = i < built.Length;
            dwellStart = isBin && built[i].After == Break.Turn ? i : dwellStart;
            for (int j = 0; j <= i; j++)
            {
                ((Interval a, double rootA), (Interval b, double rootB)) = (BinOrWhole(i), BinOrWhole(j));
                double roots = rootA * rootB;
                SetPair(Matrix(NoiseKinds.Walk), i, j, roots * NoiseKinds.Covariance(NoiseKinds.Walk, a, b));
                if (!isBin)
                    continue;
                SetPair(Matrix(NoiseKinds.Flicker), i, j, roots * NoiseKinds.Covariance(NoiseKinds.Flicker, a, b));
                SetPair(Matrix(NoiseKinds.White), i, j, i == j ? 1 : 0);
                SetPair(Matrix(NoiseKinds.Landing), i, j, j >= dwellStart ? roots : 0);

                // The sum of rising noise over a bin is the difference of two values, one at each edge.
                double sharedEdges = i == j + 1 && built[i].After == Break.None ? -1 : 0;
                SetPair(Matrix(NoiseKinds.Rising), i, j, (i == j ? 2 : sharedEdges) / roots);

                // Where an axis sees both components of the signal, they are taken to move alike.
                double alike = built[i].Cos * built[j].Cos;
                alike += Window.SeesBothComponents ? built[i].Sin * built[j].Sin : 0;
                SetPair(turned, i, j, alike);
                if (i >= Window.Past)
                    continue;
                double slopes = (a.Centre + 1) * (b.Centre + 1);
                SetPair(Matrix(NoiseKinds.Seam), i, j, roots * (1 + alike) * (1 + slopes));
                SetPair(Matrix(NoiseKinds.SignalSeam), i, j, roots * alike);
            }
        }

        for (int kind = 0; kind < NoiseKinds.Count; kind++)
        {
            if (NoiseKinds.Unturned(kind) is { } plain)
                Vectors.Multiply(Matrix(plain), turned, Matrix(kind));
        }
    }

    private void BuildModel(NoiseCovariance model, Span<double> matrix)
    {
        Span<(int From, int To)> slots = stackalloc (int, int)[built.Length];
        for (int i = 0; i < built.Length; i++)
        {
            int count = (int)Math.Round(built[i].Root * built[i].Root);
            int from = (int)Math.Round((built[i].Span.From - built[0].Span.From) / step);
            from = Math.Max(i == 0 ? 0 : slots[i - 1].To, from);
            int to = from + Math.Max(count, (int)Math.Round(built[i].Span.Width / step));
            slots[i] = (from, to);
            for (int j = 0; j <= i; j++)
            {
                double ofMeans = model.OfMeans(from, to, slots[j].From, slots[j].To);
                SetPair(matrix, i, j, built[i].Root * built[j].Root * ofMeans);
            }

            // The mean of a bin that has lost samples is that of a draw from them all, and varies more.
            int lost = to - from - count;
            double spread = model.OfMeans(0, 1, 0, 1) - model.OfMeans(from, to, from, to);
            if (lost > 0)
                matrix[(i * Size) + i] += spread * lost / (to - from - 1);
        }

        Vectors.AddScaled(matrix, model.LandingVariance, Matrix(NoiseKinds.Landing));
    }

    private void SetPair(Span<double> matrix, int i, int j, double value) =>
        matrix[(i * Size) + j] = matrix[(j * Size) + i] = value;
}
