using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// One axis's part of a vector, in the order of <see cref="State"/>. A step treats both of each pair alike, and a
/// processor takes them at once.
/// </summary>
internal struct AxisVector(Vector128<double> levels, Vector128<double> slopes, Vector128<double> offsets)
{
    public Vector128<double> Levels = levels;
    public Vector128<double> Slopes = slopes;
    public Vector128<double> Offsets = offsets;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AxisVector operator +(AxisVector a, AxisVector b) =>
        new(a.Levels + b.Levels, a.Slopes + b.Slopes, a.Offsets + b.Offsets);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AxisVector operator -(AxisVector a, AxisVector b) =>
        new(a.Levels - b.Levels, a.Slopes - b.Slopes, a.Offsets - b.Offsets);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AxisVector operator *(double scale, AxisVector a)
    {
        var scales = Vector128.Create(scale);
        return new(scales * a.Levels, scales * a.Slopes, scales * a.Offsets);
    }

    /// <summary>The elements of some vectors, end to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Elements(Span<AxisVector> vectors) => MemoryMarshal.Cast<AxisVector, double>(vectors);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Dot(AxisVector other) =>
        Vector128.Sum((Levels * other.Levels) + (Slopes * other.Slopes) + (Offsets * other.Offsets));
}
