using System.Buffers;
using System.Runtime.CompilerServices;
using GapFlight.Science;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// The smoother of Rauch, Tung and Striebel, written in terms of the process noise Q, so that it never subtracts one
/// large covariance from another. It also carries each integral's covariance with the state backward.
/// </summary>
internal sealed class Smoother(KalmanFilter filter, Solution solution, Cadence cadence)
{
    // The filter's states are kept only this far apart, and worked out again when they are needed.
    private const int CheckpointNodes = 256;

    // Added to the diagonal, as a share, if rounding has cost a covariance its rank.
    private const double FirstRidge = 1e-14;

    private readonly int axes = filter.Axes.Length;
    private readonly AxisVector[] mean = new AxisVector[filter.Axes.Length];
    private readonly AxisVector[] change = new AxisVector[filter.Axes.Length];
    private readonly StateMatrix covariance = new(filter.Axes.Length);
    private readonly StateMatrix zero = new(filter.Axes.Length);
    private readonly StateMatrix noise = new(filter.Axes.Length);
    private readonly StateMatrix minusInverse = new(filter.Axes.Length);
    private readonly StateMatrix pull = new(filter.Axes.Length);
    private readonly StateMatrix pullTransposed = new(filter.Axes.Length);
    private readonly StateMatrix work = new(filter.Axes.Length);

    // For each axis, the covariance of the state with the integral from here on: to the end, and to the span's end.
    private readonly AxisVector[] withWhole = new AxisVector[filter.Axes.Length * filter.Axes.Length];
    private readonly AxisVector[] withSpan = new AxisVector[filter.Axes.Length * filter.Axes.Length];
    private readonly double[] wholeVariances = new double[filter.Axes.Length];
    private long span = long.MinValue;

    private int StateLength => axes + covariance.Cells.Length;

    /// <summary>
    /// Fills the solution. Returns, for each axis, the variance of the integral over the part given out.
    /// </summary>
    public double[] Run()
    {
        int count = filter.Nodes.Length;
        int checkpoints = ((count - 1) / CheckpointNodes) + 1;
        AxisVector[] saved = ArrayPool<AxisVector>.Shared.Rent(checkpoints * StateLength);
        AxisVector[] predicted = ArrayPool<AxisVector>.Shared.Rent(CheckpointNodes * StateLength);
        filter.Reset();
        for (int k = 0; k < count; k++)
        {
            if (k % CheckpointNodes == 0)
                Save(saved, k / CheckpointNodes);
            filter.Predict(k);
            filter.UpdateAll(k);
        }

        filter.Mean.CopyTo(mean, 0);
        filter.Covariance.Cells.CopyTo(covariance.Cells, 0);
        for (int checkpoint = checkpoints - 1; checkpoint >= 0; checkpoint--)
        {
            int first = checkpoint * CheckpointNodes;
            int end = Math.Min(count, first + CheckpointNodes);
            ReadOnlySpan<AxisVector> state = saved.AsSpan(checkpoint * StateLength, StateLength);
            state[..axes].CopyTo(filter.Mean);
            state[axes..].CopyTo(filter.Covariance.Cells);
            for (int k = first; k < end; k++)
            {
                filter.Predict(k);
                Save(predicted, k - first);
                filter.UpdateAll(k);
            }

            for (int k = end - 1; k >= first; k--)
            {
                Record(k);
                if (k > 0)
                    StepBack(k, predicted.AsSpan((k - first) * StateLength, StateLength));
            }
        }

        ArrayPool<AxisVector>.Shared.Return(saved);
        ArrayPool<AxisVector>.Shared.Return(predicted);
        return wholeVariances;
    }

    private void Save(AxisVector[] states, int index)
    {
        filter.Mean.AsSpan().CopyTo(states.AsSpan(index * StateLength));
        filter.Covariance.Cells.AsSpan().CopyTo(states.AsSpan((index * StateLength) + axes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(int k)
    {
        long ownSpan = cadence.SpanOf(filter.Nodes[k].TimeS);
        if (ownSpan != span)
            Array.Clear(withSpan);
        span = ownSpan;
        double widthS = k >= solution.From && k < solution.To ? solution.WidthS(k) : 0;
        for (int i = 0; i < axes; i++)
        {
            ReadOnlySpan<double> state = AxisVector.Elements(mean.AsSpan(i, 1));
            AxisSolution solved = solution.Axes[filter.Axes[i].Axis]!;
            solved.SignalMps2[k] = state[State.Signal];
            solved.Variance[k] = covariance.Own(i)[State.Signal];
            solved.BiasMps2[k] = filter.Axes[i].OffsetMps2 + state[State.Bias];
            solved.BiasMps2[k] += state[State.Flicker] + state[State.Landing];
            solved.SpanVariance[k] = Integrate(withSpan.AsSpan(i * axes, axes), i, widthS);
            wholeVariances[i] += Integrate(withWhole.AsSpan(i * axes, axes), i, widthS);
        }
    }

    /// <summary>Adds this node to an axis's integral, and returns what that adds to its variance.</summary>
    private double Integrate(Span<AxisVector> withState, int axis, double widthS)
    {
        double withSignal = withState[axis].Levels[State.Signal];
        for (int other = 0; other < axes; other++)
            withState[other] += widthS * covariance.Block(axis, other)[State.Signal];
        return widthS * (withSignal + withState[axis].Levels[State.Signal]);
    }

    /// <summary>
    /// With P the predicted covariance and A = Q P⁻¹, the state before the step is F⁻¹ (x - A (x - predicted)), and
    /// its covariance F⁻¹ (I - A) (C (I - A)ᵀ + Q) F⁻ᵀ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBack(int k, ReadOnlySpan<AxisVector> predicted)
    {
        Transition step = filter.TransitionTo(k);
        Array.Clear(noise.Cells);
        for (int i = 0; i < axes; i++)
            filter.NoiseTo(k, filter.Axes[i], step.StepS).AddTo(noise.Block(i, i));
        Invert(predicted[axes..]);
        pull.SetToDifference(zero, noise, minusInverse);
        pullTransposed.SetToDifference(zero, minusInverse, noise);

        Transition back = step.Inverse;
        for (int i = 0; i < axes; i++)
            change[i] = mean[i] - predicted[i];
        SubtractPull(mean);
        back.Apply(mean);
        CarryBack(withWhole, back);
        if (cadence.EveryS is not null)
            CarryBack(withSpan, back);

        work.SetToDifference(covariance, covariance, pullTransposed);
        for (int i = 0; i < work.Cells.Length; i++)
            work.Cells[i] += noise.Cells[i];
        covariance.SetToDifference(work, pull, work);
        back.ApplyToBothSides(covariance);
    }

    private void CarryBack(Span<AxisVector> withState, Transition back)
    {
        for (int first = 0; first < withState.Length; first += axes)
        {
            withState.Slice(first, axes).CopyTo(change);
            SubtractPull(withState.Slice(first, axes));
        }

        back.Apply(withState);
    }

    /// <summary>Takes off A times the change.</summary>
    private void SubtractPull(Span<AxisVector> target)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] -= pullTransposed.Times(change, i);
    }

    private void Invert(ReadOnlySpan<AxisVector> matrix)
    {
        for (double ridge = 0; ridge < 1; ridge = Math.Max(FirstRidge, 100 * ridge))
        {
            matrix.CopyTo(minusInverse.Cells);
            for (int i = 0; ridge > 0 && i < axes * State.PerAxis; i++)
                minusInverse.Own(i / State.PerAxis)[i % State.PerAxis * (State.PerAxis + 1)] *= 1 + ridge;
            if (minusInverse.TrySweep(change))
                return;
        }

        throw new ArgumentException(
            "The readings span too many orders of magnitude to be smoothed. "
                + $"Leave out the absurd ones with {Setting.RangeMps2}."
        );
    }
}
