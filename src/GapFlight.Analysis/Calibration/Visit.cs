using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Calibration;

/// <summary>
/// Consecutive samples at about one angle: a dwell, or a short arc of a sweep. It is one point of the fit.
/// </summary>
internal sealed class Visit(List<Sample> samples)
{
    // Over so short an arc, a mean keeps nearly all of the second harmonic.
    private const double WidestRad = 0.15;

    // The fit has about as many unknowns an axis as this. Fewer dwells are cut up, so that they show noise and drift.
    private const int FewestWhole = 10;
    private const int PartsOfFew = 6;

    public List<Sample> Samples => samples;

    public double TimeS { get; } = samples.Average(sample => sample.TimeS);

    public double AngleRad { get; } =
        samples[0].AngleRad + samples.Average(sample => Angles.Wrap(sample.AngleRad - samples[0].AngleRad));

    public static List<Visit> Of(IEnumerable<Sample> samples)
    {
        List<List<Sample>> groups = [];
        foreach (Sample sample in samples)
        {
            if (groups.Count == 0 || Math.Abs(Angles.Wrap(sample.AngleRad - groups[^1][0].AngleRad)) > WidestRad)
                groups.Add([]);
            groups[^1].Add(sample);
        }

        int parts = groups.Count < FewestWhole ? PartsOfFew : 1;
        return
        [
            .. groups
                .SelectMany(group => group.Chunk((group.Count + parts - 1) / parts))
                .Select(part => new Visit([.. part])),
        ];
    }

    /// <summary>How many different angles there are, and the shortest arc that holds them all.</summary>
    public static (int Angles, double SpanRad) Coverage(IEnumerable<Visit> visits)
    {
        double[] sortedRad = [.. visits.Select(visit => Angles.Wrap(visit.AngleRad)).Order()];
        if (sortedRad.Length == 0)
            return (0, 0);
        double[] gapsRad =
        [
            .. sortedRad.Skip(1).Append(sortedRad[0] + Math.Tau).Zip(sortedRad, (to, from) => to - from),
        ];

        // Counting from the widest gap keeps the visits on either side of the wrap together.
        int widest = Array.IndexOf(gapsRad, gapsRad.Max());
        int count = 0;
        double sinceRad = 0;
        for (int i = 0; i < gapsRad.Length; i++)
        {
            sinceRad += gapsRad[(widest + i) % gapsRad.Length];
            if (sinceRad <= WidestRad && i > 0)
                continue;
            count++;
            sinceRad = 0;
        }

        return (count, Math.Tau - gapsRad[widest]);
    }
}
