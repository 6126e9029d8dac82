using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>
/// The unbroken parts of a record at rest, each on an even grid of time.
/// Jitter is ignored, since interpolating every sample would smooth the noise. Only real gaps are bridged.
/// </summary>
internal sealed class EvenParts
{
    // A bridged gap has no noise of its own, so a larger share of them would bend the spectrum.
    private const double MostBridged = 0.05;

    // A step this many times the median has lost a sample. Jitter stays below it.
    private const double GapSteps = 1.75;

    // A gap is a pause, and ends a part, if it is longer than both of these.
    private const int LongestGapSamples = 8;
    private const double LongestGapShare = 0.005;

    private readonly List<double> timesS;
    private readonly double medianStepS;
    private readonly List<List<int>> parts = [];

    public EvenParts(List<double> timesS, Rest[] kinds)
    {
        this.timesS = timesS;
        medianStepS = Vectors.Median([.. timesS.Skip(1).Zip(timesS, (later, earlier) => later - earlier)]);
        Split(kinds);
        TooShort = parts.Where(part => part.Count < Welch.FewestInPart).Sum(part => part.Count);
        parts.RemoveAll(part => part.Count < Welch.FewestInPart);
        Kept = parts.Sum(part => part.Count);
        Missing = parts.Sum(part => part.Skip(1).Zip(part, (later, earlier) => (long)Between(earlier, later)).Sum());
        Bridged = Missing <= MostBridged * Kept;
        StepS = parts.Sum(part => timesS[part[^1]] - timesS[part[0]]) / (Length - parts.Count);
    }

    public int Count => parts.Count;

    /// <summary>The recorded samples in the parts.</summary>
    public int Kept { get; }

    /// <summary>The samples lost within the parts.</summary>
    public long Missing { get; }

    /// <summary>
    /// Whether those were filled in. Otherwise the rest are closed up, and the step is their mean one.
    /// </summary>
    public bool Bridged { get; }

    /// <summary>The quiet samples left out, since their part is too short for a spectrum.</summary>
    public int TooShort { get; }

    public int Pauses { get; private set; }

    /// <summary>The sample after the first pause.</summary>
    public int FirstPause { get; private set; }

    public double StepS { get; }

    public int Length => Kept + (Bridged ? (int)Missing : 0);

    public List<double[]> Of(double[] values) => [.. parts.Select(part => Evenly(values, part))];

    private double Between(int earlier, int later)
    {
        double steps = (timesS[later] - timesS[earlier]) / medianStepS;
        return steps > GapSteps ? Math.Round(steps) - 1 : 0;
    }

    private void Split(Rest[] kinds)
    {
        double longestGap = Math.Max(LongestGapSamples, LongestGapShare * timesS.Count);
        List<int>? part = null;
        for (int i = 0; i < kinds.Length; i++)
        {
            if (kinds[i] is Rest.Disturbed or Rest.AfterJump)
                part = null;
            if (kinds[i] is Rest.Disturbed or Rest.Outlier)
                continue;
            if (part is not null && Between(part[^1], i) > longestGap)
            {
                FirstPause = Pauses == 0 ? i : FirstPause;
                Pauses++;
                part = null;
            }

            if (part is null)
            {
                part = [];
                parts.Add(part);
            }

            part.Add(i);
        }
    }

    private double[] Evenly(double[] values, List<int> part)
    {
        double Mean(int from, int to) => part[Math.Max(0, from)..Math.Min(part.Count, to)].Average(i => values[i]);

        List<double> even = new(part.Count);
        for (int i = 0; i < part.Count; i++)
        {
            int gap = i > 0 && Bridged ? (int)Between(part[i - 1], part[i]) : 0;
            if (gap > 0)
            {
                // A long line between two single samples would turn their noise into slow noise.
                double before = Mean(i - gap, i);
                double after = Mean(i, i + gap);
                even.AddRange(Enumerable.Range(1, gap).Select(k => double.Lerp(before, after, k / (gap + 1.0))));
            }

            even.Add(values[part[i]]);
        }

        return [.. even];
    }
}
