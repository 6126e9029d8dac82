using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Calibration;

/// <summary>The noises beside the white one, each as a share of the white variance of a usual visit.</summary>
/// <param name="Visit">An error of the whole visit, which its length does not lessen.</param>
/// <param name="Walk">A random walk of the bias, from one visit to the next.</param>
/// <param name="Wander">A random walk of the bias's slope.</param>
/// <param name="Swing">A smooth swing of the bias, as the temperature gives.</param>
/// <param name="SwingVisits">Over how many visits that swing keeps its value.</param>
internal readonly record struct NoiseMix(double Visit, double Walk, double Wander, double Swing, double SwingVisits);

/// <summary>Visits that share one drifting bias: a polynomial in time, and noise that wanders about it.</summary>
internal sealed class Stretch
{
    // The work grows as the cube of this, so a long record is cut up.
    private const int MostVisits = 96;

    // A short record affords a constant bias, a longer one a line, and from twice this a parabola.
    private const int VisitsPerDriftTerm = 8;
    private const int MostDriftTerms = 3;

    private readonly double[] phases;
    private readonly double[] whiteShares;
    private readonly double[][][] rows =
    [
        [],
        [],
    ];

    private Stretch(Visit[] visits, double usualSamples)
    {
        Visits = visits;
        DriftTerms = Math.Min(MostDriftTerms, 1 + (visits.Length / VisitsPerDriftTerm));
        phases = [.. visits.Select(visit => (visit.TimeS - visits[0].TimeS) / (visits[^1].TimeS - visits[0].TimeS))];
        whiteShares = [.. visits.Select(visit => usualSamples / visit.Samples.Count)];
    }

    public Visit[] Visits { get; }

    public int DriftTerms { get; }

    public static Stretch[] Of(List<Visit> visits)
    {
        double usualSamples = visits.Average(visit => visit.Samples.Count);
        long count = (visits.Count + MostVisits - 1) / MostVisits;
        return
        [
            .. visits
                .Index()
                .GroupBy(visit => visit.Index * count / visits.Count, visit => visit.Item)
                .Select(group => new Stretch([.. group], usualSamples)),
        ];
    }

    public void Linearise(TumbleModel model, int axis) =>
        rows[axis] = [.. Visits.Select((visit, i) => (double[])[.. Drift(i), .. model.MeanRow(visit, axis)])];

    /// <summary>
    /// Adds what the stretch says of the model's unknowns, free of the drift. Returns the log-determinants that the
    /// likelihood of this mix needs.
    /// </summary>
    public double AddTo(Triangle[] problems, int[] axes, NoiseMix mix)
    {
        int count = Visits.Length;
        double[] factor = Covariance(mix);
        if (!Cholesky.TryFactor(factor, count, smallestPivot: 0))
            return double.PositiveInfinity;
        double logDeterminant =
            axes.Length * Enumerable.Range(0, count).Sum(i => 2 * Math.Log(factor[i * (count + 1)]));
        foreach (int axis in axes)
        {
            Triangle whole = Whitened(rows[axis], factor);
            problems[axis].AddTail(whole, 1);
            logDeterminant += whole.LogDeterminant(DriftTerms);
        }

        return logDeterminant;
    }

    /// <summary>What the model leaves of each visit: the bias and the noise.</summary>
    public double[] LeftMps2(int axis) => Array.ConvertAll(rows[axis], row => row[^1]);

    /// <summary>The same, less the bias's polynomial.</summary>
    public IEnumerable<double> ResidualsMps2(int axis)
    {
        double[] leftMps2 = LeftMps2(axis);
        var drift = new Triangle(DriftTerms);
        for (int i = 0; i < leftMps2.Length; i++)
            drift.Add((double[])[.. Drift(i), leftMps2[i]]);
        double[] polynomial = drift.Solve();
        return leftMps2.Select((left, i) => left - Vectors.Dot(Drift(i), polynomial));
    }

    private static Triangle Whitened(double[][] rows, double[] factor)
    {
        int count = rows.Length;
        int width = rows[0].Length;
        double[] columns = new double[width * count];
        var whole = new Triangle(width - 1);
        Span<double> row = stackalloc double[width];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < width; j++)
            {
                double foreseen = Vectors.Dot(factor.AsSpan(i * count, i), columns.AsSpan(j * count, i));
                row[j] = (rows[i][j] - foreseen) / factor[(i * count) + i];
                columns[(j * count) + i] = row[j];
            }

            whole.Add(row);
        }

        return whole;
    }

    private double[] Drift(int index) =>
        [.. Enumerable.Range(0, DriftTerms).Select(degree => Math.Pow(phases[index] - 0.5, degree))];

    private double[] Covariance(NoiseMix mix)
    {
        int count = Visits.Length;
        double[] covariance = new double[count * count];
        for (int i = 0; i < count; i++)
        {
            double later = phases[i] * count;
            for (int j = 0; j <= i; j++)
            {
                double earlier = phases[j] * count;
                double wander = earlier * earlier * ((3 * later) - earlier) / 6;
                double apart = (later - earlier) / mix.SwingVisits;
                double swing = mix.Swing == 0 ? 0 : Math.Exp(-apart * apart / 2);
                covariance[(i * count) + j] = (mix.Walk * earlier) + (mix.Wander * wander) + (mix.Swing * swing);
            }

            covariance[(i * count) + i] += whiteShares[i] + mix.Visit;
        }

        return covariance;
    }
}
