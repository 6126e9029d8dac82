using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>The residuals of one or more windows, and the levels of noise that make them most likely.</summary>
internal sealed class NoisePool
{
    private const int Kinds = NoiseKinds.Count;

    // Full scoring steps can swing to and fro. These still cover ten decades of power within the passes.
    private const double Stride = 0.8;
    private const int MostPasses = 16;

    // Weights for levels that are wrong by this share lose next to nothing, and new ones are costly.
    private const double StaleShare = 0.3;

    // Akaike's price for each level that the fit makes use of.
    private const double CostPerLevel = 2;

    private readonly NoiseShapes shapes;
    private readonly LevelSolver solver;
    private readonly double[] floor = new double[Kinds];
    private readonly double[] levels = new double[Kinds];
    private readonly double[] assumed = new double[Kinds];
    private readonly double[] powers = new double[Kinds];
    private double[] scatter = [];
    private (int, int, string?) layout;
    private long measuredBy = -1;
    private double squaredWeights;
    private double cost;

    public NoisePool(NoiseShapes shapes, int axis)
    {
        this.shapes = shapes;
        Whitener = new Whitener(shapes, axis);
        Steps = new StepSearch(shapes, Whitener);
        solver = new LevelSolver(Whitener, floor);
    }

    /// <summary>Assumes about the likeliest levels, once <see cref="Prepare"/> has been called.</summary>
    public Whitener Whitener { get; }

    public StepSearch Steps { get; }

    /// <summary>The periods in the pool, each faded with its age.</summary>
    public double Periods { get; private set; }

    /// <summary>The contrasts in the pool, faded likewise.</summary>
    public double Contrasts { get; private set; }

    /// <summary>As of the last fit, without the kinds that chance explains.</summary>
    public ReadOnlySpan<double> Levels => levels;

    /// <summary>Whether there is any noise to judge a period by.</summary>
    public bool IsKnown => Vectors.Sum(levels) > 0;

    public ReadOnlySpan<double> Floor => floor;

    /// <summary>Whether the last fit needed more than the floor or, with none, an undisturbed sensor.</summary>
    public bool IsDisturbed { get; private set; }

    public bool IsAtFloor => Levels.SequenceEqual(floor);

    /// <summary>Whether the present window is binned much as those in the pool are.</summary>
    public bool IsBinnedAlike => layout == shapes.Layout;

    /// <summary>Of one window: minus twice the logarithm of its likelihood, and the price of its freedom.</summary>
    public double Cost => cost + (CostPerLevel * solver.FreeLevels);

    /// <summary>Empties the pool. No fit will go below these levels.</summary>
    public void Start(ReadOnlySpan<double> lowest)
    {
        lowest.CopyTo(floor);
        Recall(lowest, periods: 0, contrasts: 0);
    }

    /// <summary>Holds, in place of its windows, so many that show just these levels.</summary>
    public void Recall(ReadOnlySpan<double> shown, double periods, double contrasts)
    {
        shown.CopyTo(levels);
        shown.CopyTo(assumed);
        Array.Fill(powers, double.NaN);
        (Periods, Contrasts, squaredWeights, layout) = (periods, contrasts, periods, default);
    }

    /// <summary>Readies the whitener for the present window.</summary>
    public void Prepare()
    {
        if (!Whitener.IsForTheseShapes || !Whitener.Levels.SequenceEqual(assumed))
            Whitener.Assume(assumed);
    }

    /// <summary>Takes in a window, and fits again.</summary>
    /// <param name="share">Of their weight that the windows so far keep.</param>
    /// <param name="measured">Set if the whitener has just measured this window.</param>
    public void Learn(ReadOnlySpan<double> binned, double share, bool measured = false)
    {
        if (Vectors.Sum(assumed) == 0)
            assumed[NoiseKinds.White] = Vectors.Dot(binned, binned) / shapes.Contrasts.Count;
        Prepare();
        Span<double> sums = Vectors.Scratch(ref scatter, binned.Length * binned.Length);
        if (!IsBinnedAlike)
        {
            // Windows that are binned otherwise can hand on only their levels.
            sums.Clear();
            Whitener.AddExpected(sums, Periods);
            (layout, measuredBy) = (shapes.Layout, -1);
        }

        Span<double> unfitted = stackalloc double[binned.Length];
        shapes.Contrasts.Project(binned, unfitted);
        Vectors.Rescale(sums, 0, share, sums);
        Vectors.AddOuter(sums, unfitted);
        Vectors.Rescale(powers, 0, share, powers);
        Vectors.AddScaled(powers, 1, Whitener.Powers);
        measuredBy = measured ? measuredBy : -1;
        Periods = (share * Periods) + 1;
        Contrasts = (share * Contrasts) + shapes.Contrasts.Count - shapes.Contrasts.Past;
        squaredWeights = (share * share * squaredWeights) + 1;
        Fit();
    }

    /// <summary>The power seen in the shape of a kind, over what the fitted levels give. NaN if none was.</summary>
    public double SeenOverFitted(int kind) =>
        powers[kind] / Periods / Vectors.Dot(levels, Whitener.Information[(kind * Kinds)..]);

    /// <summary>Fisher's scoring, which mostly takes one step from the levels of the period before.</summary>
    private void Fit()
    {
        // Neighbouring windows have a period in common.
        double windows = Periods * Periods / squaredWeights;
        windows = shapes.Window.Past > 0 ? (windows + 1) / 2 : windows;
        Span<double> means = stackalloc double[Kinds];
        Span<double> likeliest = stackalloc double[Kinds];
        bool disturbed = false;
        for (int pass = 1; ; pass++)
        {
            if (measuredBy != Whitener.Version)
                cost = Whitener.MeasureAll(scatter, Periods, powers);
            measuredBy = Whitener.Version;
            Vectors.Rescale(powers, 0, 1 / Periods, means);
            IsDisturbed = solver.Solve(means, windows, disturbed, likeliest, levels);
            disturbed |= IsDisturbed;
            ReadOnlySpan<double> goal = disturbed ? likeliest : levels;
            if (Whitener.IsNear(goal, StaleShare) || pass == MostPasses)
                return;
            for (int kind = 0; kind < Kinds; kind++)
                assumed[kind] = double.Lerp(assumed[kind], goal[kind], Stride);
            Whitener.Assume(assumed);
        }
    }
}
