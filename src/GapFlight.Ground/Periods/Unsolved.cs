using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>Says why a table gave no usable period, and what to try.</summary>
internal sealed class Unsolved(SampleTable table, PositionedSamples positions)
{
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
    /// <param name="betterPeriod">Gives the advice on a period that the user chose, or null.</param>
    public string? Explain(double periodS, double settleS, Func<string?> betterPeriod) =>
        anyWhole ? null : $"no period could be solved in full. {Why(periodS, settleS, betterPeriod())}";

    private string Why(double periodS, double settleS, string? betterPeriod)
    {
        if (seen.HasFlag(PeriodFlags.Saturated))
            return $"Samples at the sensor's range were left out. Check {Setting.RangeMps2} and {Setting.Unit}.";
        string cause = "The samples kept in a period barely differ in angle";
        if (allPartial)
            cause = $"The record covers no period of {periodS:G6} s without a long hole";
        else if (mostSamples < PeriodChoice.AmpleSamples)
            cause = $"At most {mostSamples} samples of a period were kept";

        if (settleS > 0 && !allPartial)
            return $"{cause}, after {Setting.SettleS} dropped {settleS} s of each dwell. Give a shorter one.";
        if (betterPeriod is not null)
            return $"{cause}. {betterPeriod}";
        if (seen == PeriodFlags.Weak && positions.Flips.Count == 1)
        {
            return "One flip barely tells a signal from a drifting bias. Record a flip back, or choose the two dwells "
                + $"with {Setting.From} and {Setting.To}. If the bias is steady, give {Setting.Model} constant.";
        }

        if (allPartial)
            return $"{cause}. Choose an unbroken part with {Setting.From} and {Setting.To}.";
        return table.HasValid
            ? $"{cause}, where the valid column is 1. To go by the angle, give {Setting.Valid} none."
            : $"{cause}. Record more, or check {Setting.Angle} and {Setting.AngleUnit}.";
    }
}
