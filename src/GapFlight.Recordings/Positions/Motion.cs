using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Tells a stage that stands in dwells from one that turns steadily, sweeps, or is read once a position.
/// </summary>
internal sealed class Motion
{
    // A record that stands still for this share of its samples has dwells, and one below the second has none.
    private const double PlainlyStillShare = 0.3;
    private const double LeastStillShare = 0.02;

    // In between, a tolerance four times as wide doubles the turning points of a sweep, but hardly lengthens a dwell.
    private const double WiderTolerances = 4;
    private const double MostGrowth = 1.4;

    // Dwells under a noisy angle: it often changes direction, and a far wider tolerance takes in most samples.
    private const double NoisyTolerances = 10;
    private const double LeastNoisyShare = 0.6;
    private const double LeastReversingShare = 0.3;

    // A longer hole than jitter or a lost sample leaves ends a dwell.
    private const double HoleSteps = 4;

    // More than any pointing error, less than any turn.
    private const double TurnRad = 0.3;

    private readonly List<Sample> moving;
    private readonly double cycleS;
    private readonly double stepS;

    /// <param name="valid">The head of the record.</param>
    public Motion(List<Sample> valid, IReadOnlyList<double> flipsS, double cycleS, double stepS, double toleranceRad)
    {
        this.cycleS = cycleS;
        this.stepS = stepS;

        // A wait before the motion starts, or after it ends, says nothing about it.
        moving = flipsS.Count < 2 ? valid : valid.FindAll(sample => IsBetween(sample, flipsS[0], flipsS[^1]));
        PeriodSamples still = Still(moving, toleranceRad);
        double stillShare = (double)still.Count / moving.Count;
        bool dwellsSolve = Turns(flipsS.Count > 2 ? still : Still(valid, toleranceRad));
        if (dwellsSolve && stillShare >= PlainlyStillShare)
            return;

        double noisyRad = NoisyTolerances * toleranceRad;
        if (Reverses() && Share(noisyRad) >= LeastNoisyShare && Turns(Still(valid, noisyRad)))
        {
            BetterToleranceRad = noisyRad;
            return;
        }

        bool flat = Longest(Still(moving, WiderTolerances * toleranceRad)) < MostGrowth * Longest(still);
        HasDwells = dwellsSolve && stillShare >= LeastStillShare && flat;
    }

    public bool HasDwells { get; } = true;

    /// <summary>Set if there are dwells that the angle's noise hides.</summary>
    public double? BetterToleranceRad { get; }

    /// <summary>The samples in dwells, as the demodulator finds them. Without a rule, all of them.</summary>
    public static PeriodSamples InDwells(List<Sample> valid, DwellRule? rule, double cycleS, double stepS)
    {
        var samples = new PeriodSamples();
        foreach (Sample sample in valid)
            samples.Add(sample);
        if (rule is not null)
            new DwellFinder(rule, cycleS, stepS).RemoveMoving(samples);
        return samples;
    }

    private static bool IsBetween(in Sample sample, double fromS, double toS) =>
        sample.TimeS >= fromS && sample.TimeS <= toS;

    private static bool Turns(PeriodSamples samples)
    {
        foreach (double angleRad in samples.AnglesRad)
        {
            if (Math.Abs(Angles.Wrap(angleRad - samples.AnglesRad[0])) > TurnRad)
                return true;
        }

        return false;
    }

    private PeriodSamples Still(List<Sample> samples, double toleranceRad) =>
        InDwells(samples, new DwellRule(toleranceRad), cycleS, stepS);

    private double Share(double toleranceRad) => (double)Still(moving, toleranceRad).Count / moving.Count;

    /// <summary>Counts the samples of the longest dwell.</summary>
    private int Longest(PeriodSamples still)
    {
        List<int> ends = [];
        still.FindStretchEnds(HoleSteps * stepS, ends);
        return ends.Zip(ends.Prepend(0), (end, start) => end - start).Max();
    }

    private bool Reverses()
    {
        int[] directions =
        [
            .. moving
                .Skip(1)
                .Zip(moving, (later, earlier) => Math.Sign(Angles.Wrap(later.AngleRad - earlier.AngleRad)))
                .Where(direction => direction != 0),
        ];
        int reversals = directions.Skip(1).Zip(directions).Count(pair => pair.First != pair.Second);
        return reversals > LeastReversingShare * directions.Length;
    }
}
