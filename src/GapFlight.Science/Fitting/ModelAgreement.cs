namespace GapFlight.Science.Fitting;

/// <summary>Compares the sigma that the residuals suggest with the sigma of the noise model.</summary>
internal sealed class ModelAgreement
{
    private readonly double[] logSums = new double[2];
    private readonly int[] counts = new int[2];

    public void Add(int component, double varianceFromData, double varianceFromModel)
    {
        if (double.IsNaN(varianceFromData))
            return;

        // A geometric mean, so that one disturbed period cannot raise the alarm.
        logSums[component] += Math.Log(Math.Max(varianceFromData / varianceFromModel, 1e-12)) / 2;
        counts[component]++;
    }

    /// <summary>Sigma from the data over sigma from the model, if it is further from one than chance allows.</summary>
    public double? Disagreement(int component)
    {
        int count = counts[component];
        double logRatio = logSums[component] / count;
        return count > 0 && Math.Abs(logRatio) > Math.Max(0.28, 2.2 / Math.Sqrt(count)) ? Math.Exp(logRatio) : null;
    }
}
