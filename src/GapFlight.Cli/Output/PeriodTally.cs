using GapFlight.Science;
using GapFlight.Web.Verdicts;

namespace GapFlight.Cli.Output;

/// <summary>Counts flags and notes. Only flags that leave the reader something to do become warnings.</summary>
internal sealed class PeriodTally
{
    private const PeriodFlags Shortfalls =
        PeriodFlags.Partial | PeriodFlags.TooFewSamples | PeriodFlags.NoFlip | PeriodFlags.Weak | PeriodFlags.NoSigma;

    private readonly SortedDictionary<PeriodFlags, long> flags = [];
    private readonly SortedDictionary<PeriodNotes, long> notes = [];

    // Held back until another period shows that this one is not the record's unfinished last.
    private PeriodFlags latest;

    /// <summary>Says whether a period fell short only because its run was stopped.</summary>
    public Func<PeriodResult, bool>? IsExpected { get; set; }

    /// <summary>How many periods a note, or the table's owner, left out.</summary>
    public long Excluded { get; private set; }

    private static ReadOnlySpan<PeriodNotes> CountedNotes =>
        [PeriodNotes.SpikeDropped, PeriodNotes.BurstMasked, PeriodNotes.SigmaRaised, PeriodNotes.TemperatureFlat];

    public void Add(PeriodResult period)
    {
        Count(latest);
        latest = PeriodFlags.None;
        if (period.Flags.HasFlag(PeriodFlags.Excluded))
        {
            Excluded++;
            return;
        }

        Count(period.Flags & ~Shortfalls);
        if ((period.Flags & Shortfalls) != 0 && IsExpected?.Invoke(period) != true)
            latest = period.Flags & Shortfalls;
        foreach (PeriodNotes note in CountedNotes)
        {
            if (period.Notes.HasFlag(note))
                notes[note] = notes.GetValueOrDefault(note) + 1;
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (!latest.HasFlag(PeriodFlags.Partial))
            Count(latest);
        latest = PeriodFlags.None;
        foreach ((PeriodFlags flag, long count) in flags)
        {
            string advice = flag == PeriodFlags.Saturated ? " The range is accelerometer.range_mps2, or --range." : "";
            yield return $"{count} period(s) flagged {Names.Of(flag)}: {FlagWording.Meaning(flag)}.{advice}";
        }
    }

    /// <summary>What was dealt with, as one line. It is no warning, since sigma covers it.</summary>
    public void WriteNotes(TextWriter writer)
    {
        if (notes.Count > 0)
            writer.WriteLine(string.Join(' ', notes.Select(note => Sentence(note.Key, note.Value))));
    }

    private static string Sentence(PeriodNotes note, long count) =>
        note switch
        {
            PeriodNotes.SpikeDropped => $"Spikes were dropped from {count} period(s).",
            PeriodNotes.BurstMasked => $"A few disturbed seconds were masked in {count} period(s).",
            PeriodNotes.SigmaRaised =>
                $"In {count} period(s) the residuals exceed the noise model, and sigma follows them.",
            _ => $"Temperature was flat, or linear in time, in {count} period(s), "
                + "so the fit fell back to the affine model.",
        };

    private void Count(PeriodFlags these)
    {
        foreach (PeriodFlags flag in FlagWording.Each(these))
            flags[flag] = flags.GetValueOrDefault(flag) + 1;
    }
}
