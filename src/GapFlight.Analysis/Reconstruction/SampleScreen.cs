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

    // Anything that lasts longer may be a pulse of the signal.
    private const int LongestSpike = 4;

    private readonly DwellFinder? dwells = rule is null
        ? null
        : new DwellFinder(rule, FlipsPerPeriod * cadence.FlipS, cadence.StepS);
    private readonly PeriodSamples still = new();
    private readonly List<Sample> batch = [];
    private readonly OutlierFinder outliers = new(cadence.StepS, LongestSpike * cadence.StepS);
    private readonly List<int> stretchEnds = [];
    private bool[] markBuffer = [];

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
        still.Clear();
        foreach (ref Sample sample in samples)
        {
            if (sample.Status == SampleStatus.Valid)
                still.Add(sample);
        }

        dwells?.RemoveMoving(still);
        RemoveSpikes();
        int kept = 0;
        foreach (ref Sample sample in samples)
        {
            if (kept < still.Count && still.TimesS[kept] == sample.TimeS)
                kept++;
            else if (sample.Status == SampleStatus.Valid)
                sample = sample with { Status = SampleStatus.Masked };
            next.Add(sample);
        }

        batch.Clear();
    }

    private void RemoveSpikes()
    {
        Span<bool> marks = Vectors.Scratch(ref markBuffer, still.Count);
        marks.Clear();
        still.FindStretchEnds(LongestSpike * cadence.StepS, stretchEnds);
        for (int axis = 0; axis < 2; axis++)
            outliers.Mark(still.Measured(axis), stretchEnds, harmlessMps2: 0, marks);
        totals.Spikes += marks.Count(true);
        still.Remove(marks);
    }
}
