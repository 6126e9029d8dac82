using System.Runtime.CompilerServices;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// A square matrix over the state, kept as a block for each pair of axes. A reconstruction spends its time here, so the
/// loops over a block's rows are written out, and compiled on the spot: precompiled, they take a third longer.
/// </summary>
internal readonly struct StateMatrix(int axes)
{
    private const int Rows = State.PerAxis;

    public AxisVector[] Cells { get; } = new AxisVector[axes * axes * Rows];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<AxisVector> Block(int rowAxis, int columnAxis) =>
        Cells.AsSpan(((rowAxis * axes) + columnAxis) * Rows, Rows);

    /// <summary>The block of one axis with itself, row-major.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Own(int axis) => AxisVector.Elements(Block(axis, axis));

    /// <summary>One axis's part of vᵀ M.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AxisVector Times(ReadOnlySpan<AxisVector> v, int axis)
    {
        AxisVector sum = Combine(Block(0, axis), v[0]);
        return axes == 1 ? sum : sum + Combine(Block(1, axis), v[1]);
    }

    /// <summary>Takes off u vᵀ. If the two are the same, what was symmetric stays so to the last bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractOuter(ReadOnlySpan<AxisVector> u, ReadOnlySpan<AxisVector> v)
    {
        for (int block = 0; block < axes * axes; block++)
        {
            Span<AxisVector> rows = Cells.AsSpan(block * Rows, Rows);
            ref readonly AxisVector left = ref u[block >> 1];
            AxisVector right = v[block & 1];
            rows[0] -= left.Levels[0] * right;
            rows[1] -= left.Levels[1] * right;
            rows[2] -= left.Slopes[0] * right;
            rows[3] -= left.Slopes[1] * right;
            rows[4] -= left.Offsets[0] * right;
            rows[5] -= left.Offsets[1] * right;
        }
    }

    /// <summary>Becomes start - left right. It may be the start, but neither of the factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetToDifference(in StateMatrix start, in StateMatrix left, in StateMatrix right)
    {
        for (int block = 0; block < axes * axes; block++)
        {
            (int rowAxis, int columnAxis) = (block >> 1, block & 1);
            ReadOnlySpan<AxisVector> before = start.Block(rowAxis, columnAxis);
            Span<AxisVector> rows = Block(rowAxis, columnAxis);
            for (int between = 0; between < axes; between++, before = rows)
            {
                ReadOnlySpan<AxisVector> weights = left.Block(rowAxis, between);
                ReadOnlySpan<AxisVector> parts = right.Block(between, columnAxis);
                for (int i = 0; i < Rows; i++)
                    rows[i] = before[i] - Combine(parts, weights[i]);
            }
        }
    }

    /// <summary>Becomes minus its inverse, by the sweep operator. Fails unless it is positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySweep(Span<AxisVector> scratch)
    {
        Span<double> pivotRow = AxisVector.Elements(scratch);
        for (int axis = 0; axis < axes; axis++)
        {
            for (int i = 0; i < Rows; i++)
            {
                double pivot = Own(axis)[i * (Rows + 1)];
                if (!(pivot > 0))
                    return false;
                double scale = 1 / Math.Sqrt(pivot);
                for (int other = 0; other < axes; other++)
                    scratch[other] = scale * Block(axis, other)[i];
                SubtractOuter(scratch, scratch);
                for (int other = 0; other < axes; other++)
                {
                    Block(axis, other)[i] = scale * scratch[other];
                    Span<double> column = AxisVector.Elements(Block(other, axis))[i..];
                    for (int j = 0; j < Rows; j++)
                        column[j * Rows] = scale * pivotRow[(other * Rows) + j];
                }

                Own(axis)[i * (Rows + 1)] = -scale * scale;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static AxisVector Combine(ReadOnlySpan<AxisVector> rows, in AxisVector weights) =>
        ((weights.Levels[0] * rows[0]) + (weights.Levels[1] * rows[1]))
        + ((weights.Slopes[0] * rows[2]) + (weights.Slopes[1] * rows[3]))
        + ((weights.Offsets[0] * rows[4]) + (weights.Offsets[1] * rows[5]));
}
