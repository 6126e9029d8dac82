using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GapFlight.Recordings.Positions;

/// <summary>What readings are fitted with, and the readings. The lags change sign with the way of travel.</summary>
internal enum Regressor
{
    One,
    Time,
    Cos,
    Sin,
    LagCos,
    LagSin,
    Y,
    Z,
    X,
}

/// <summary>The complex wave Real + i Sign Imaginary. A sensor's y + i z is its signal times e^(-iθ).</summary>
internal readonly record struct Wave(Regressor Real, Regressor Imaginary, int Sign = 1)
{
    public static Wave Turning { get; } = new(Regressor.Cos, Regressor.Sin, -1);
}

/// <summary>The sums of products from which every linear fit of readings against the angle follows.</summary>
internal sealed class TurnSums
{
    private const int Size = (int)Regressor.X + 1;

    // A regressor that the others leave less than this mean square of is not determined.
    private const double SmallestPivot = 1e-4;

    private readonly double[] sums = new double[Size * Size];
    private double weights;

    /// <summary>The number of readings, less that of the regressors taken out.</summary>
    public int Freedom { get; private set; }

    /// <summary>Once <paramref name="row"/> is taken out, this is its coefficient in the column.</summary>
    public double this[Regressor row, Regressor column] => sums[((int)row * Size) + (int)column];

    /// <param name="time">In units of about the span of the sums.</param>
    /// <param name="way">The sign of the latest change of the angle.</param>
    public void Add(double time, double angleRad, int way, Reading reading, double weight = 1)
    {
        (double sin, double cos) = Math.SinCos(angleRad);
        ReadOnlySpan<double> row = [1, time, cos, sin, way * cos, way * sin, reading.Y, reading.Z, reading.X];
        for (int i = 0; i < Size; i++)
            AddToRow(i, row, weight * row[i]);
        weights += weight;
        Freedom++;
    }

    public TurnSums Plus(TurnSums other)
    {
        var total = new TurnSums { weights = weights + other.weights, Freedom = Freedom + other.Freedom };
        sums.CopyTo(total.sums, 0);
        for (int i = 0; i < Size; i++)
            total.AddToRow(i, other.sums.AsSpan(i * Size), 1);
        return total;
    }

    /// <summary>What is left when these regressors are fitted, by Gauss-Jordan elimination.</summary>
    public TurnSums Without(Regressor first, Regressor last)
    {
        TurnSums left = Plus(new TurnSums());
        for (int pivot = (int)first; pivot <= (int)last; pivot++)
        {
            Span<double> row = left.sums.AsSpan(pivot * Size, Size);
            bool determined = row[pivot] > SmallestPivot * weights;
            double scale = determined ? 1 / row[pivot] : 0;
            left.Freedom -= determined ? 1 : 0;
            for (int j = 0; j < Size; j++)
                row[j] *= scale;
            for (int i = 0; i < Size; i++)
                left.AddToRow(i, row, i == pivot ? 0 : -left.sums[(i * Size) + pivot]);
        }

        return left;
    }

    /// <summary>The sum of the first wave's conjugate times the second.</summary>
    public Complex Dot(Wave a, Wave b) =>
        new(
            this[a.Real, b.Real] + (a.Sign * b.Sign * this[a.Imaginary, b.Imaginary]),
            (b.Sign * this[a.Real, b.Imaginary]) - (a.Sign * this[a.Imaginary, b.Real])
        );

    /// <summary>The sum of the squares of a wave.</summary>
    public double Power(Wave wave) => Math.Max(0, Dot(wave, wave).Real);

    /// <summary>A sweep comes here for every few samples, so the nine terms go as two vectors and one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddToRow(int index, ReadOnlySpan<double> terms, double factor)
    {
        Span<double> row = sums.AsSpan(index * Size, Size);
        (Vector256.Create<double>(row) + (Vector256.Create(terms) * factor)).CopyTo(row);
        (Vector256.Create<double>(row[4..]) + (Vector256.Create(terms[4..]) * factor)).CopyTo(row[4..]);
        row[8] += terms[8] * factor;
    }
}
