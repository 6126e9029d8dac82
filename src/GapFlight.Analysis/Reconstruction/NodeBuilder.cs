using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// Gathers samples into nodes, and fills short holes with empty ones, so that the integral covers them.
/// </summary>
internal sealed class NodeBuilder(Cadence cadence, RecordWindow window)
{
    private readonly List<Sample> group = [];
    private double lastS = double.NaN;
    private double lastUsedRad = double.NaN;
    private bool afterOutage;

    public void Add(in Sample sample)
    {
        double gapS = sample.TimeS - lastS;
        if (group.Count > 0 && !Joins(sample, gapS))
            Flush();
        if (gapS > cadence.LongestGapS)
            afterOutage = true;
        else if (gapS > cadence.StepS + (cadence.NodeS / 2))
            Fill(gapS);
        group.Add(sample);
        lastS = sample.TimeS;
    }

    public void Flush()
    {
        if (group.Count == 0)
            return;
        ReadOnlySpan<Sample> samples = CollectionsMarshal.AsSpan(group);
        var node = new Node
        {
            Samples = samples.Length,
            Used = samples[0].Status == SampleStatus.Valid,
            AfterRestart = samples[0].Status == SampleStatus.AfterGap,
            AfterOutage = afterOutage,
        };
        double laterS = 0;
        foreach (ref readonly Sample sample in samples)
        {
            laterS += (sample.TimeS - samples[0].TimeS) / samples.Length;
            (double sin, double cos) = Math.SinCos(sample.AngleRad);
            node.Cos += cos / samples.Length;
            node.Sin += sin / samples.Length;
            node.ReadingMps2[0] += sample.YMps2 / samples.Length;
            node.ReadingMps2[1] += sample.ZMps2 / samples.Length;
        }

        if (node.Used)
        {
            node.Landed = PeriodSamples.IsTurn(samples[0].AngleRad - lastUsedRad);
            lastUsedRad = samples[^1].AngleRad;
        }

        node.TimeS = samples[0].TimeS + laterS;
        for (int axis = 0; axis < 2 && samples.Length > 2; axis++)
            node.Scatter[axis] = ScatterAboutLine(samples, node, axis);
        window.Add(node, samples);
        group.Clear();
        afterOutage = false;
    }

    private static double ScatterAboutLine(ReadOnlySpan<Sample> samples, in Node node, int axis)
    {
        double timeSquares = 0;
        double products = 0;
        double squares = 0;
        foreach (ref readonly Sample sample in samples)
        {
            double offsetS = sample.TimeS - node.TimeS;
            double offsetMps2 = (axis == 0 ? sample.YMps2 : sample.ZMps2) - node.ReadingMps2[axis];
            timeSquares += offsetS * offsetS;
            products += offsetS * offsetMps2;
            squares += offsetMps2 * offsetMps2;
        }

        return (squares - (products * products / timeSquares)) / samples.Length;
    }

    private bool Joins(in Sample sample, double gapS)
    {
        Sample first = group[0];
        if (group.Count == cadence.SamplesPerNode || sample.Status != first.Status)
            return false;
        if (sample.TimeS - first.TimeS > cadence.NodeS || gapS > cadence.NodeS / 2)
            return false;
        bool turned = Math.Abs(Angles.Wrap(sample.AngleRad - first.AngleRad)) > Cadence.TurnRad;
        return !turned && cadence.SpanOf(sample.TimeS) == cadence.SpanOf(first.TimeS);
    }

    private void Fill(double gapS)
    {
        double holeS = gapS - cadence.StepS;
        int count = (int)Math.Round(holeS / cadence.NodeS);
        for (int i = 0; i < count; i++)
            window.Add(new Node { TimeS = lastS + (cadence.StepS / 2) + ((i + 0.5) * holeS / count) }, []);
    }
}
