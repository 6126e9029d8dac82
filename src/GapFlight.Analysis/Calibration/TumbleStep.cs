namespace GapFlight.Analysis.Calibration;

/// <summary>
/// One linear step of the fit under one mix of noises, with each axis's noise level taken from the residuals.
/// </summary>
internal sealed class TumbleStep
{
    private const int Unknowns = TumbleModel.Unknowns;

    // The levels and the solution depend on each other, but only weakly.
    private const int Reweightings = 3;

    // An axis with few residuals of its own borrows this many from both.
    private const double BorrowedFreedom = 2;

    // A record with no noise still has rounding. This is a share of gravity.
    private const double LeastNoise = 1e-10;

    private readonly double[] variances = [1, 1];
    private Triangle joint = new(Unknowns);

    /// <param name="noiseMps2">A first guess of the noise of a visit.</param>
    public TumbleStep(TumbleModel model, Stretch[] stretches, int[] axes, NoiseMix mix, double noiseMps2)
    {
        Mix = mix;
        Triangle[] problems = [new(Unknowns), new(Unknowns)];
        double logDeterminant = stretches.Sum(stretch => stretch.AddTo(problems, axes, mix));
        int points = stretches.Sum(stretch => stretch.Visits.Length - stretch.DriftTerms);
        Array.Fill(variances, noiseMps2 * noiseMps2);
        Join(model, problems, axes);
        for (int round = 0; round < Reweightings; round++)
        {
            Reweigh(problems, axes, points, Math.Pow(LeastNoise * model.GravityMps2, 2));
            Join(model, problems, axes);
        }

        Cost =
            logDeterminant
            + axes.Sum(axis => points * Math.Log(variances[axis]))
            + joint.LogDeterminant(Unknowns)
            + joint.Squares(Steps);
    }

    public NoiseMix Mix { get; }

    public double[] Steps { get; private set; } = [];

    /// <summary>Minus twice the log of the restricted likelihood, which allows for what the fit absorbs.</summary>
    public double Cost { get; }

    /// <summary>The number of visits' means that the fit leaves over.</summary>
    public double Freedom { get; private set; }

    /// <summary>How much of a usual visit's mean is neither model nor drift.</summary>
    public double NoiseMps2(int axis) => Math.Sqrt(variances[axis] * (1 + Mix.Visit));

    public double Sigma(int unknown)
    {
        Span<double> weights = stackalloc double[Unknowns];
        weights[unknown] = 1;
        return Math.Sqrt(joint.Variance(weights));
    }

    private void Join(TumbleModel model, Triangle[] problems, int[] axes)
    {
        joint = new Triangle(Unknowns);
        model.AddWidths(joint);
        foreach (int axis in axes)
            joint.AddTail(problems[axis], 1 / Math.Sqrt(variances[axis]));
        Steps = joint.Solve();
    }

    private void Reweigh(Triangle[] problems, int[] axes, int points, double leastVariance)
    {
        double[] squares = new double[2];
        double[] freedoms = new double[2];
        foreach (int axis in axes)
        {
            double absorbed = Enumerable.Range(0, Unknowns).Sum(i => joint.Variance(problems[axis].Row(i)));
            squares[axis] = problems[axis].Squares(Steps);
            freedoms[axis] = Math.Max(0, points - (absorbed / variances[axis]));
        }

        Freedom = freedoms.Sum();
        double pooled = squares.Sum() / Math.Max(1, Freedom);
        foreach (int axis in axes)
        {
            double variance = (squares[axis] + (BorrowedFreedom * pooled)) / (freedoms[axis] + BorrowedFreedom);
            variances[axis] = Math.Max(variance, leastVariance);
        }
    }
}
