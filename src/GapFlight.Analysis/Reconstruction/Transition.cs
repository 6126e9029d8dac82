using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The matrix F that carries the state over one step, applied in place.</summary>
/// <param name="Decay">The share of the flicker that remains.</param>
/// <param name="Stay">The share of the landing's offset that remains.</param>
/// <param name="Transposed">Set to carry evidence about the state backward instead.</param>
internal readonly record struct Transition(double StepS, double Decay, double Stay, bool Transposed = false)
{
    public Transition Inverse => new(-StepS, 1 / Decay, 1 / Stay);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(Span<AxisVector> state)
    {
        foreach (ref AxisVector axis in state)
        {
            Moved(ref axis) += StepS * Moving(ref axis);
            axis.Offsets *= Vector128.Create(Decay, Stay);
        }
    }

    /// <summary>Turns M into F M Fᵀ, symmetric to the last bit: no filter would damp a lopsided part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ApplyToBothSides(in StateMatrix matrix)
    {
        for (int first = 0; first < matrix.Cells.Length; first += State.PerAxis)
        {
            Span<AxisVector> rows = matrix.Cells.AsSpan(first, State.PerAxis);
            CarryRows(ref rows[State.Signal], ref rows[State.SignalSlope]);
            CarryRows(ref rows[State.Bias], ref rows[State.BiasSlope]);
            CarryRow(ref rows[State.Flicker], Decay);
            CarryRow(ref rows[State.Landing], Stay);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector128<double> Moved(ref AxisVector v) => ref Transposed ? ref v.Slopes : ref v.Levels;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Vector128<double> Moving(ref AxisVector v) => ref Transposed ? ref v.Levels : ref v.Slopes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CarryRows(ref AxisVector ofLevel, ref AxisVector ofSlope)
    {
        ref AxisVector moved = ref Transposed ? ref ofSlope : ref ofLevel;
        ref AxisVector moving = ref Transposed ? ref ofLevel : ref ofSlope;
        var kept = Vector128.Create(Decay, Stay);
        Vector128<double> drift = StepS * Moving(ref moving);
        Moved(ref moved) += StepS * (Moving(ref moved) + Moved(ref moving) + drift);
        Moving(ref moved) += drift;
        Moved(ref moving) += drift;
        moved.Offsets = (moved.Offsets + (StepS * moving.Offsets)) * kept;
        moving.Offsets *= kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CarryRow(ref AxisVector ofOffset, double share)
    {
        Moved(ref ofOffset) = (Moved(ref ofOffset) + (StepS * Moving(ref ofOffset))) * share;
        Moving(ref ofOffset) *= share;
        ofOffset.Offsets *= Vector128.Create(Decay, Stay) * share;
    }
}
