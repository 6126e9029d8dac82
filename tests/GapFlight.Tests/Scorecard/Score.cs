using GapFlight.Analysis.Reconstruction;
using GapFlight.Science;
using GapFlight.Science.Averaging;

namespace GapFlight.Tests.Scorecard;

internal enum Estimator
{
    DemodWithModel,
    Demod,
    Reconstruct,
}

/// <summary>How one estimator fares in one world, over both axes of some records.</summary>
internal sealed class Score(Estimator estimator)
{
    // The noise has to be learnt first.
    private const int LearningPeriods = 5;

    private readonly List<double> ofPeriods = [];
    private readonly List<double> ofLongMeans = [];
    private readonly List<double> sigmas = [];
    private long periods;
    private long flagged;

    /// <summary>The rms of error / sigma over the unflagged periods.</summary>
    public double Ratio => ofPeriods.Rms();

    public double LongMeanRatio => ofLongMeans.Rms();

    public double Worst => ofPeriods.Max(Math.Abs);

    public double KeptShare => 1 - ((double)flagged / periods);

    public double MeanSigma => sigmas.Average();

    public void Add(Sample[] samples, double[][] truth)
    {
        periods += truth[0].Length;
        if (estimator == Estimator.Reconstruct)
            Reconstruct(samples, truth);
        else
            Demodulate(samples, truth);
    }

    private void Demodulate(Sample[] samples, double[][] truth)
    {
        NoiseModel? model = estimator == Estimator.DemodWithModel ? new NoiseModel(1, SpectrumSides.Two) : null;
        List<PeriodResult> results = samples.Demodulate(Records.Settings with { Noise = model });
        var mean = new RunningMean([]);
        results.ForEach(mean.Add);
        flagged += mean.LeftOut;
        PeriodResult[] used = [.. results.Where(period => period.Flags == PeriodFlags.None)];
        for (int axis = 0; axis < 2; axis++)
        {
            double[] known = truth[axis];
            foreach (PeriodResult period in used)
                AddPeriod(period.Index, period[axis].MeanMps2 - known[period.Index], period[axis].SigmaMps2);
            if (used.Length > 0)
                AddLongMean(mean.Mean(axis), used.Average(period => known[period.Index]));
        }
    }

    private void Reconstruct(Sample[] samples, double[][] truth)
    {
        List<SeriesPoint> means = [];
        var reconstructor = new Reconstructor(new ReconstructionSettings { EveryS = World.PeriodS }, means.Add);
        foreach (Sample sample in samples)
            reconstructor.Add(sample);
        ReconstructionTotals totals = reconstructor.Complete();
        for (int axis = 0; axis < 2; axis++)
        {
            for (int index = 0; index < means.Count; index++)
                AddPeriod(index, means[index][axis].ValueMps2 - truth[axis][index], means[index][axis].SigmaMps2);
            AddLongMean(totals.Mean(axis), truth[axis].Average());
        }
    }

    private void AddPeriod(long index, double error, double sigma)
    {
        if (index < LearningPeriods)
            return;
        ofPeriods.Add(error / sigma);
        sigmas.Add(sigma);
    }

    private void AddLongMean(Estimate mean, double truth) => ofLongMeans.Add((mean.Value - truth) / mean.Sigma);
}
