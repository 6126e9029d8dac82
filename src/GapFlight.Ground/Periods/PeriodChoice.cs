using GapFlight.Recordings.Positions;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Ground.Periods;

/// <summary>The fewest cycles of flips in which the fit is well conditioned, and at most the whole record.</summary>
/// <param name="PeriodS">For periods that follow the flips, the longest that they may be.</param>
/// <param name="FlipsInPeriod">Set if the periods follow the flips, and lie on no grid.</param>
internal sealed record PeriodChoice(double PeriodS, int? FlipsInPeriod, string Reason)
{
    /// <summary>With fewer samples than this, a period has too few left over its unknowns to estimate sigma.</summary>
    public const int AmpleSamples = 16;

    /// <summary>With fewer flips, the lack of a rhythm is blamed on their number and not on their timing.</summary>
    public const int FlipsToShowPeriod = 5;

    // Dwells were timed by their owner, so their own cycle stands if it has a sample to spare.
    private const int FewestInDwells = 5;

    private const int PeriodsTried = 16;

    // Flips that are still to come may be this much slower than any seen.
    private const double Headroom = 1.25;

    // A wait far longer than the other dwells would only let the bias wander.
    private const double MostUsualCycles = 4;

    /// <summary>Null if the head is not the whole record, and has too few flips to tell.</summary>
    public static PeriodChoice? For(PositionedSamples positions, SensorAxes axes, double startS)
    {
        double stepS = positions.StepS;
        double lengthS = Math.Max(positions.Head[^1].TimeS + (stepS / 2) - startS, 2 * stepS);
        double? cycleS = positions.Options.Schedule?.CycleS ?? positions.Flips.FindPeriodS(stepS);
        PeriodChoice? whole = positions.SawAll ? new(lengthS, null, "The whole record is taken as one period.") : null;
        if (cycleS is null && positions.Flips.Count < FlipsToShowPeriod)
            return whole;

        List<Sample> first = positions.FirstCycles();
        var trial = new TrialFit(first, axes);
        bool hasDwells = positions.Dwells is not null || first.Exists(sample => sample.Status != SampleStatus.Valid);
        for (int cycles = 1; ; cycles++)
        {
            double[] cutsS = cycleS is { } eachS
                ? [.. Enumerable.Range(0, PeriodsTried).Select(index => startS + (index * cycles * eachS))]
                : [startS, .. FlipPeriods.Cuts(positions.Flips.TimesS, 2 * cycles)];
            int fewest = cycles == 1 && hasDwells ? FewestInDwells : AmpleSamples;
            bool? sound = trial.AreSound([.. cutsS.TakeWhile(cutS => cutS < first[^1].TimeS + stepS)], fewest);
            if (sound is null && whole is not null && first.Count == positions.Head.Count)
                return whole;
            if (sound == false)
                continue;
            bool Pauses(Sample before, Sample after) =>
                FlipPeriods.IsPause(after.TimeS - before.TimeS, cycles * cycleS.Value, stepS);
            return cycleS is null || (cycles > 1 && first.Zip(first.Skip(1), Pauses).Contains(true))
                ? Following(positions, startS, startS + lengthS, cycles)
                : OnGrid(positions, cycleS.Value, cycles, whole);
        }
    }

    private static PeriodChoice OnGrid(PositionedSamples positions, double cycleS, int cycles, PeriodChoice? whole)
    {
        string subject = positions.Options.Schedule is null ? "The flips repeat" : "The schedule repeats";
        if (cycles == 1)
            return new(cycleS, null, $"{subject} every {cycleS} s, which is taken as the period.");
        if (whole is not null)
        {
            // In a short record, an unfinished last period would be much to lose.
            int inRecord = (int)((whole.PeriodS + (positions.StepS / 2)) / cycleS);
            if (inRecord < 2 * cycles)
                return whole;
            cycles = inRecord / (inRecord / cycles);
        }

        double periodS = (double)(cycles * (decimal)cycleS);
        return new(periodS, null, $"{subject} every {cycleS} s. The fit needs more, so the period is {periodS} s.");
    }

    private static PeriodChoice Following(PositionedSamples positions, double startS, double endS, int cycles)
    {
        double[] cutsS = [startS, .. FlipPeriods.Cuts(positions.Flips.TimesS, 2 * cycles), endS];
        double[] lengthsS = [.. cutsS.Skip(1).Zip(cutsS, (later, earlier) => later - earlier)];
        double usualS = cycles * positions.Flips.UsualCycleS!.Value;

        // The last period takes what is left, which for several cycles may be nearly as much again.
        double longestS = cycles == 1 ? lengthsS.Max() : 2 * Math.Max(usualS, Vectors.Median(lengthsS));
        return new(
            Math.Min(longestS * (positions.SawAll ? 1 : Headroom), MostUsualCycles * usualS),
            2 * cycles,
            $"The flips are irregular, so each period runs from the middle of a dwell over the next {2 * cycles} flips."
        );
    }
}
