using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>How many of a record's rows are in the mean, and what became of the others.</summary>
internal sealed class RowAccount
{
    public long Rows { get; private set; }

    /// <summary>Called invalid by the record itself or by a schedule, missing, saturated, or settling.</summary>
    public long Masked { get; private set; }

    public long Used { get; private set; }

    public long InFlaggedPeriods { get; private set; }

    /// <summary>Taken in motion, dropped as spikes, or outside every period.</summary>
    public long Dropped => Rows - Masked - Used - InFlaggedPeriods;

    public void Add(ReadOnlySpan<Sample> batch)
    {
        int masked = 0;
        foreach (ref readonly Sample sample in batch)
            masked += sample.Status == SampleStatus.Valid ? 0 : 1;
        Masked += masked;
        Rows += batch.Length;
    }

    public void Add(PeriodResult period)
    {
        if (period.Flags == PeriodFlags.None)
            Used += period.SamplesUsed;
        else
            InFlaggedPeriods += period.SamplesUsed;
    }
}
