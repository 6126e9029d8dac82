namespace GapFlight.Analysis.Noise;

internal readonly record struct AllanPoint(double TauS, double Overlapping, double Plain);

internal static class AllanDeviation
{
    // A deviation from fewer means than this says little.
    private const int FewestMeans = 5;

    /// <summary>At 1, 2, 5, 10, … steps, up to a fifth of the record.</summary>
    public static List<AllanPoint> Of(ReadOnlySpan<double> values, double stepS) => OfParts([values.ToArray()], stepS);

    /// <summary>Of a record in unbroken parts. No difference reaches from one part into another.</summary>
    public static List<AllanPoint> OfParts(List<double[]> parts, double stepS)
    {
        double[][] sums = [.. parts.Select(part => RunningSums(part))];
        List<AllanPoint> points = [];
        int longestSpan = Math.Min(parts.Sum(part => part.Length) / FewestMeans, parts.Max(part => part.Length) / 3);
        for (int decade = 1; decade <= longestSpan; decade *= 10)
        {
            foreach (int span in (ReadOnlySpan<int>)[decade, 2 * decade, 5 * decade])
            {
                if (span > longestSpan)
                    break;
                double overlapping = Deviation(sums, span, stride: 1);
                double plain = Deviation(sums, span, stride: span);
                points.Add(new AllanPoint(span * stepS, overlapping, plain));
            }
        }

        return points;
    }

    public static double Overlapping(ReadOnlySpan<double> values, int span) =>
        Deviation([RunningSums(values)], span, stride: 1);

    private static double[] RunningSums(ReadOnlySpan<double> values)
    {
        double[] sums = new double[values.Length + 1];
        for (int i = 0; i < values.Length; i++)
            sums[i + 1] = sums[i] + (values[i] - values[0]);
        return sums;
    }

    private static double Deviation(double[][] parts, int span, int stride)
    {
        double squares = 0;
        int count = 0;
        foreach (double[] sums in parts)
        {
            for (int i = 0; i + (2 * span) < sums.Length; i += stride)
            {
                double difference = (sums[i + (2 * span)] - (2 * sums[i + span]) + sums[i]) / span;
                squares += difference * difference;
                count++;
            }
        }

        return Math.Sqrt(squares / (2 * count));
    }
}
