using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>What an offset of variance one at each landing does to the means of a period and the next.</summary>
internal sealed class Landings
{
    // For each component and axis, the weight of the last period's last dwell.
    private readonly double[,] lastWeights = new double[2, 2];
    private double lastAngleRad;

    /// <summary>How many samples lie in each dwell and those before it.</summary>
    public List<int> DwellEnds { get; } = [];

    public void StartPeriod(PeriodSamples samples, List<int> stretchEnds)
    {
        ReadOnlySpan<double> anglesRad = samples.AnglesRad;
        DwellEnds.Clear();
        foreach (int end in stretchEnds)
        {
            if (end == anglesRad.Length || PeriodSamples.IsTurn(anglesRad[end] - anglesRad[end - 1]))
                DwellEnds.Add(end);
        }

        if (PeriodSamples.IsTurn(anglesRad[0] - lastAngleRad))
            Array.Clear(lastWeights);
        lastAngleRad = anglesRad[^1];
    }

    /// <summary>The variance of a weighted sum, and its covariance with that of the period before.</summary>
    public (double Variance, double Shared) Response(int component, int axis, ReadOnlySpan<double> weights)
    {
        double shared = lastWeights[component, axis] * Vectors.Sum(weights[..DwellEnds[0]]);
        double variance = 0;
        int first = 0;
        foreach (int end in DwellEnds)
        {
            double weight = lastWeights[component, axis] = Vectors.Sum(weights[first..end]);
            variance += weight * weight;
            first = end;
        }

        return (variance, shared);
    }
}
