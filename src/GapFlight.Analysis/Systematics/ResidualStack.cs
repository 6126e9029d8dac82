using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// The residuals of all periods, stacked by age. A profile has two halves: by age bin what changes sign with the dwell,
/// and then what does not. For flips to and fro, the sign of the dwell is also the direction of the last turn.
/// </summary>
internal sealed class ResidualStack
{
    public const int Size = 2 * AgeBins.Count;

    // Periods are laid out much alike, so after the first ones a share of them tells the response well enough.
    private const int FirstResponses = 32;
    private const int LaterResponseEvery = 17;

    private readonly double[][] sums = [new double[Size], new double[Size]];
    private readonly double[][] products = [new double[Size * Size], new double[Size * Size]];
    private readonly double[][] weights = [new double[Size], new double[Size]];
    private readonly double[] response = new double[Size * Size];
    private readonly double[] ageSumsS = new double[AgeBins.Count];
    private readonly double[] counts = new double[AgeBins.Count];
    private readonly double[] profile = new double[Size];
    private readonly double[] cubicSums = new double[2];
    private long responses;

    public long Periods { get; private set; }

    /// <summary>The mean count of samples in a period.</summary>
    public double Samples => counts.Sum() / responses;

    /// <summary>The mean age of a bin's samples, or infinity if it has none.</summary>
    public double AgeS(int bin) => counts[bin] > 0 ? ageSumsS[bin] / counts[bin] : double.PositiveInfinity;

    public double SamplesIn(int bin) => counts[bin] / responses;

    /// <summary>The sum of squares that the same cubic bias explains in each period.</summary>
    public double CubicExplains(int axis) => Math.Pow(cubicSums[axis] / Periods, 2);

    public void Add(PeriodCells period)
    {
        if (Periods < FirstResponses || Periods % LaterResponseEvery == 0)
            AddResponse(period);
        Periods++;
        for (int axis = 0; axis < 2; axis++)
        {
            cubicSums[axis] += period.OnCubic(axis);
            Stack(period, period.Cleaned(axis));
            Vectors.AddScaled(sums[axis], 1, profile);
            AddOuterProduct(products[axis], 1);
        }
    }

    /// <summary>
    /// A period's residuals projected on a profile: the mean, with the error that the periods' scatter gives.
    /// </summary>
    public Estimate Project(int axis, ReadOnlySpan<double> shape)
    {
        double mean = Vectors.Dot(shape, sums[axis]) / Periods;
        double variance = (Form(products[axis], shape, shape) / Periods) - (mean * mean);
        return new Estimate(mean, Math.Sqrt(Math.Max(0, variance) / (Periods - 1)));
    }

    /// <summary>What a disturbance of one profile leaves in a period's residuals, projected on another.</summary>
    public double Response(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Form(response, a, b) / responses;

    /// <summary>What a disturbance of this profile adds to the mean.</summary>
    public double Shift(int axis, ReadOnlySpan<double> shape) => Vectors.Dot(shape, weights[axis]) / responses;

    private static double Form(double[] matrix, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < Size; i++)
            sum += a[i] == 0 ? 0 : a[i] * Vectors.Dot(b, matrix.AsSpan(i * Size, Size));
        return sum;
    }

    private void AddResponse(PeriodCells period)
    {
        responses++;
        foreach (ref readonly Cell cell in period.Cells)
        {
            int signed = cell.Bin;
            int plain = AgeBins.Count + cell.Bin;
            counts[cell.Bin] += cell.Count;
            ageSumsS[cell.Bin] += cell.Count * cell.AgeS;
            response[(signed * Size) + signed] += cell.Count * cell.Sign * cell.Sign;
            response[(signed * Size) + plain] += cell.Count * cell.Sign;
            response[(plain * Size) + signed] += cell.Count * cell.Sign;
            response[(plain * Size) + plain] += cell.Count;
            for (int axis = 0; axis < 2; axis++)
            {
                weights[axis][signed] += cell.Weight(axis) * cell.Sign;
                weights[axis][plain] += cell.Weight(axis);
            }
        }

        for (int term = 0; term < period.SmoothCount; term++)
        {
            Stack(period, period.Smooth(term));
            AddOuterProduct(response, -1);
        }
    }

    private void Stack(PeriodCells period, ReadOnlySpan<double> vector)
    {
        Array.Clear(profile);
        ReadOnlySpan<Cell> cells = period.Cells;
        ReadOnlySpan<double> roots = period.Roots;
        for (int i = 0; i < cells.Length; i++)
        {
            double sum = vector[i] * roots[i];
            profile[cells[i].Bin] += sum * cells[i].Sign;
            profile[AgeBins.Count + cells[i].Bin] += sum;
        }
    }

    private void AddOuterProduct(double[] matrix, double scale)
    {
        for (int i = 0; i < Size; i++)
        {
            if (profile[i] != 0)
                Vectors.AddScaled(matrix.AsSpan(i * Size, Size), scale * profile[i], profile);
        }
    }
}
