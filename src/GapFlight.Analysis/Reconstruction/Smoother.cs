using System.Buffers;
using GapFlight.Science;
using GapFlight.Science.Numerics;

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

    private readonly int size = filter.Size;
    private readonly double[] mean = new double[filter.Size];
    private readonly double[] covariance = new double[filter.Size * filter.Size];
    private readonly double[] factor = new double[filter.Size * filter.Size];
    private readonly double[] noise = new double[filter.Size * filter.Size];
    private readonly double[] pull = new double[filter.Size * filter.Size];
    private readonly double[] work = new double[filter.Size * filter.Size];
    private readonly double[] change = new double[filter.Size];

    // For each axis, the covariance of the state with the integral from here on: to the end, and to the span's end.
    private readonly double[] withWhole = new double[filter.Axes.Length * filter.Size];
    private readonly double[] withSpan = new double[filter.Axes.Length * filter.Size];
    private readonly double[] wholeVariances = new double[filter.Axes.Length];
    private long span = long.MinValue;

    private int StateLength => size + (size * size);

    /// <summary>
    /// Fills the solution. Returns, for each axis, the variance of the integral over the part given out.
    /// </summary>
    public double[] Run()
    {
        int count = filter.Nodes.Length;
        int checkpoints = ((count - 1) / CheckpointNodes) + 1;
        double[] saved = ArrayPool<double>.Shared.Rent(checkpoints * StateLength);
        double[] predicted = ArrayPool<double>.Shared.Rent(CheckpointNodes * StateLength);
        filter.Reset();
        for (int k = 0; k < count; k++)
        {
            if (k % CheckpointNodes == 0)
                Save(saved, k / CheckpointNodes);
            filter.Predict(k);
            filter.UpdateAll(k);
        }

        filter.Mean.CopyTo(mean, 0);
        filter.Covariance.CopyTo(covariance, 0);
        for (int checkpoint = checkpoints - 1; checkpoint >= 0; checkpoint--)
        {
            int first = checkpoint * CheckpointNodes;
            int end = Math.Min(count, first + CheckpointNodes);
            saved.AsSpan(checkpoint * StateLength, size).CopyTo(filter.Mean);
            saved.AsSpan((checkpoint * StateLength) + size, size * size).CopyTo(filter.Covariance);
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

        ArrayPool<double>.Shared.Return(saved);
        ArrayPool<double>.Shared.Return(predicted);
        return wholeVariances;
    }

    private void Save(double[] states, int index)
    {
        filter.Mean.CopyTo(states, index * StateLength);
        filter.Covariance.CopyTo(states, (index * StateLength) + size);
    }

    private void Record(int k)
    {
        long ownSpan = cadence.SpanOf(filter.Nodes[k].TimeS);
        if (ownSpan != span)
            Array.Clear(withSpan);
        span = ownSpan;
        double widthS = k >= solution.From && k < solution.To ? solution.WidthS(k) : 0;
        for (int i = 0; i < filter.Axes.Length; i++)
        {
            int first = i * State.PerAxis;
            int signal = first + State.Signal;
            AxisSolution solved = solution.Axes[filter.Axes[i].Axis]!;
            solved.SignalMps2[k] = mean[signal];
            solved.Variance[k] = covariance[signal * (size + 1)];
            solved.BiasMps2[k] = filter.Axes[i].OffsetMps2 + mean[first + State.Bias];
            solved.BiasMps2[k] += mean[first + State.Flicker] + mean[first + State.Landing];
            solved.SpanVariance[k] = Integrate(withSpan.AsSpan(i * size, size), signal, widthS);
            wholeVariances[i] += Integrate(withWhole.AsSpan(i * size, size), signal, widthS);
        }
    }

    /// <summary>Adds this node to an integral, and returns what that adds to its variance.</summary>
    private double Integrate(Span<double> withState, int signal, double widthS)
    {
        double added = widthS * ((2 * withState[signal]) + (widthS * covariance[signal * (size + 1)]));
        for (int j = 0; j < size; j++)
            withState[j] += widthS * covariance[(signal * size) + j];
        return added;
    }

    /// <summary>
    /// With P the predicted covariance and A = Q P⁻¹, the state before the step is F⁻¹ (x - A (x - predicted)), and
    /// its covariance F⁻¹ ((I - A) C (I - A)ᵀ + (I - A) Q) F⁻ᵀ.
    /// </summary>
    private void StepBack(int k, ReadOnlySpan<double> predicted)
    {
        Transition step = filter.TransitionTo(k);
        Array.Clear(noise);
        for (int i = 0; i < filter.Axes.Length; i++)
            filter.NoiseTo(k, filter.Axes[i], step.StepS).AddTo(noise, size, i * State.PerAxis);
        Factor(predicted[size..]);
        noise.CopyTo(pull, 0);
        for (int i = 0; i < size; i++)
            Cholesky.Solve(factor, pull.AsSpan(i * size, size));

        Transition back = step.Inverse;
        for (int i = 0; i < size; i++)
            change[i] = mean[i] - predicted[i];
        SubtractPull(mean, change);
        back.Apply(mean);
        CarryBack(withWhole, back);
        if (cadence.EveryS is not null)
            CarryBack(withSpan, back);

        // The rows of work become the columns of (I - A) C, and then C becomes (I - A) (work + Q).
        covariance.CopyTo(work, 0);
        for (int i = 0; i < size; i++)
            SubtractPull(work.AsSpan(i * size, size), covariance.AsSpan(i * size, size));
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                change[j] = work[(j * size) + i] + noise[(j * size) + i];
            for (int j = 0; j <= i; j++)
            {
                double value = change[j] - PullOn(j, change);
                covariance[(i * size) + j] = value;
                covariance[(j * size) + i] = value;
            }
        }

        back.ApplyToBothSides(covariance, size);
    }

    private void CarryBack(Span<double> withState, Transition back)
    {
        for (int first = 0; first < withState.Length; first += size)
        {
            withState.Slice(first, size).CopyTo(change);
            SubtractPull(withState.Slice(first, size), change);
        }

        back.Apply(withState);
    }

    private void SubtractPull(Span<double> target, ReadOnlySpan<double> vector)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] -= PullOn(i, vector);
    }

    private double PullOn(int row, ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<double> weights = pull.AsSpan(row * size, vector.Length);
        double sum = 0;
        for (int j = 0; j < vector.Length; j++)
            sum += weights[j] * vector[j];
        return sum;
    }

    private void Factor(ReadOnlySpan<double> matrix)
    {
        for (double ridge = 0; ridge < 1; ridge = Math.Max(FirstRidge, 100 * ridge))
        {
            matrix.CopyTo(factor);
            for (int i = 0; i < size; i++)
                factor[i * (size + 1)] *= 1 + ridge;
            if (Cholesky.TryFactor(factor, size, smallestPivot: 0))
                return;
        }

        throw new ArgumentException(
            "The readings span too many orders of magnitude to be smoothed. "
                + $"Leave out the absurd ones with {Setting.RangeMps2}."
        );
    }
}
