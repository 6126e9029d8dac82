using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// The forward filter over a stretch, for one axis or for both together. Signal and bias each walk, and so does the
/// slope of each.
/// </summary>
internal sealed class KalmanFilter(ArraySegment<Node> stretch, AxisModel[] axes, Cadence cadence)
{
    // A turn leaves nothing of the last landing's offset, but the smoother has to be able to undo each step.
    private const double LeftByATurn = 0.01;

    // Of an unknown level's variance, what an unknown slope adds in a flip. Until a flip tells signal from bias, the
    // rounding of that adds up in what is known, and a larger share could make a variance negative after a standby.
    private const double UnknownSlopeShare = 1e-4;

    private readonly AxisVector[] sight = new AxisVector[axes.Length];
    private readonly AxisVector[] scaled = new AxisVector[axes.Length];
    private readonly AxisVector[] unusedGain = new AxisVector[axes.Length];
    private double lastStepS;
    private double lastDecay;

    public ReadOnlySpan<Node> Nodes => stretch.AsSpan();

    public AxisModel[] Axes => axes;

    public AxisVector[] Mean { get; } = new AxisVector[axes.Length];

    public StateMatrix Covariance { get; } = new(axes.Length);

    /// <summary>Sets the state before the first node's readings: nothing is known.</summary>
    public void Reset()
    {
        Array.Clear(Mean);
        Array.Clear(Covariance.Cells);
        for (int i = 0; i < axes.Length; i++)
        {
            double level = axes[i].UnknownVariance(0);
            double slope = UnknownSlopeShare * level / (cadence.FlipS * cadence.FlipS);
            double flicker = axes[i].VariancesAt(0)[Source.Flicker] * axes[i].FlickerS / 2;
            double landing = axes[i].VariancesAt(0)[Source.Landing];
            var start = new ProcessNoise(level, 0, slope, level, 0, slope, flicker, landing);
            start.AddTo(Covariance.Block(i, i));
        }
    }

    /// <summary>The way to a node from the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Transition TransitionTo(int k)
    {
        ReadOnlySpan<Node> nodes = Nodes;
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
        double restart = Nodes[k].AfterRestart ? axis.UnknownVariance(k) : 0;
        double thirdS2 = stepS * stepS * (1.0 / 3);
        return new ProcessNoise(
            Signal: (variances[Source.SignalWalk] * stepS) + (signalSlope * thirdS2) + axis.SignalJumps[k],
            SignalWithSlope: signalSlope * stepS / 2,
            SignalSlope: signalSlope,
            Bias: (variances[Source.BiasWalk] * stepS) + (biasSlope * thirdS2) + axis.BiasJumps[k] + restart,
            BiasWithSlope: biasSlope * stepS / 2,
            BiasSlope: restart > 0 ? UnknownSlopeShare * restart / (cadence.FlipS * cadence.FlipS) : biasSlope,
            Flicker: variances[Source.Flicker] * stepS,
            Landing: Nodes[k].Landed ? variances[Source.Landing] + axis.OddLandings.GetValueOrDefault(k) : 0
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(int k)
    {
        if (k == 0)
            return;
        Transition step = TransitionTo(k);
        step.Apply(Mean);
        step.ApplyToBothSides(Covariance);
        for (int i = 0; i < axes.Length; i++)
            NoiseTo(k, axes[i], step.StepS).AddTo(Covariance.Block(i, i));
    }

    /// <summary>The row that turns the state into the reading of one of the axes. It holds until the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AxisVector[] SightOf(in Node node, int index)
    {
        sight[index] = new AxisVector(Vector128.Create(node.Cos, 1), default, Vector128<double>.One);
        if (sight.Length == 2)
            sight[1 - index] = new AxisVector(Vector128.Create(axes[index].Cross(node), 0), default, default);
        return sight;
    }

    /// <summary>Takes one axis's reading at a node. Returns the surprise and the inverse of its variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double SurpriseMps2, double Weight) Update(int k, int index, Span<AxisVector> gain)
    {
        ref readonly Node node = ref Nodes[k];
        AxisVector[] seen = SightOf(node, index);
        double variance = axes[index].VariancesAt(k)[Source.White] / node.Samples;
        double surpriseMps2 = axes[index].ReadingsMps2[k];
        for (int i = 0; i < gain.Length; i++)
        {
            gain[i] = Covariance.Times(seen, i);
            variance += seen[i].Dot(gain[i]);
            surpriseMps2 -= seen[i].Dot(Mean[i]);
        }

        double weight = 1 / variance;
        double root = Math.Sqrt(variance) * weight;
        for (int i = 0; i < gain.Length; i++)
        {
            scaled[i] = root * gain[i];
            gain[i] = weight * gain[i];
            Mean[i] += surpriseMps2 * gain[i];
        }

        Covariance.SubtractOuter(scaled, scaled);
        return (surpriseMps2, weight);
    }

    public void UpdateAll(int k)
    {
        for (int i = 0; i < axes.Length; i++)
        {
            if (!double.IsNaN(axes[i].ReadingsMps2[k]))
                Update(k, i, unusedGain);
        }
    }
}
