namespace GapFlight.Analysis.Calibration;

/// <summary>
/// A least-squares problem as the triangle of its QR factors, built a row at a time. The last column holds the data.
/// Normal equations would lose the terms that a record hardly shows, beside those that it shows to nine digits.
/// </summary>
internal sealed class Triangle(int unknowns)
{
    private readonly double[] cells = new double[(unknowns + 1) * (unknowns + 1)];

    public Span<double> Row(int index) => cells.AsSpan(index * (unknowns + 1), unknowns + 1);

    /// <summary>Rotates a row in, and uses it up.</summary>
    public void Add(Span<double> row)
    {
        for (int i = 0; i <= unknowns; i++)
        {
            if (row[i] == 0)
                continue;
            Span<double> own = Row(i);
            double length = Math.Sqrt((own[i] * own[i]) + (row[i] * row[i]));
            if (length == 0)
                continue;
            double cos = own[i] / length;
            double sin = row[i] / length;
            for (int j = i; j <= unknowns; j++)
            {
                double rotated = (cos * own[j]) + (sin * row[j]);
                row[j] = (cos * row[j]) - (sin * own[j]);
                own[j] = rotated;
            }
        }
    }

    /// <summary>Adds all that another triangle knows of its last unknowns, whatever its earlier ones may be.</summary>
    public void AddTail(Triangle other, double weight)
    {
        Span<double> row = stackalloc double[unknowns + 1];
        int skipped = other.Row(0).Length - row.Length;
        for (int i = 0; i <= unknowns; i++)
        {
            other.Row(skipped + i)[skipped..].CopyTo(row);
            foreach (ref double cell in row)
                cell *= weight;
            Add(row);
        }
    }

    public double[] Solve()
    {
        double[] solution = new double[unknowns];
        for (int i = unknowns - 1; i >= 0; i--)
            solution[i] = Miss(Row(i), solution) / Row(i)[i];
        return solution;
    }

    /// <summary>The sum of the squared residuals that a solution leaves.</summary>
    public double Squares(double[] solution) =>
        Enumerable.Range(0, unknowns + 1).Sum(i => Math.Pow(Miss(Row(i), solution), 2));

    /// <summary>The variance of a weighted sum of the unknowns.</summary>
    public double Variance(ReadOnlySpan<double> weights)
    {
        Span<double> rest = stackalloc double[unknowns];
        weights[..unknowns].CopyTo(rest);
        double variance = 0;
        for (int i = 0; i < unknowns; i++)
        {
            Span<double> own = Row(i);
            double part = rest[i] / own[i];
            variance += part * part;
            for (int j = i + 1; j < unknowns; j++)
                rest[j] -= part * own[j];
        }

        return variance;
    }

    /// <summary>Of the normal matrix of the first few unknowns.</summary>
    public double LogDeterminant(int count) => Enumerable.Range(0, count).Sum(i => 2 * Math.Log(Row(i)[i]));

    private static double Miss(ReadOnlySpan<double> row, double[] solution)
    {
        double miss = row[^1];
        for (int j = 0; j < solution.Length; j++)
            miss -= row[j] * solution[j];
        return miss;
    }
}
