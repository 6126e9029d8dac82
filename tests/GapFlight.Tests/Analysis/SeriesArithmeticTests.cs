using System.Globalization;
using GapFlight.Analysis.Reconstruction;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace GapFlight.Tests.Analysis;

/// <summary>The parts of a reconstruction that are written for speed, beside a library's slower ones.</summary>
public sealed class SeriesArithmeticTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheSweepInvertsAndAStepKeepsAMatrixSymmetric(int axes)
    {
        int size = axes * State.PerAxis;
        Matrix<double> root = Matrix<double>.Build.Random(size, size, new Normal(new Random(axes)));
        Matrix<double> dense = root * root.Transpose();
        dense = (dense + dense.Transpose()) / 2;
        var matrix = new StateMatrix(axes);
        ref double At(int i, int j) => ref AxisVector.Elements(matrix.Block(i / 6, j / 6))[(i % 6 * 6) + (j % 6)];
        Matrix<double> Now() => Matrix<double>.Build.Dense(size, size, (i, j) => At(i, j));
        foreach ((int i, int j, double value) in dense.EnumerateIndexed())
            At(i, j) = value;

        double[] kept = [1, 1, 1, 1, 0.9, 0.01];
        Matrix<double> step = Matrix<double>.Build.Dense(size, size, (i, j) =>
            i == j ? kept[i % 6] : j == i + 2 && i % 6 < 2 ? 0.7 : 0
        );
        new Transition(0.7, 0.9, 0.01).ApplyToBothSides(matrix);
        new Transition(0.7, 0.9, 0.01, Transposed: true).ApplyToBothSides(matrix);
        dense = step.Transpose() * step * dense * step.Transpose() * step;
        Assert.Equal(Now(), Now().Transpose());
        Assert.Equal(0, (Now() - dense).L2Norm(), 1e-12);

        Assert.True(matrix.TrySweep(new AxisVector[axes]));
        Assert.Equal(0, (Now() + dense.Inverse()).L2Norm() / dense.Inverse().L2Norm(), 1e-9);
        Assert.False(matrix.TrySweep(new AxisVector[axes]));
    }

    [Fact]
    public void AValueKeepsFourteenDigitsAndATimeAll()
    {
        var random = new Random(1);
        double[] edges = [0, 1, -1, 10, 1e-7, Math.BitDecrement(1e-7), 9.99999999999999, 1e-95, 1e300, double.NaN];
        IEnumerable<double> others = Enumerable
            .Range(0, 5000)
            .Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 8)));
        foreach (double value in edges.Concat(others))
        {
            using var row = new StringWriter();
            SeriesTable.Write(row, new SeriesPoint(value, new(value, value, value), default, 0.25), utc: null);
            double[] cells = Array.ConvertAll($"{row}".Split(','), cell =>
                cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)
            );
            Assert.Equal([value, 0, 0.25], [cells[0], cells[2], cells[7]]);
            Assert.Equal(value, cells[1], double.MaxNumber(0, 6e-14 * Math.Abs(value)));
            Assert.Equal(value, cells[3], double.MaxNumber(0, 6e-7 * Math.Abs(value)));
        }
    }
}
