using GapFlight.Science;
using GapFlight.Web.Verdicts;

namespace GapFlight.Cli.Output;

/// <summary>Counts flags and notes, for the warnings that end a summary.</summary>
internal sealed class PeriodTally
{
    private readonly SortedDictionary<PeriodFlags, long> flags = [];
    private readonly SortedDictionary<PeriodNotes, long> notes = [];

    private static ReadOnlySpan<PeriodNotes> CountedNotes =>
        [PeriodNotes.SpikeDropped, PeriodNotes.TemperatureFlat, PeriodNotes.SigmaRaised, PeriodNotes.BurstMasked];

    public void Add(PeriodResult period)
    {
        foreach (PeriodFlags flag in FlagWording.Each(period.Flags))
            flags[flag] = flags.GetValueOrDefault(flag) + 1;
        foreach (PeriodNotes note in CountedNotes)
        {
            if (period.Notes.HasFlag(note))
                notes[note] = notes.GetValueOrDefault(note) + 1;
        }
    }

    public IEnumerable<string> Warnings()
    {
        foreach ((PeriodFlags flag, long count) in flags)
        {
            string advice = flag == PeriodFlags.Saturated ? " The range is accelerometer.range_mps2, or --range." : "";
            yield return $"{count} period(s) flagged {Names.Of(flag)}: {FlagWording.Meaning(flag)}.{advice}";
        }

        if (notes.TryGetValue(PeriodNotes.SpikeDropped, out long spiked))
            yield return $"Spikes were dropped from {spiked} period(s).";
        if (notes.TryGetValue(PeriodNotes.BurstMasked, out long shaken))
            yield return $"A few disturbed seconds were masked in {shaken} period(s).";
        if (notes.TryGetValue(PeriodNotes.SigmaRaised, out long raised))
            yield return $"In {raised} period(s) the residuals exceed the noise model, and sigma follows them.";
        if (notes.TryGetValue(PeriodNotes.TemperatureFlat, out long flat))
        {
            yield return $"Temperature was flat, or linear in time, in {flat} period(s), "
                + "so the fit fell back to the affine model.";
        }
    }
}
