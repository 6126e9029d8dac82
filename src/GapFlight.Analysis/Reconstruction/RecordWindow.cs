using System.Runtime.InteropServices;
using GapFlight.Science;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// The part of the record that is in memory. Each window is solved by itself, and gives values only away from its ends,
/// where it overlaps its neighbours.
/// </summary>
internal sealed class RecordWindow
{
    /// <summary>At 1 Hz this is a day and a half, and each margin five hours.</summary>
    public const int MostNodes = 1 << 17;

    /// <summary>So that even the fastest record has some thousand nodes in a window.</summary>
    public const int MostPerNode = 512;

    private const int MostSamples = 1 << 21;
    private const int MarginsPerWindow = 7;

    private readonly Cadence cadence;
    private readonly Node[] nodes = new Node[MostNodes];
    private readonly List<double> sampleTimesS = [];
    private readonly StretchSolver solver;
    private readonly SeriesOutput output;
    private int count;
    private int done;

    public RecordWindow(
        ReconstructionSettings settings,
        Cadence cadence,
        ReconstructionTotals totals,
        Action<SeriesPoint> pointMade
    )
    {
        this.cadence = cadence;
        double marginS = Math.Min(MostNodes * cadence.NodeS, MostSamples * cadence.StepS) / MarginsPerWindow;
        solver = new StretchSolver(settings, cadence, marginS, totals);
        output = new SeriesOutput(cadence, totals, pointMade);
    }

    public void Add(in Node node, ReadOnlySpan<Sample> samples)
    {
        if (count == MostNodes || sampleTimesS.Count + samples.Length > MostSamples)
            Advance();
        nodes[count++] = node;
        foreach (ref readonly Sample sample in samples)
            sampleTimesS.Add(sample.TimeS);
    }

    public void Complete()
    {
        Give(count);
        output.Complete();
    }

    private void Advance()
    {
        int margin = count / MarginsPerWindow;
        int end = count - margin;

        // The parts of a span that is cut count as independent, which is true enough only of a long one.
        int spanStart = end;
        while (spanStart > 0 && cadence.SpanOf(nodes[spanStart - 1].TimeS) == cadence.SpanOf(nodes[end].TimeS))
            spanStart--;
        if (end - spanStart < margin)
            end = spanStart;
        Give(Math.Max(end, done));

        int dropped = end - margin;
        sampleTimesS.RemoveRange(0, SamplesIn(0, dropped));
        nodes.AsSpan(dropped..count).CopyTo(nodes);
        count -= dropped;
        done -= dropped;
    }

    private void Give(int end)
    {
        ReadOnlySpan<double> timesS = CollectionsMarshal.AsSpan(sampleTimesS)[SamplesIn(0, done)..];
        foreach (Range stretch in Coverage.Stretches(nodes.AsSpan(0, count), cadence))
        {
            int first = stretch.Start.Value;
            int from = Math.Max(first, done);
            int to = Math.Min(stretch.End.Value, end);
            if (from >= to)
                continue;
            output.AddEmpty(nodes.AsSpan(done..from), ref timesS);
            Solution solution = solver.Solve(new ArraySegment<Node>(nodes)[stretch], from - first, to - first);
            output.Add(solution, ref timesS);
            done = to;
        }

        output.AddEmpty(nodes.AsSpan(done..Math.Max(done, end)), ref timesS);
        done = Math.Max(done, end);
    }

    private int SamplesIn(int from, int to)
    {
        int samples = 0;
        for (int k = from; k < to; k++)
            samples += nodes[k].Samples;
        return samples;
    }
}
