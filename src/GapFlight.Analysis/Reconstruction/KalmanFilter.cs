using System.Runtime.CompilerServices;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// The forward filter over a stretch, for one axis or for both together. Signal and bias each walk, and so does the
/// slope of each. Matrices are row-major.
/// </summary>
internal sealed class KalmanFilter(Memory<Node> stretch, AxisModel[] axes, Cadence cadence)
{
    // A turn leaves nothing of the last landing's offset, but the smoother has to be able to undo each step.
    private const double LeftByATurn = 0.01;

    private readonly int size = axes.Length * State.PerAxis;
    private double lastStepS;
    private double lastDecay;

    public ReadOnlySpan<Node> Nodes => stretch.Span;

    public AxisModel[] Axes => axes;

    public int Size => size;

    public double[] Mean { get; } = new double[axes.Length * State.PerAxis];

    public double[] Covariance { get; } = new double[axes.Length * State.PerAxis * axes.Length * State.PerAxis];

    /// <summary>Sets the state before the first node's readings: nothing is known.</summary>
    public void Reset()
    {
        Array.Clear(Mean);
        Array.Clear(Covariance);
        for (int i = 0; i < axes.Length; i++)
        {
            double level = axes[i].UnknownVariance(0);
            double slope = level / (cadence.FlipS * cadence.FlipS);
            double flicker = axes[i].VariancesAt(0)[Source.Flicker] * axes[i].FlickerS / 2;
            double landing = axes[i].VariancesAt(0)[Source.Landing];
            var start = new ProcessNoise(level, 0, slope, level, 0, slope, flicker, landing);
            start.AddTo(Covariance, size, i * State.PerAxis);
        }
    }

    /// <summary>The way to a node from the one before.</summary>
    public Transition TransitionTo(int k)
    {
        ReadOnlySpan<Node> nodes = stretch.Span;
        double stepS = nodes[k].TimeS - nodes[k - 1].TimeS;
        if (stepS != lastStepS)
            lastDecay = Math.Exp(-stepS / axes[0].FlickerS);
        lastStepS = stepS;
        return new Transition(stepS, lastDecay, nodes[k].Landed ? LeftByATurn : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ProcessNoise NoiseTo(int k, AxisModel axis, double stepS)
    {
        ReadOnlySpan<double> variances = axis.VariancesAt(k);
        double signalSlope = variances[Source.SignalBend] * stepS;
        double biasSlope = variances[Source.BiasBend] * stepS;
        double restart = stretch.Span[k].AfterRestart ? axis.UnknownVariance(k) : 0;
        double thirdS2 = stepS * stepS * (1.0 / 3);
        return new ProcessNoise(
            Signal: (variances[Source.SignalWalk] * stepS) + (signalSlope * thirdS2) + axis.SignalJumps[k],
            SignalWithSlope: signalSlope * stepS / 2,
            SignalSlope: signalSlope,
            Bias: (variances[Source.BiasWalk] * stepS) + (biasSlope * thirdS2) + axis.BiasJumps[k] + restart,
            BiasWithSlope: biasSlope * stepS / 2,
            BiasSlope: restart > 0 ? restart / (cadence.FlipS * cadence.FlipS) : biasSlope,
            Flicker: variances[Source.Flicker] * stepS,
            Landing: stretch.Span[k].Landed ? variances[Source.Landing] : 0
        );
    }

    public void Predict(int k)
    {
        if (k == 0)
            return;
        Transition step = TransitionTo(k);
        step.Apply(Mean);
        step.ApplyToBothSides(Covariance, size);
        for (int i = 0; i < axes.Length; i++)
            NoiseTo(k, axes[i], step.StepS).AddTo(Covariance, size, i * State.PerAxis);
    }

    /// <summary>What the reading of one of the axes sees of the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Sight SightOf(in Node node, int index)
    {
        int own = index * State.PerAxis;
        return axes.Length == 1
            ? new Sight(own, node.Cos, own, 0)
            : new Sight(own, node.Cos, State.PerAxis - own, axes[index].Cross(node));
    }

    /// <summary>Takes one axis's reading at a node. Returns the surprise and the inverse of its variance.</summary>
    public (double SurpriseMps2, double Weight) Update(int k, int index, Span<double> gain)
    {
        ref readonly Node node = ref stretch.Span[k];
        Sight sight = SightOf(node, index);
        Span<double> mean = Mean;
        Span<double> covariance = Covariance;
        int n = size;
        for (int i = 0; i < n; i++)
            gain[i] = sight.Of(covariance.Slice(i * n, n));
        double weight = 1 / (sight.Of(gain) + (axes[index].VariancesAt(k)[Source.White] / node.Samples));
        double surpriseMps2 = axes[index].ReadingsMps2[k] - sight.Of(mean);

        // From the last row up, so that each gain is scaled only after its last use. Mirroring keeps rounding from
        // making the matrix lopsided.
        for (int i = n - 1; i >= 0; i--)
        {
            double scaled = gain[i] * weight;
            for (int j = 0; j <= i; j++)
            {
                double value = covariance[(i * n) + j] - (scaled * gain[j]);
                covariance[(i * n) + j] = value;
                covariance[(j * n) + i] = value;
            }

            gain[i] = scaled;
            mean[i] += scaled * surpriseMps2;
        }

        return (surpriseMps2, weight);
    }

    public void UpdateAll(int k)
    {
        Span<double> gain = stackalloc double[2 * State.PerAxis];
        for (int i = 0; i < axes.Length; i++)
        {
            if (!double.IsNaN(axes[i].ReadingsMps2[k]))
                Update(k, i, gain);
        }
    }
}
