using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Filters forward, and gathers the evidence backward. This is the disturbance smoother of Bryson and Frazier, which
/// inverts no matrix.
/// </summary>
internal sealed class EvidencePass
{
    // For each reading: the gains, the surprise and its weight.
    private double[] trail = [];

    public Evidence[] Axes { get; } = [new(), new()];

    public void Run(KalmanFilter filter)
    {
        int count = filter.Nodes.Length;
        for (int i = 0; i < filter.Axes.Length; i++)
            Axes[i].Clear(count);
        Vectors.Scratch(ref trail, count * filter.Axes.Length * (filter.Size + 2));
        Backward(filter, Forward(filter));
    }

    private int Forward(KalmanFilter filter)
    {
        int size = filter.Size;
        int count = filter.Nodes.Length;
        int end = 0;
        filter.Reset();
        for (int k = 0; k < count; k++)
        {
            filter.Predict(k);
            for (int i = 0; i < filter.Axes.Length; i++)
            {
                if (double.IsNaN(filter.Axes[i].ReadingsMps2[k]))
                    continue;
                (trail[end + size], trail[end + size + 1]) = filter.Update(k, i, trail.AsSpan(end, size));
                end += size + 2;
            }
        }

        return end;
    }

    private void Backward(KalmanFilter filter, int end)
    {
        ReadOnlySpan<Node> nodes = filter.Nodes;
        AxisModel[] axes = filter.Axes;
        int size = filter.Size;
        Span<double> scores = new double[size];
        Span<double> information = new double[size * size];
        Span<double> product = new double[size];
        for (int k = nodes.Length - 1; k >= 0; k--)
        {
            for (int i = axes.Length - 1; i >= 0; i--)
            {
                if (double.IsNaN(axes[i].ReadingsMps2[k]))
                    continue;
                end -= size + 2;
                Sight sight = filter.SightOf(nodes[k], i);
                (double score, double expected) = Absorb(sight, trail.AsSpan(end), scores, information, product);
                double variance = axes[i].VariancesAt(k)[Source.White] / nodes[k].Samples;
                Axes[i].Add(k, Source.White, variance * score * score, variance * expected);
                Axes[i].Set(k, Oddity.Spike, score, expected);
            }

            if (k == 0)
                break;
            Transition step = filter.TransitionTo(k) with { Transposed = true };
            for (int i = 0; i < axes.Length; i++)
            {
                ReadOnlySpan<double> variances = axes[i].VariancesAt(k);
                Gather(k, i, variances, step.StepS, scores, information);
                double driven = variances[Source.Flicker] * step.StepS;
                GatherOne(k, i, (Source.Flicker, State.Flicker), driven, scores, information);
                if (nodes[k].Landed)
                    GatherOne(k, i, (Source.Landing, State.Landing), variances[Source.Landing], scores, information);
            }

            step.Apply(scores);
            step.ApplyToBothSides(information, size);
        }
    }

    /// <summary>
    /// Takes one reading into the state's scores and information, and returns those of its own noise.
    /// </summary>
    private static (double Score, double Information) Absorb(
        in Sight sight,
        ReadOnlySpan<double> reading,
        Span<double> scores,
        Span<double> information,
        Span<double> product
    )
    {
        int size = scores.Length;
        ReadOnlySpan<double> gain = reading[..size];
        double expected = reading[size + 1];
        double score = reading[size] * expected;
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = information.Slice(i * size, gain.Length);
            double sum = 0;
            for (int j = 0; j < gain.Length; j++)
                sum += row[j] * gain[j];
            product[i] = sum;
            expected += gain[i] * sum;
            score -= gain[i] * scores[i];
        }

        sight.AddTo(scores, score);
        sight.AddTo(product, -expected / 2);
        for (int i = 0; i < size; i++)
        {
            sight.AddTo(information[(i * size)..], -product[i]);
            sight.AddTo(information[i..], -product[i], stride: size);
        }

        return (score, expected);
    }

    private void Gather(
        int k,
        int index,
        ReadOnlySpan<double> variances,
        double stepS,
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> information
    )
    {
        Evidence evidence = Axes[index];
        int size = scores.Length;
        double thirdS2 = stepS * stepS * (1.0 / 3);
        for (int part = 0; part < 2; part++)
        {
            bool isSignal = part == 0;
            int level = (index * State.PerAxis) + (isSignal ? State.Signal : State.Bias);
            int corner = level * (size + 1);
            double score = scores[level];
            double slopeScore = scores[level + 1];
            int walk = isSignal ? Source.SignalWalk : Source.BiasWalk;
            double walked = variances[walk] * stepS;
            evidence.Add(k, walk, walked * score * score, walked * information[corner]);

            int bend = isSignal ? Source.SignalBend : Source.BiasBend;
            double observed = (thirdS2 * score * score) + (stepS * score * slopeScore) + (slopeScore * slopeScore);
            double ofSlope = information[corner + size + 1];
            double expected = (thirdS2 * information[corner]) + (stepS * information[corner + 1]) + ofSlope;
            evidence.Add(k, bend, variances[bend] * stepS * observed, variances[bend] * stepS * expected);
            evidence.Set(k, isSignal ? Oddity.SignalStep : Oddity.BiasStep, score, information[corner]);
            if (isSignal)
                evidence.Set(k, Oddity.SignalKink, slopeScore, ofSlope);
        }
    }

    /// <summary>For a source that adds this variance to one element of the state.</summary>
    private void GatherOne(
        int k,
        int index,
        (int Source, int State) input,
        double variance,
        ReadOnlySpan<double> scores,
        ReadOnlySpan<double> information
    )
    {
        int at = (index * State.PerAxis) + input.State;
        double expected = variance * information[at * (scores.Length + 1)];
        Axes[index].Add(k, input.Source, variance * scores[at] * scores[at], expected);
    }
}
