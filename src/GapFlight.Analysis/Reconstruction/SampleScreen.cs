using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>Masks the samples taken in motion, where the record does not, and gross spikes.</summary>
internal sealed class SampleScreen(DwellRule? rule, Cadence cadence, ReconstructionTotals totals, NodeBuilder next)
{
    private const int FlipsPerPeriod = 4;
    private const int LongestBatch = 1 << 16;

    // A median of nine withstands a burst of four, and follows a step or a slope.
    private const int MedianLength = 9;

    // The scale is this quantile of the changes between samples, which for white noise is 2.3 sigma. The median would
    // be zero for a coarsely quantised sensor.
    private const double ScaleQuantile = 0.9;
    private const double SpikeScales = 4;

    private readonly DwellFinder? dwells = rule is null
        ? null
        : new DwellFinder(rule, FlipsPerPeriod * cadence.FlipS, cadence.StepS);
    private readonly PeriodSamples still = new();
    private readonly List<Sample> batch = [];
    private double[] values = [];
    private double[] changes = [];

    public void Add(in Sample sample)
    {
        bool periodEnded = batch.Count > 0 && sample.TimeS - batch[0].TimeS > FlipsPerPeriod * cadence.FlipS;
        if (periodEnded || batch.Count == LongestBatch)
            Flush();
        batch.Add(sample);
    }

    public void Flush()
    {
        Span<Sample> samples = CollectionsMarshal.AsSpan(batch);
        if (dwells is not null)
            MaskMoving(samples, dwells);
        int first = 0;
        for (int i = 1; i <= samples.Length; i++)
        {
            if (i < samples.Length && Continues(samples[i - 1], samples[i]))
                continue;
            if (i - first >= MedianLength)
            {
                MaskSpikes(samples[first..i], axis: 0);
                MaskSpikes(samples[first..i], axis: 1);
            }

            first = i;
        }

        foreach (ref Sample sample in samples)
            next.Add(sample);
        batch.Clear();
    }

    private static bool Continues(in Sample before, in Sample after)
    {
        bool bothValid = before.Status == SampleStatus.Valid && after.Status == SampleStatus.Valid;
        return bothValid && Math.Abs(Angles.Wrap(after.AngleRad - before.AngleRad)) < Cadence.TurnRad;
    }

    private void MaskMoving(Span<Sample> samples, DwellFinder finder)
    {
        still.Clear();
        foreach (ref Sample sample in samples)
        {
            if (sample.Status == SampleStatus.Valid)
                still.Add(sample);
        }

        finder.RemoveMoving(still);
        int kept = 0;
        foreach (ref Sample sample in samples)
        {
            if (kept < still.Count && still.TimesS[kept] == sample.TimeS)
                kept++;
            else if (sample.Status == SampleStatus.Valid)
                sample = sample with { Status = SampleStatus.Masked };
        }
    }

    private void MaskSpikes(Span<Sample> dwell, int axis)
    {
        Span<double> readings = Vectors.Scratch(ref values, dwell.Length);
        Span<double> sizes = Vectors.Scratch(ref changes, dwell.Length - 1);
        for (int i = 0; i < dwell.Length; i++)
            readings[i] = axis == 0 ? dwell[i].YMps2 : dwell[i].ZMps2;
        for (int i = 0; i < sizes.Length; i++)
            sizes[i] = Math.Abs(readings[i + 1] - readings[i]);
        sizes.Sort();
        double limitMps2 = SpikeScales * sizes[(int)(ScaleQuantile * (sizes.Length - 1))];
        if (limitMps2 == 0 || sizes[^1] < limitMps2)
            return;

        Span<double> around = stackalloc double[MedianLength];
        for (int i = 0; i < dwell.Length; i++)
        {
            int from = Math.Clamp(i - (MedianLength / 2), 0, dwell.Length - MedianLength);
            readings.Slice(from, MedianLength).CopyTo(around);

            // At a dwell's ends the median lags behind a slope, which the next two samples inward show.
            int lag = from + (MedianLength / 2) - i;
            double slopeMps2 = Math.Abs(readings[i + (2 * Math.Sign(lag))] - readings[i + Math.Sign(lag)]);
            double allowedMps2 = limitMps2 + (Math.Abs(lag) * slopeMps2);
            if (Math.Abs(readings[i] - Vectors.Median(around)) > allowedMps2 && dwell[i].Status == SampleStatus.Valid)
            {
                dwell[i] = dwell[i] with { Status = SampleStatus.Masked };
                totals.Spikes++;
            }
        }
    }
}
