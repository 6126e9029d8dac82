namespace GapFlight.Analysis.Systematics;

/// <summary>The normal equations of two unknowns.</summary>
internal readonly record struct NormalPair(double First, double Cross, double Second)
{
    // Below this, the two columns are so alike that the solution is mostly rounding.
    private const double SmallestShare = 1e-6;

    public bool IsSolvable => Determinant > SmallestShare * Math.Pow(First + Second, 2);

    private double Determinant => (First * Second) - (Cross * Cross);

    public (double First, double Second) Solve(double first, double second) =>
        (((Second * first) - (Cross * second)) / Determinant, ((First * second) - (Cross * first)) / Determinant);
}
