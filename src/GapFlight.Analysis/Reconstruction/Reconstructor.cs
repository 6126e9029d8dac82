using GapFlight.Science;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Turns a stream of samples into the bias-free acceleration at each of their times, bridged through the flips. Points
/// come in order and in bursts, and memory does not grow with the record.
/// </summary>
internal sealed class Reconstructor(ReconstructionSettings settings, Action<SeriesPoint> pointMade)
{
    private const int LongestHead = 1 << 19;

    // With one axis, the sine of the angle times the unseen component stays in the result.
    private const double LargestSine = 0.1;

    private readonly ReconstructionTotals totals = new();
    private readonly TravelClock travel = new();
    private readonly List<Sample> head = [];
    private Cadence? cadence;
    private SampleScreen? screen;
    private NodeBuilder? nodes;
    private RecordWindow? window;
    private double lastS = double.NegativeInfinity;

    /// <exception cref="ArgumentException">Time does not advance, or the spans are shorter than a step.</exception>
    public void Add(in Sample sample)
    {
        if (!(sample.TimeS > lastS) || !double.IsFinite(sample.TimeS))
            throw new ArgumentException($"Time must advance, but {sample.TimeS} s follows {lastS} s.");
        lastS = sample.TimeS;
        totals.Samples++;
        if (screen is not null)
        {
            screen.Add(Checked(sample));
            return;
        }

        head.Add(Checked(sample));
        travel.Add(sample);
        if (travel.HasEnough)
            Start();
        else if (head.Count == LongestHead)
            EndLongHead();
    }

    /// <summary>Ends the record, and gives the remaining points. If no flips were found, nothing is covered.</summary>
    public ReconstructionTotals Complete()
    {
        if (screen is null && head.Count > 1)
            Start();
        screen?.Flush();
        nodes?.Flush();
        window?.Complete();
        totals.ToS = lastS + (totals.StepS / 2);
        return totals;
    }

    private Sample Checked(in Sample sample)
    {
        if (sample.Status == SampleStatus.Saturated)
            totals.Saturated++;
        if (sample.Status == SampleStatus.Faulty)
            totals.Faulty++;
        if (sample.Status != SampleStatus.Valid)
            return sample;
        double y = settings.Has(0) ? sample.YMps2 : 0;
        double z = settings.Has(1) ? sample.ZMps2 : 0;
        bool finite = double.IsFinite(sample.AngleRad + y + z);
        bool askew = settings.Axes != SensorAxes.Both && Math.Abs(Math.Sin(sample.AngleRad)) > LargestSine;
        if (askew && settings.DwellsFromAngle is null)
            totals.Askew++;
        return sample with { YMps2 = y, ZMps2 = z, Status = finite && !askew ? sample.Status : SampleStatus.Masked };
    }

    /// <summary>A long standby before the first flip has no values, and need not be kept.</summary>
    private void EndLongHead()
    {
        if (travel.Turned && travel.FirstTurnS <= head[LongestHead / 2].TimeS)
        {
            Start();
            return;
        }

        Measure();
        for (int i = 0; i < LongestHead / 2; i++)
        {
            long span = cadence!.SpanOf(head[i].TimeS);
            if (settings.EveryS is not { } everyS)
                pointMade(SeriesPoint.Empty(head[i].TimeS));
            else if (span != cadence.SpanOf(head[i + 1].TimeS))
                pointMade(SeriesPoint.Empty(cadence.StartS + ((span + 0.5) * everyS)));
        }

        totals.Empty += LongestHead / 2;
        head.RemoveRange(0, LongestHead / 2);
    }

    private void Measure()
    {
        double stepS = Cadence.StepOf(head);
        if (settings.EveryS < stepS / 2)
            throw new ArgumentException($"Spans of {settings.EveryS} s are shorter than the step of {stepS:G6} s.");
        if (cadence is null)
            totals.FromS = head[0].TimeS - (stepS / 2);

        // However long the stage stood still, a hole is never filled with more nodes than a window holds.
        double flipS = Math.Clamp(travel.FlipS(head[^1].TimeS - head[0].TimeS), stepS, LongestHead * stepS);
        cadence = new Cadence(stepS, flipS, settings.StartS ?? totals.FromS, settings.EveryS, settings.NodesPerFlip);
        totals.StepS = stepS;
        totals.ResolutionS = cadence.NodeS;
    }

    private void Start()
    {
        Measure();
        window = new RecordWindow(settings, cadence!, totals, pointMade);
        nodes = new NodeBuilder(cadence!, window);
        screen = new SampleScreen(settings.DwellsFromAngle, cadence!, totals, nodes);
        foreach (Sample sample in head)
            screen.Add(sample);
        head.Clear();
        head.TrimExcess();
    }
}
