namespace GapFlight.Science.Noise;

internal readonly record struct AllanPoint(double TauS, double Overlapping, double Plain);

internal static class AllanDeviation
{
    /// <summary>At 1, 2, 5, 10, … steps, up to a fifth of the record.</summary>
    public static List<AllanPoint> Of(ReadOnlySpan<double> values, double stepS)
    {
        double[] sums = RunningSums(values);
        List<AllanPoint> points = [];
        for (int decade = 1; decade <= values.Length / 5; decade *= 10)
        {
            foreach (int span in (ReadOnlySpan<int>)[decade, 2 * decade, 5 * decade])
            {
                if (span <= values.Length / 5)
                    points.Add(new AllanPoint(span * stepS, Deviation(sums, span, 1), Deviation(sums, span, span)));
            }
        }

        return points;
    }

    public static double Overlapping(ReadOnlySpan<double> values, int span) => Deviation(RunningSums(values), span, 1);

    private static double[] RunningSums(ReadOnlySpan<double> values)
    {
        double[] sums = new double[values.Length + 1];
        for (int i = 0; i < values.Length; i++)
            sums[i + 1] = sums[i] + (values[i] - values[0]);
        return sums;
    }

    private static double Deviation(double[] sums, int span, int stride)
    {
        double squares = 0;
        int count = 0;
        for (int i = 0; i + (2 * span) < sums.Length; i += stride, count++)
        {
            double difference = (sums[i + (2 * span)] - (2 * sums[i + span]) + sums[i]) / span;
            squares += difference * difference;
        }

        return Math.Sqrt(squares / (2 * count));
    }
}
