using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GapFlight.Science.Numerics;

/// <summary>
/// Portable SIMD kernels. The order of every sum depends on the length alone, never on where the data lie in memory,
/// so that a run repeats byte for byte.
/// </summary>
internal static class Vectors
{
    // A shorter sum is done before the vector loop would have been set up.
    private const int LongSum = 16;

    /// <summary>The widest vectors hold this many numbers.</summary>
    public const int Tile = 8;

    // The hottest loops load without a check of each index. Slicing has by then shown that the spans are long enough.
    private static nuint Width => (nuint)Vector<double>.Count;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double left = ref MemoryMarshal.GetReference(a);
        ref double right = ref MemoryMarshal.GetReference(b[..a.Length]);
        nuint length = (uint)a.Length;
        Vector<double> even = Vector<double>.Zero;
        Vector<double> odd = Vector<double>.Zero;
        nuint at = 0;
        for (; at + (2 * Width) <= length; at += 2 * Width)
        {
            even += Vector.LoadUnsafe(ref left, at) * Vector.LoadUnsafe(ref right, at);
            odd += Vector.LoadUnsafe(ref left, at + Width) * Vector.LoadUnsafe(ref right, at + Width);
        }

        if (at + Width <= length)
        {
            even += Vector.LoadUnsafe(ref left, at) * Vector.LoadUnsafe(ref right, at);
            at += Width;
        }

        double sum = Vector.Sum(even + odd);
        for (; at < length; at++)
            sum += Unsafe.Add(ref left, at) * Unsafe.Add(ref right, at);
        return sum;
    }

    /// <summary>Adds <paramref name="scale"/> times <paramref name="source"/> to <paramref name="target"/>.</summary>
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        ref double into = ref MemoryMarshal.GetReference(target);
        ref double from = ref MemoryMarshal.GetReference(source[..target.Length]);
        nuint length = (uint)target.Length;
        nuint at = 0;
        for (; at + Width <= length; at += Width)
            (Vector.LoadUnsafe(ref into, at) + (scale * Vector.LoadUnsafe(ref from, at))).StoreUnsafe(ref into, at);
        for (; at < length; at++)
            Unsafe.Add(ref into, at) += scale * Unsafe.Add(ref from, at);
    }

    /// <summary>
    /// Adds the first rows of a matrix to <paramref name="target"/>, each times its scale. That is what
    /// <see cref="AddScaled"/> would give row by row, but the sums stay in registers.
    /// </summary>
    /// <param name="matrix">Its rows are as long as the target.</param>
    public static void AddRows(Span<double> target, ReadOnlySpan<double> scales, ReadOnlySpan<double> matrix)
    {
        ref double into = ref MemoryMarshal.GetReference(target);
        ref double from = ref MemoryMarshal.GetReference(matrix[..checked(scales.Length * target.Length)]);
        nuint length = (uint)target.Length;
        nuint at = 0;
        for (; at + (2 * Width) <= length; at += 2 * Width)
        {
            Vector<double> low = Vector.LoadUnsafe(ref into, at);
            Vector<double> high = Vector.LoadUnsafe(ref into, at + Width);
            nuint entry = at;
            foreach (double scale in scales)
            {
                low += scale * Vector.LoadUnsafe(ref from, entry);
                high += scale * Vector.LoadUnsafe(ref from, entry + Width);
                entry += length;
            }

            low.StoreUnsafe(ref into, at);
            high.StoreUnsafe(ref into, at + Width);
        }

        for (; at < length; at++)
        {
            double sum = Unsafe.Add(ref into, at);
            nuint entry = at;
            foreach (double scale in scales)
            {
                sum += scale * Unsafe.Add(ref from, entry);
                entry += length;
            }

            Unsafe.Add(ref into, at) = sum;
        }
    }

    /// <summary>
    /// Writes the product of two square matrices, whose size is a multiple of <see cref="Tile"/>. Sums of four rows
    /// stay in registers, which is three times as fast as <see cref="AddRows"/>.
    /// </summary>
    /// <param name="lowerOnly">Set if entries well above the diagonal are not needed.</param>
    public static void MultiplyMatrices(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> product,
        int size,
        bool lowerOnly = false
    )
    {
        ReadOnlySpan<Vector<double>> from = Wide(right[..(size * size)]);
        Span<Vector<double>> into = MemoryMarshal.Cast<double, Vector<double>>(product[..(size * size)]);
        int stride = size / Vector<double>.Count;
        for (int row = 0; row < size; row += 4)
        {
            ReadOnlySpan<double> a = left.Slice(row * size, size);
            ReadOnlySpan<double> b = left.Slice((row + 1) * size, a.Length);
            ReadOnlySpan<double> c = left.Slice((row + 2) * size, a.Length);
            ReadOnlySpan<double> d = left.Slice((row + 3) * size, a.Length);
            for (int column = 0; column * Vector<double>.Count < (lowerOnly ? row + 4 : size); column++)
            {
                Vector<double> first = default, second = default, third = default, fourth = default;
                for (int k = 0, at = column; k < a.Length; k++, at += stride)
                {
                    Vector<double> entries = from[at];
                    first += a[k] * entries;
                    second += b[k] * entries;
                    third += c[k] * entries;
                    fourth += d[k] * entries;
                }

                int corner = (row * stride) + column;
                (into[corner], into[corner + stride]) = (first, second);
                (into[corner + (2 * stride)], into[corner + (3 * stride)]) = (third, fourth);
            }
        }
    }

    public static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        return sum;
    }

    public static void Transpose(ReadOnlySpan<double> matrix, Span<double> transposed, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                transposed[(j * size) + i] = matrix[(i * size) + j];
        }
    }

    /// <summary>Adds the product of each two entries of a vector to a square matrix.</summary>
    public static void AddOuter(Span<double> matrix, ReadOnlySpan<double> vector)
    {
        for (int i = 0; i < vector.Length; i++)
            AddScaled(matrix.Slice(i * vector.Length, vector.Length), vector[i], vector);
    }

    /// <summary>The sum and the largest of the sizes of the steps from each value to the next.</summary>
    public static (double Sum, double Largest) StepSizes(ReadOnlySpan<double> values)
    {
        if (values.IsEmpty)
            return default;
        ReadOnlySpan<Vector<double>> earlier = Wide(values[..^1]);
        ReadOnlySpan<Vector<double>> later = Wide(values[1..]);
        Vector<double> sums = Vector<double>.Zero;
        Vector<double> largests = Vector<double>.Zero;
        for (int block = 0; block < later.Length; block++)
        {
            Vector<double> sizes = Vector.Abs(later[block] - earlier[block]);
            sums += sizes;
            largests = Vector.MaxNative(largests, sizes);
        }

        double sum = Vector.Sum(sums);
        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            largest = double.MaxNative(largest, largests[lane]);
        for (int i = later.Length * Vector<double>.Count; i + 1 < values.Length; i++)
        {
            double size = Math.Abs(values[i + 1] - values[i]);
            sum += size;
            largest = double.MaxNative(largest, size);
        }

        return (sum, largest);
    }

    /// <summary>Writes (source - offset) * scale.</summary>
    public static void Rescale(ReadOnlySpan<double> source, double offset, double scale, Span<double> target)
    {
        Span<Vector<double>> into = MemoryMarshal.Cast<double, Vector<double>>(target[..source.Length]);
        ReadOnlySpan<Vector<double>> from = Wide(source);
        for (int block = 0; block < from.Length; block++)
            into[block] = (from[block] - new Vector<double>(offset)) * scale;
        for (int i = from.Length * Vector<double>.Count; i < source.Length; i++)
            target[i] = (source[i] - offset) * scale;
    }

    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        Span<Vector<double>> into = MemoryMarshal.Cast<double, Vector<double>>(product[..a.Length]);
        ReadOnlySpan<Vector<double>> left = Wide(a);
        ReadOnlySpan<Vector<double>> right = Wide(b[..a.Length]);
        for (int block = 0; block < left.Length; block++)
            into[block] = left[block] * right[block];
        for (int i = left.Length * Vector<double>.Count; i < a.Length; i++)
            product[i] = a[i] * b[i];
    }

    public static void SinCos(ReadOnlySpan<double> anglesRad, Span<double> sines, Span<double> cosines)
    {
        ReadOnlySpan<Vector<double>> angles = Wide(anglesRad);
        Span<Vector<double>> sin = MemoryMarshal.Cast<double, Vector<double>>(sines);
        Span<Vector<double>> cos = MemoryMarshal.Cast<double, Vector<double>>(cosines);
        for (int block = 0; block < angles.Length; block++)
            (sin[block], cos[block]) = Vector.SinCos(angles[block]);
        for (int i = angles.Length * Vector<double>.Count; i < anglesRad.Length; i++)
            (sines[i], cosines[i]) = Math.SinCos(anglesRad[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        if (values.Length >= LongSum)
            return SumLong(values);
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    /// <summary>Sorts <paramref name="values"/> in passing.</summary>
    public static double Median(Span<double> values)
    {
        values.Sort();
        return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    /// <summary>
    /// What sorting would put at this index, by Hoare's selection. It leaves the smaller values before that index.
    /// </summary>
    public static double OrderStatistic(Span<double> values, int index)
    {
        int low = 0;
        int high = values.Length - 1;
        while (low < high)
        {
            double pivot = values[(low + high) / 2];
            int left = low;
            int right = high;
            while (left <= right)
            {
                while (values[left] < pivot)
                    left++;
                while (values[right] > pivot)
                    right--;
                if (left > right)
                    break;
                (values[left], values[right]) = (values[right], values[left]);
                left++;
                right--;
            }

            if (index > right)
                low = left;
            if (index < left)
                high = right;
        }

        return values[index];
    }

    /// <summary>
    /// The first <paramref name="length"/> elements of a scratch array, which grows as needed and keeps no content.
    /// </summary>
    public static Span<T> Scratch<T>(ref T[] array, int length)
    {
        if (array.Length < length)
            array = new T[length + (length / 4)];
        return array.AsSpan(0, length);
    }

    private static double SumLong(ReadOnlySpan<double> values)
    {
        Vector<double> sums = Vector<double>.Zero;
        foreach (Vector<double> block in Wide(values))
            sums += block;
        double sum = Vector.Sum(sums);
        foreach (double value in values[^(values.Length % Vector<double>.Count)..])
            sum += value;
        return sum;
    }

    private static ReadOnlySpan<Vector<double>> Wide(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
