using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>Where the periods of a record lie, and what its kind of record can say about them.</summary>
internal abstract class PeriodPlan
{
    public abstract PeriodGrid FirstGrid { get; }

    /// <summary>Whether the periods follow the flips. The grid's period is then only the longest allowed.</summary>
    public bool IsIrregular { get; protected set; }

    /// <summary>Whether the positions seem wrong, which would pass for creep or a line in the bias.</summary>
    public virtual bool DoubtsPositions => false;

    /// <summary>Null unless the profile that was given states a period.</summary>
    public static double? StatedPeriodS(Recording recording) =>
        recording.Entries["sequence.period_s"] is null ? null : recording.Settings.Sequence.PeriodS;

    public abstract DemodulatorSettings SettingsFor(PeriodGrid grid);

    /// <summary>The samples that the periods cover, not yet settled.</summary>
    public abstract IEnumerable<Memory<Sample>> Batches();

    public abstract void Feed(DemodulatorDriver driver, ReadOnlySpan<Sample> batch);

    public virtual void Complete(DemodulatorDriver driver) => driver.Complete();

    /// <summary>Whether a period belongs to the part of the record that was asked for.</summary>
    public virtual bool Wants(PeriodResult period) => true;

    public virtual void Note(PeriodResult period) { }

    /// <summary>Warns of what looks wrong, or refuses, once every period is known.</summary>
    public virtual void Review() { }

    /// <summary>Adds the place to the demodulator's reason.</summary>
    public abstract InputException Refusal(string reason);
}
