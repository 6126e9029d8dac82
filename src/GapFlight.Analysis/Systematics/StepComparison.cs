using GapFlight.Science;
using MathNet.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// Tells a step of the result from the acceleration's own changes. Those are taken for a random walk, whose rate the
/// periods between the occasions show. A step counts only if no likely rate explains it. So a steady result is compared
/// over many periods, and a moving one over few.
/// </summary>
internal sealed class StepComparison
{
    // The rates that are tried, in variances of a period: from one that the longest reach cannot see, upward.
    private const double SlowestRate = 0.1 / (ChangeWatch.Reach * ChangeWatch.Reach);
    private const double RateFactor = 1.4;
    private const int MostRates = 200;

    // Costs are minus twice the logarithm of a likelihood. A rate that costs this much more explains nothing.
    private const double HopelessCost = 60;

    // Many results are steady, so it takes some evidence that this one moves at all.
    private const double WalkCost = 6;

    // A storm is far rougher than the record as a whole. So many neighbours show it, if they leave noise far behind.
    private const int Neighbours = 4;
    private const double NoiseAllowance = 3;

    private readonly GoodPeriod[] periods;
    private readonly int component;

    /// <param name="places">Of the periods that come first after an occasion.</param>
    public StepComparison(ReadOnlySpan<GoodPeriod> periods, int component, int[] places)
    {
        this.periods = [.. periods];
        this.component = component;
        Steps = [.. places.Select(_ => (new Estimate(double.NaN, double.NaN), 1.0))];
        var forward = new Level[periods.Length];
        var backward = new Level[periods.Length];
        double[] withoutStep = [.. places.Select(_ => double.PositiveInfinity)];
        double[] stormRates = Array.ConvertAll(places, StormRate);
        double least = double.PositiveInfinity;
        double rate = SlowestRate * Enumerable.Range(0, periods.Length).Min(i => Of(i).Variance / LengthS(i));
        for (int tried = 0; tried < MostRates; tried++, rate *= RateFactor)
        {
            double cost = Filter(rate, direction: 1, forward) + (tried == 0 ? 0 : WalkCost);
            if (!(cost < least + HopelessCost))
                break;
            Filter(rate, direction: -1, backward);
            for (int i = 0; i < places.Length; i++)
            {
                // While nothing is seen, the acceleration may keep going one way.
                (Level before, Level after) = (forward[places[i] - 1], backward[places[i]]);
                double gapS = GapS(places[i]);
                double walked = Math.Max(rate, stormRates[i]) * gapS * Math.Max(1, gapS / LengthS(places[i]));
                var step = new Estimate(after.Mps2 - before.Mps2, Math.Sqrt(before.Variance + after.Variance + walked));
                withoutStep[i] = Math.Min(withoutStep[i], cost + Math.Pow(step.Value / step.Sigma, 2));
                if (cost < least)
                    Steps[i].Step = step;
            }

            least = Math.Min(least, cost);
        }

        for (int i = 0; i < places.Length && double.IsFinite(least); i++)
            Steps[i].Chance = SpecialFunctions.Erfc(Math.Sqrt((withoutStep[i] - least) / 2));
    }

    /// <summary>At each place, the step, and how often one as clear comes about with no cause.</summary>
    public (Estimate Step, double Chance)[] Steps { get; }

    private Level Of(int i)
    {
        AxisResult result = periods[i].Period[component];
        return new Level(result.MeanMps2, result.SigmaMps2 * result.SigmaMps2);
    }

    private double LengthS(int i) => periods[i].Period.EndS - periods[i].Period.StartS;

    /// <summary>Since the period before.</summary>
    private double GapS(int i) => periods[i].Period.CentreS - periods[i - 1].Period.CentreS;

    /// <summary>A Kalman filter that starts afresh at each occasion. Returns the cost.</summary>
    private double Filter(double rate, int direction, Level[] levels)
    {
        double cost = 0;
        for (int i = direction > 0 ? 0 : periods.Length - 1; i >= 0 && i < periods.Length; i += direction)
        {
            Level seen = levels[i] = Of(i);
            int later = Math.Max(i, i - direction);
            if (later == 0 || later == periods.Length || periods[later].IsFirst)
                continue;
            Level last = levels[i - direction];
            double predicted = last.Variance + (rate * GapS(later));
            (double surpriseMps2, double spread) = (seen.Mps2 - last.Mps2, predicted + seen.Variance);
            cost += Math.Log(spread) + (surpriseMps2 * surpriseMps2 / spread);
            levels[i] = new Level(last.Mps2 + (surpriseMps2 * predicted / spread), seen.Variance * predicted / spread);
        }

        return cost;
    }

    private double StormRate(int place)
    {
        double Rate(int i) =>
            (Math.Pow(Of(i).Mps2 - Of(i - 1).Mps2, 2) - (NoiseAllowance * (Of(i).Variance + Of(i - 1).Variance)))
            / GapS(i);
        return Enumerable
            .Range(place - Neighbours, (2 * Neighbours) + 1)
            .Where(i => i > 0 && i < periods.Length && !periods[i].IsFirst)
            .Select(Rate)
            .DefaultIfEmpty()
            .Average();
    }

    private readonly record struct Level(double Mps2, double Variance);
}
