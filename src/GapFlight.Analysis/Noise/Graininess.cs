using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>How the values of one axis change from sample to sample.</summary>
/// <param name="Quantum">The smallest change, or zero if the values hardly ever change.</param>
/// <param name="UsualChange">The median of the changes that are not zero, or zero likewise.</param>
/// <param name="Repeats">How many times each reading was logged: 1 unless the logger outran the sensor.</param>
internal readonly record struct Graininess(double Quantum, double UsualChange, double Repeats)
{
    // Fewer changes than this may all be glitches.
    private const int FewestChanges = 8;

    // A median of this many changes is as good as that of all.
    private const int MostChanges = 200_000;

    // Where coarse steps make equal values this common, they say nothing about the logger.
    private const double MostChanceRepeats = 0.45;

    // Repeats must exceed what chance explains by this share of the samples.
    private const double LeastRepeatShare = 0.1;

    public static Graininess Of(ReadOnlySpan<double> values)
    {
        List<double> changes = [];
        double beforeLast = double.NaN;
        int returns = 0;
        int seen = 1;
        for (; seen < values.Length && changes.Count < MostChanges; seen++)
        {
            if (values[seen] == values[seen - 1])
                continue;
            changes.Add(Math.Abs(values[seen] - values[seen - 1]));
            if (values[seen] == beforeLast)
                returns++;
            beforeLast = values[seen - 1];
        }

        if (changes.Count < FewestChanges)
            return new Graininess(0, 0, 1);

        // A return to the value before last shows how often two fresh readings agree by chance.
        double chance = (double)returns / changes.Count;
        double repeated = 1 - ((changes.Count + 1.0) / seen);
        bool held = chance < MostChanceRepeats && repeated > LeastRepeatShare + (1.5 * chance);
        return new Graininess(changes.Min(), Vectors.Median([.. changes]), held ? (1 - chance) / (1 - repeated) : 1);
    }
}
