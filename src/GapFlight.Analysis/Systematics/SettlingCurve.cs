using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// The fit with the start of every dwell dropped. It keeps the normal equations of all periods by age bin, so any
/// settling time can be tried afterwards.
/// </summary>
internal sealed class SettlingCurve(BiasModel model)
{
    // The signal, the bias, and the slope of each. The signal comes first.
    private const int Terms = 4;

    // Beyond this, a longer wait costs more than a record is worth, and periods come near being flagged as weak.
    private const double MostNoiseGain = 4;

    private readonly int used = model == BiasModel.Constant ? 2 : Terms;
    private readonly double[] normals = new double[AgeBins.Count * Terms * Terms];
    private readonly double[] residuals = new double[AgeBins.Count * 2 * Terms];

    public void Add(PeriodCells period)
    {
        // One vector holds all four terms.
        Span<Vector256<double>> normalRows = MemoryMarshal.Cast<double, Vector256<double>>(normals.AsSpan());
        Span<Vector256<double>> residualRows = MemoryMarshal.Cast<double, Vector256<double>>(residuals.AsSpan());
        foreach (ref readonly Cell cell in period.Cells)
        {
            double signedTime = cell.Sign * cell.Time;
            Vector256<double> terms = Vector256.Create(cell.Sign, 1, cell.Time, signedTime);
            residualRows[2 * cell.Bin] += terms * cell.ResidualY;
            residualRows[(2 * cell.Bin) + 1] += terms * cell.ResidualZ;
            Vector256<double> counted = terms * cell.Count;
            Span<Vector256<double>> normal = normalRows.Slice(cell.Bin * Terms, Terms);
            normal[0] += counted * cell.Sign;
            normal[1] += counted;
            normal[2] += counted * cell.Time;
            normal[3] += counted * signedTime;
        }
    }

    /// <summary>The bins from which on enough samples are left for a fit.</summary>
    public IEnumerable<int> FirstBins() =>
        Enumerable.Range(0, AgeBins.Count - 1).TakeWhile(bin => NoiseGain(bin) <= MostNoiseGain);

    /// <summary>By how much white noise in the mean grows when the samples before this bin are dropped.</summary>
    public double NoiseGain(int firstBin) => Math.Sqrt(InverseRow(firstBin)[0] / InverseRow(0)[0]);

    /// <summary>How the signal that a sensor axis sees then changes.</summary>
    public double ChangeMps2(int axis, int firstBin) =>
        Solve(firstBin, (bin, term) => Residual(bin, axis, term))
        - Solve(0, (bin, term) => Residual(bin, axis, term));

    /// <summary>What a disturbance of this profile then adds to that signal.</summary>
    public double ShiftMps2(double[] shape, int firstBin) =>
        Solve(firstBin, (bin, term) =>
            (Normal(bin, term, 0) * shape[bin]) + (Normal(bin, term, 1) * shape[AgeBins.Count + bin])
        );

    private double Normal(int bin, int i, int j) => normals[(((bin * Terms) + i) * Terms) + j];

    private double Residual(int bin, int axis, int term) => residuals[(((2 * bin) + axis) * Terms) + term];

    private double Solve(int firstBin, Func<int, int, double> rightSide)
    {
        double[] row = InverseRow(firstBin);
        double sum = 0;
        for (int bin = firstBin; bin < AgeBins.Count; bin++)
        {
            for (int term = 0; term < used; term++)
                sum += row[term] * rightSide(bin, term);
        }

        return sum;
    }

    /// <summary>The signal's row of the inverse normal matrix, or NaN if there is none.</summary>
    private double[] InverseRow(int firstBin)
    {
        double[] matrix = new double[used * used];

        // The last bin holds the record's first dwell, which is never cut, and so must not make a fit look possible.
        for (int bin = firstBin; bin < AgeBins.Count - 1; bin++)
        {
            for (int i = 0; i < matrix.Length; i++)
                matrix[i] += Normal(bin, i / used, i % used);
        }

        double[] row = new double[used];
        row[0] = Cholesky.TryFactor(matrix, used, Cholesky.RoundingPivot) ? 1 : double.NaN;
        Cholesky.Solve(matrix, row);
        return row;
    }
}
