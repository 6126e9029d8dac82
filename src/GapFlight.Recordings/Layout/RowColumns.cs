namespace GapFlight.Recordings.Layout;

/// <summary>
/// Takes numbers out of rows. These are plain loops, since each query over rows would be compiled at every start.
/// </summary>
internal static class RowColumns
{
    /// <summary>The value of each row, less those that are NaN.</summary>
    public static double[] Values(this ReadOnlySpan<Row> rows, Func<Row, double> value)
    {
        double[] values = new double[rows.Length];
        int count = 0;
        foreach (Row row in rows)
        {
            values[count] = value(row);
            count += double.IsNaN(values[count]) ? 0 : 1;
        }

        return values[..count];
    }

    /// <summary>The change from each value to the next, smallest first.</summary>
    public static double[] SortedSteps(double[] values)
    {
        double[] steps = new double[Math.Max(0, values.Length - 1)];
        for (int i = 0; i < steps.Length; i++)
            steps[i] = values[i + 1] - values[i];
        steps.AsSpan().Sort();
        return steps;
    }
}
