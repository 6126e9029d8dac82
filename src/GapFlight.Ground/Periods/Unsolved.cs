using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>Says why a table gave no usable period, and what to try.</summary>
internal sealed class Unsolved(SampleTable table, PositionedSamples positions)
{
    /// <summary>With fewer samples than this, a period has too few left over its unknowns to estimate sigma.</summary>
    public const int AmpleSamples = 16;

    private const PeriodFlags Shortfalls =
        PeriodFlags.TooFewSamples | PeriodFlags.NoFlip | PeriodFlags.Partial | PeriodFlags.NoSigma | PeriodFlags.Weak;

    private PeriodFlags seen;
    private bool anyWhole;
    private bool allPartial = true;
    private int mostSamples;

    public void Add(PeriodResult period)
    {
        seen |= period.Flags;
        anyWhole |= (period.Flags & Shortfalls) == 0;
        allPartial &= period.Flags.HasFlag(PeriodFlags.Partial);
        mostSamples = Math.Max(mostSamples, period.SamplesUsed);
    }

    /// <summary>Null if some period had all that it needs.</summary>
    public string? Explain(double periodS, double settleS) =>
        anyWhole ? null : $"{table.Name}: no period could be solved in full. {Why(periodS, settleS)}";

    private string Why(double periodS, double settleS)
    {
        const string LeaveOut = $"Leave out {Setting.PeriodS}, and the periods follow the flips.";
        if (seen.HasFlag(PeriodFlags.Saturated))
            return $"Samples at the sensor's range were left out. Check {Setting.RangeMps2} and {Setting.Unit}.";
        if (periodS / positions.StepS < AmpleSamples)
            return $"A period of {periodS} s holds only {periodS / positions.StepS:0.#} samples. {LeaveOut}";
        if (positions.Motion?.BetterToleranceRad is { } toleranceRad)
        {
            return "The angle strays too far within a dwell. "
                + $"Give {Setting.AngleToleranceDeg} {double.RadiansToDegrees(toleranceRad):0.###}.";
        }

        if (allPartial)
            return $"The record covers no period of {periodS} s without a long hole. {LeaveOut}";
        if (periodS < positions.Flips.UsualCycleS * 0.75)
            return $"A period of {periodS} s is shorter than the flips' cycle. {LeaveOut}";
        if (seen == PeriodFlags.Weak && positions.Flips.Count == 1)
        {
            return "One flip barely tells a signal from a drifting bias. Record a flip back, or choose the two dwells "
                + $"with {Setting.From} and {Setting.To}. If the bias is steady, give {Setting.Model} constant.";
        }

        string kept =
            mostSamples < AmpleSamples
                ? $"At most {mostSamples} samples of a period were kept"
                : "The samples kept in a period barely differ in angle";
        if (settleS > 0)
            return $"{kept}, after {Setting.SettleS} dropped {settleS} s of each dwell. Give a shorter one.";
        return table.HasValid
            ? $"{kept}, where the valid column is 1. To go by the angle, give {Setting.Valid} none."
            : $"{kept}. Check {Setting.Angle} and {Setting.AngleUnit}, or give a longer {Setting.PeriodS}.";
    }
}
