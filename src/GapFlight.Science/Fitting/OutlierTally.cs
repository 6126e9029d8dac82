namespace GapFlight.Science.Fitting;

/// <summary>Counts a period's outliers. A few are an accident, and earn a note. More cast doubt on it.</summary>
internal struct OutlierTally
{
    private const int MostSpikes = 3;
    private const int MostBursts = 4;
    private const double LargestShare = 0.2;

    private int spikes;
    private int bursts;
    private int burstsAfterTurns;
    private bool ringsDown;
    private double shareInBursts;

    // What follows most turns is ring-down, which the operator has to hear of.
    public readonly PeriodFlags Flags =>
        spikes > MostSpikes || bursts > MostBursts || shareInBursts > LargestShare || ringsDown
            ? PeriodFlags.Glitch
            : PeriodFlags.None;

    public readonly PeriodNotes Notes =>
        (spikes is > 0 and <= MostSpikes ? PeriodNotes.SpikeDropped : PeriodNotes.None)
        | (bursts > 0 ? PeriodNotes.BurstMasked : PeriodNotes.None);

    public void Add(ReadOnlySpan<bool> marks, List<int> stretchEnds)
    {
        foreach (Range range in marks.Split(false))
        {
            (int first, int length) = range.GetOffsetAndLength(marks.Length);
            if (length < OutlierFinder.BurstSamples)
            {
                spikes += length;
                continue;
            }

            bursts++;
            burstsAfterTurns += stretchEnds.Exists(end => end >= first && end < first + length) ? 1 : 0;
            shareInBursts += (double)length / marks.Length;
        }

        ringsDown |= burstsAfterTurns > Math.Max(1, (stretchEnds.Count - 1) / 2);
    }
}
