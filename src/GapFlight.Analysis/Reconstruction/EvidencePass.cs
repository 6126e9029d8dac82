using System.Runtime.CompilerServices;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Filters forward, and gathers the evidence backward. This is the disturbance smoother of Bryson and Frazier, which
/// inverts no matrix.
/// </summary>
internal sealed class EvidencePass
{
    // What the way forward leaves for each reading.
    private AxisVector[] gains = [];
    private (double SurpriseMps2, double Weight)[] surprises = [];

    public Evidence[] Axes { get; } = [new(), new()];

    public void Run(KalmanFilter filter)
    {
        int count = filter.Nodes.Length;
        int axes = filter.Axes.Length;
        for (int i = 0; i < axes; i++)
            Axes[i].Clear(count);
        Vectors.Scratch(ref surprises, count * axes);
        Vectors.Scratch(ref gains, count * axes * axes);
        Backward(filter, Forward(filter));
    }

    /// <summary>Adds what the state's scores and information say of one axis's sources on the way to a node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(
        Evidence evidence,
        int k,
        ReadOnlySpan<double> variances,
        (double StepS, bool Landed) way,
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> information
    )
    {
        const int Diagonal = State.PerAxis + 1;
        Evidence.Sums sums = evidence.SumsAt(k);
        Span<double> oddities = evidence.OdditiesAt(k);
        double stepS = way.StepS;
        double thirdS2 = stepS * stepS * (1.0 / 3);
        for (int level = State.Signal; level <= State.Bias; level++)
        {
            bool isSignal = level == State.Signal;
            (double score, double slopeScore) = (scores[level], scores[level + State.ToSlope]);
            double ofLevel = information[level * Diagonal];
            double ofBoth = information[(level * Diagonal) + State.ToSlope];
            double ofSlope = information[(level + State.ToSlope) * Diagonal];
            int walk = isSignal ? Source.SignalWalk : Source.BiasWalk;
            sums.Add(walk, variances[walk] * stepS, score * score, ofLevel);

            int bend = isSignal ? Source.SignalBend : Source.BiasBend;
            double observed = (thirdS2 * score * score) + (stepS * score * slopeScore) + (slopeScore * slopeScore);
            sums.Add(bend, variances[bend] * stepS, observed, (thirdS2 * ofLevel) + (stepS * ofBoth) + ofSlope);
            Evidence.Set(oddities, isSignal ? Oddity.SignalStep : Oddity.BiasStep, score, ofLevel);
            if (isSignal)
                Evidence.Set(oddities, Oddity.SignalKink, slopeScore, ofSlope);
        }

        (double flicker, double landing) = (scores[State.Flicker], scores[State.Landing]);
        double driven = variances[Source.Flicker] * stepS;
        sums.Add(Source.Flicker, driven, flicker * flicker, information[State.Flicker * Diagonal]);
        if (!way.Landed)
            return;
        double ofLanding = information[State.Landing * Diagonal];
        sums.Add(Source.Landing, variances[Source.Landing], landing * landing, ofLanding);
        Evidence.Set(oddities, Oddity.Landing, landing, ofLanding);
    }

    /// <summary>Returns how many readings there were.</summary>
    private int Forward(KalmanFilter filter)
    {
        int axes = filter.Axes.Length;
        int count = filter.Nodes.Length;
        int readings = 0;
        filter.Reset();
        for (int k = 0; k < count; k++)
        {
            filter.Predict(k);
            for (int i = 0; i < axes; i++)
            {
                if (double.IsNaN(filter.Axes[i].ReadingsMps2[k]))
                    continue;
                surprises[readings] = filter.Update(k, i, gains.AsSpan(readings * axes, axes));
                readings++;
            }
        }

        return readings;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(KalmanFilter filter, int readings)
    {
        ReadOnlySpan<Node> nodes = filter.Nodes;
        AxisModel[] axes = filter.Axes;
        var scores = new AxisVector[axes.Length];
        var product = new AxisVector[axes.Length];
        var information = new StateMatrix(axes.Length);
        for (int k = nodes.Length - 1; k >= 0; k--)
        {
            for (int i = axes.Length - 1; i >= 0; i--)
            {
                if (double.IsNaN(axes[i].ReadingsMps2[k]))
                    continue;
                AxisVector[] sight = filter.SightOf(nodes[k], i);
                readings--;
                (double score, double expected) = Absorb(readings, sight, scores, information, product);
                double variance = axes[i].VariancesAt(k)[Source.White] / nodes[k].Samples;
                Axes[i].SumsAt(k).Add(Source.White, variance, score * score, expected);
                Evidence.Set(Axes[i].OdditiesAt(k), Oddity.Spike, score, expected);
            }

            if (k == 0)
                break;
            Transition step = filter.TransitionTo(k) with { Transposed = true };
            for (int i = 0; i < axes.Length; i++)
            {
                Span<double> own = AxisVector.Elements(scores.AsSpan(i, 1));
                Gather(Axes[i], k, axes[i].VariancesAt(k), (step.StepS, nodes[k].Landed), own, information.Own(i));
            }

            step.Apply(scores);
            step.ApplyToBothSides(information);
        }
    }

    /// <summary>
    /// Takes one reading into the state's scores and information, and returns those of its own noise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Score, double Information) Absorb(
        int reading,
        AxisVector[] sight,
        AxisVector[] scores,
        in StateMatrix information,
        AxisVector[] product
    )
    {
        ReadOnlySpan<AxisVector> gain = gains.AsSpan(reading * sight.Length, sight.Length);
        (double surpriseMps2, double expected) = surprises[reading];
        double score = surpriseMps2 * expected;
        for (int i = 0; i < gain.Length; i++)
        {
            product[i] = information.Times(gain, i);
            expected += gain[i].Dot(product[i]);
            score -= gain[i].Dot(scores[i]);
        }

        for (int i = 0; i < gain.Length; i++)
        {
            scores[i] += score * sight[i];
            product[i] -= expected / 2 * sight[i];
        }

        information.SubtractOuter(product, sight);
        information.SubtractOuter(sight, product);
        return (score, expected);
    }
}
