using System.Runtime.ExceptionServices;
using GapFlight.Science.Fitting;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>Solves one stretch: learns its variances, smooths it, and adds its velocity change to the totals.</summary>
internal sealed class StretchSolver
{
    // Up to this sine the axes are solved apart, which is faster, and the little that each sees of the other is taken
    // out beforehand.
    private const double LargestSineApart = 1e-4;

    private readonly ReconstructionSettings settings;
    private readonly Cadence cadence;
    private readonly ReconstructionTotals totals;
    private readonly AxisModel[] axes;
    private readonly Solution solution;
    private readonly Learner[] learners = [new(), new()];

    public StretchSolver(ReconstructionSettings settings, Cadence cadence, double marginS, ReconstructionTotals totals)
    {
        this.settings = settings;
        this.cadence = cadence;
        this.totals = totals;
        axes = [.. Enumerable.Range(0, 2).Where(settings.Has).Select(axis => new AxisModel(axis, cadence, marginS))];
        solution = new Solution(cadence.StepS);
        for (int axis = 0; axis < 2; axis++)
        {
            if (settings.Has(axis))
                solution.Axes[axis] = new AxisSolution();
            else
                totals.Axes[axis].VelocityMps = double.NaN;
        }
    }

    public Solution Solve(ArraySegment<Node> stretch, int from, int to)
    {
        solution.Stretch = stretch;
        solution.From = from;
        solution.To = to;
        foreach (AxisModel axis in axes)
            axis.Load(stretch);
        bool together = axes.Length == 1 || LargestSine(stretch) > LargestSineApart;
        if (!together)
            RemoveCrossTerms(stretch);
        AxisModel[][] groups = together
            ? [axes]
            :
            [
                [axes[0]],
                [axes[1]],
            ];

        // Groups share nothing that they change, so the result does not depend on the number of cores.
        KalmanFilter[] filters = Array.ConvertAll(groups, group => new KalmanFilter(stretch, group, cadence));
        Learn(filters);
        InParallel(filters.Length, group => Smooth(filters[group]));
        Array.Clear(solution.Dropped, 0, stretch.Count);
        InParallel(axes.Length, i =>
        {
            FastScatter.Find(solution, axes[i], settings.NoiseOf(axes[i].Axis), cadence);
            PassingScatter.Find(solution, axes[i]);
        });
        Array.ForEach(axes, Tally);
        return solution;
    }

    private static void InParallel(int count, Action<int> work)
    {
        try
        {
            Parallel.For(0, count, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    private static double LargestSine(ReadOnlySpan<Node> nodes)
    {
        double largest = 0;
        foreach (ref readonly Node node in nodes)
            largest = Math.Max(largest, node.Used ? Math.Abs(node.Sin) : 0);
        return largest;
    }

    /// <summary>
    /// The survey takes jumps that keep coming for landings, which then hide those within the turns. So such jumps are
    /// sought with no landings, and the survey is made again without them.
    /// </summary>
    private void Learn(KalmanFilter[] filters)
    {
        void Fit() => InParallel(filters.Length, group => learners[group].Learn(filters[group]));

        NoiseSurvey.Apply(solution.Nodes, axes, settings, cadence.NodeS);
        Fit();
        if (axes.All(axis => axis.Jumps.Count(jump => jump.IsOfBias) < RecentSteps.Recurring))
            return;

        foreach (AxisModel axis in axes)
        {
            axis.LandingBounds = axis.LandingBounds with { Most = 0 };
            axis.StartAfresh();
        }

        Fit();
        NoiseSurvey.Apply(solution.Nodes, axes, settings, cadence.NodeS);
        Fit();
    }

    private void Smooth(KalmanFilter filter)
    {
        double[] variances = new Smoother(filter, solution, cadence).Run();
        for (int i = 0; i < variances.Length; i++)
            totals.Axes[filter.Axes[i].Axis].VelocityVariance += variances[i];
    }

    /// <summary>
    /// For so small a term, the middle of the readings on both sides of the last flip will do as the bias.
    /// </summary>
    private void RemoveCrossTerms(ReadOnlySpan<Node> nodes)
    {
        List<int> flips = Coverage.Flips(nodes);
        for (int i = 0; i < flips.Count; i++)
        {
            int before = flips[i] - 1;
            while (!nodes[before].Used)
                before--;
            double biasY = (nodes[before].ReadingMps2[0] + nodes[flips[i]].ReadingMps2[0]) / 2;
            double biasZ = (nodes[before].ReadingMps2[1] + nodes[flips[i]].ReadingMps2[1]) / 2;
            int end = i + 1 < flips.Count ? flips[i + 1] : nodes.Length;
            for (int k = i == 0 ? 0 : flips[i]; k < end; k++)
            {
                double tangent = nodes[k].Sin * nodes[k].Cos;
                axes[0].ReadingsMps2[k] -= tangent * (nodes[k].ReadingMps2[1] - biasZ);
                axes[1].ReadingsMps2[k] += tangent * (nodes[k].ReadingMps2[0] - biasY);
            }
        }
    }

    private void Tally(AxisModel axis)
    {
        AxisSolution solved = solution.Axes[axis.Axis]!;
        AxisTotals sums = totals.Axes[axis.Axis];
        ReadOnlySpan<Node> nodes = solution.Nodes;
        for (int k = solution.From; k < solution.To; k++)
        {
            double widthS = solution.WidthS(k);
            sums.VelocityMps += widthS * solved.SignalMps2[k];
            sums.UnresolvedS += solved.Unresolved[k] > 0 ? widthS : 0;
            solution.Dropped[k] |= nodes[k].Used && double.IsNaN(axis.ReadingsMps2[k]);
        }

        // The bias steps at an odd landing, and back at the next turn.
        totals.BiasSteps += 2 * axis.OddLandings.Keys.Count(k => k >= solution.From && k < solution.To);

        // A sensor's filter spreads a step over a few samples, each of which is then a jump.
        const int SameStepNodes = 3;
        int last = int.MinValue;
        foreach (Jump jump in axis.Jumps.Where(jump => jump.IsOfBias).OrderBy(jump => jump.First))
        {
            bool given = jump.First >= solution.From && jump.First < solution.To;
            totals.BiasSteps += given && jump.First > last + SameStepNodes ? 1 : 0;
            last = jump.Last;
        }
    }
}
