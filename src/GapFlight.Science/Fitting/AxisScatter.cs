using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>Follows one sensor axis's noise from period to period, and notices a step in its bias.</summary>
internal sealed class AxisScatter(ResidualProbes probes, bool findSteps)
{
    // About thirty periods of memory: enough for a few per cent, short enough to follow a change.
    private const double Fading = 1 - (1.0 / 32);

    // Chance moves the mean power of a full set of probes this far about once in 10,000 periods.
    private const double LouderRatio = 3, QuieterRatio = 0.15;
    private const double StepSigmas = 5.5;

    // Only some probes lie near the flip frequency.
    private const double DegreesPerProbe = 0.4;

    private readonly NoisePool history = new(), current = new();
    private readonly double[] step = new double[ResidualProbes.MaxBins];
    private NoiseLevel level;
    private double stepMps2;

    public bool StepFound => stepMps2 != 0;

    public double DegreesOfFreedom => DegreesPerProbe * current.ProbeCount;

    /// <summary>Takes a period's residuals.</summary>
    /// <param name="slowness">That of the weights which give the period's mean.</param>
    public void Observe(ReadOnlySpan<double> residuals, double slowness, double roundingMps2)
    {
        Span<double> binned = stackalloc double[probes.BinCount], powers = stackalloc double[probes.Count];
        probes.Bin(residuals, binned);
        probes.RemoveNuisances(binned);
        history.Fade(Fading);
        stepMps2 = findSteps && probes.Count >= ResidualProbes.MaxProbes / 2 ? TakeOutStep(binned, roundingMps2) : 0;

        probes.MeasurePowers(binned, powers);
        double ratio = PowerOverHistory(powers, slowness);
        if (ratio < QuieterRatio)
            history.Fade(0);
        Combine(powers, ratio);
        level = current.ProbeCount > 0 ? current.Near(slowness) : new NoiseLevel(double.NaN, 0);

        // One loud period has a sigma of its own, and must not spoil that of the next thirty.
        history.Add(probes.Slownesses, powers, ratio > LouderRatio ? LouderRatio / ratio : 1);
    }

    /// <summary>The variance that noise gives to a weighted sum of the samples. The weights are binned.</summary>
    public double Variance(ReadOnlySpan<double> weights) => Vectors.Dot(weights, weights) * level.At(probes.Slowness(weights));

    /// <summary>How far the bias step, if there was one, moved a weighted sum of the samples.</summary>
    public double StepEffect(ReadOnlySpan<double> weights) => stepMps2 * Vectors.Dot(weights, step);

    private void Combine(ReadOnlySpan<double> powers, double ratio)
    {
        current.CopyFrom(history);
        if (ratio > LouderRatio)
            current.Fade(0);
        current.Add(probes.Slownesses, powers);
    }

    private double PowerOverHistory(ReadOnlySpan<double> powers, double slowness)
    {
        if (history.ProbeCount < ResidualProbes.MaxProbes / 2 || powers.Length < ResidualProbes.MaxProbes / 2)
            return 1;
        NoiseLevel past = history.Near(slowness);
        if (!(past.At(slowness) > 0))
            return 0;
        double sum = 0;
        for (int i = 0; i < powers.Length; i++)
            sum += powers[i] / past.At(probes.Slownesses[i]);
        return sum / powers.Length;
    }

    private double TakeOutStep(Span<double> binned, double roundingMps2)
    {
        Span<double> shape = stackalloc double[binned.Length], rest = stackalloc double[binned.Length], powers = stackalloc double[probes.Count];
        if (!probes.TryFindStep(binned, step))
            return 0;
        step.AsSpan(0, shape.Length).CopyTo(shape);
        probes.RemoveNuisances(shape);
        double norm = Vectors.Dot(shape, shape), heightMps2 = Vectors.Dot(shape, binned) / norm, explained = heightMps2 * heightMps2 * norm;

        // A step is the main feature of the residuals, or it is just the largest of many.
        if (Math.Abs(heightMps2) <= roundingMps2 || explained < 0.5 * Vectors.Dot(binned, binned))
            return 0;

        binned.CopyTo(rest);
        Vectors.AddScaled(rest, -heightMps2, shape);
        probes.MeasurePowers(rest, powers);
        double slowness = probes.Slowness(shape);
        Combine(powers, PowerOverHistory(powers, slowness));
        double threshold = StepSigmas * (1 + (6 / DegreesOfFreedom));
        if (explained <= threshold * threshold * current.Near(slowness).At(slowness))
            return 0;
        rest.CopyTo(binned);
        return heightMps2;
    }
}
