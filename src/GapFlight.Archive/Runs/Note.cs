using GapFlight.Science;

namespace GapFlight.Archive.Runs;

/// <summary>Somebody's remark on a span of a run, or on a moment of it.</summary>
/// <param name="FromS">In run time, which no later setting of the wall clock changes.</param>
/// <param name="Excludes">Whether the periods that it touches leave every result.</param>
internal sealed record Note(double FromS, double ToS, bool Excludes, string Text)
{
    // A span that ends where a period begins does not touch it, whatever the rounding of a date.
    private const double RoundingS = 1e-3;

    /// <summary>From 1. A number is never used again.</summary>
    public int Number { get; init; }

    public string WrittenUtc { get; init; } = "";

    /// <summary>Null while the note stands.</summary>
    public string? WithdrawnUtc { get; init; }

    public string Kind => WithdrawnUtc is not null ? "withdrawn" : Excludes ? "exclusion" : "remark";

    public bool Meets(double fromS, double toS) => ToS >= fromS && FromS <= toS;

    public bool Touches(double startS, double endS) =>
        ToS - FromS > 2 * RoundingS
            ? startS < ToS - RoundingS && endS > FromS + RoundingS
            : startS <= FromS && FromS < endS;
}

/// <summary>The notes that leave something out.</summary>
internal sealed class Exclusions(IEnumerable<Note> notes)
{
    private readonly Note[] standing = [.. notes.Where(note => note.Excludes && note.WithdrawnUtc is null)];

    public bool Any => standing.Length > 0;

    public PeriodResult Apply(PeriodResult period) =>
        Touch(period.StartS, period.EndS) ? period with { Flags = period.Flags | PeriodFlags.Excluded } : period;

    /// <summary>Masks a sample, for a use that has no periods.</summary>
    public Sample Apply(in Sample sample, double stepS) =>
        Touch(sample.TimeS - (stepS / 2), sample.TimeS + (stepS / 2))
            ? sample with { Status = SampleStatus.Masked }
            : sample;

    public bool Touch(double startS, double endS)
    {
        foreach (Note note in standing)
        {
            if (note.Touches(startS, endS))
                return true;
        }

        return false;
    }
}
