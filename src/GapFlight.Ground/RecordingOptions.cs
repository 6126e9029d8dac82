using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Science;

namespace GapFlight.Ground;

/// <summary>
/// What is known of a recording, beyond what it says itself. A run heeds the first three, and the table's
/// <see cref="TableFormat.From"/> and <see cref="TableFormat.To"/>.
/// </summary>
public sealed record RecordingOptions
{
    /// <summary>A profile's file, or the name of a shipped one. Its keys override those of a run.</summary>
    public string? Profile { get; init; }

    /// <summary>Single keys on top of the profile, such as <c>demodulation.method=gls</c>.</summary>
    public IReadOnlyList<string> Overrides { get; init; } = [];

    /// <summary>How much to drop from the start of each dwell.</summary>
    public double SettleS { get; init; }

    /// <summary>The columns of a table, their units, and which rows to read.</summary>
    public TableFormat Table { get; init; } = new();

    /// <summary>Set for a sensor at rest, so that a column such as "position" is not taken for its angle.</summary>
    public bool AtRest { get; init; }

    /// <summary>Without a valid column, how far the angle may stray in a dwell. Null to go by its noise.</summary>
    public double? AngleToleranceDeg { get; init; }

    /// <summary>Without an angle column, degrees and durations, such as <c>0:25,turn:5,180:25,turn:5</c>.</summary>
    public string? Schedule { get; init; }

    /// <summary>When the schedule starts, on the table's own clock. Null for its first sample.</summary>
    public decimal? ScheduleStartS { get; init; }

    /// <summary>With flips taken from the signal, where the first dwell lies: 0 or 180.</summary>
    public int? FirstAngleDeg { get; init; }

    /// <summary>With flips taken from the signal, where the other dwells lie. Null for half a turn on.</summary>
    public double? SecondAngleDeg { get; init; }

    /// <summary>Whether the angle counts the other way round.</summary>
    public bool Reverse { get; init; }

    /// <summary>Samples this large are saturated. Null for the profile's range, if it states one.</summary>
    public double? RangeMps2 { get; init; }

    /// <summary>Keys that are read already, in place of <see cref="Profile"/> and <see cref="Overrides"/>.</summary>
    internal ProfileEntries? Entries { get; init; }

    /// <summary>Hears each of <see cref="Recording.Assumptions"/> as it is made.</summary>
    internal Action<string>? Inform { get; init; }

    /// <summary>Hears each of <see cref="Recording.Warnings"/> as it arises.</summary>
    internal Action<string>? Warn { get; init; }

    internal bool DescribesTable =>
        Table with { From = null, To = null } != new TableFormat()
        || Reverse
        || Schedule is not null
        || ScheduleStartS is not null
        || (AngleToleranceDeg ?? RangeMps2 ?? SecondAngleDeg ?? FirstAngleDeg) is not null;

    internal ProfileEntries ReadEntries()
    {
        var entries = new ProfileEntries(null);
        if (Profile is not null)
            ShippedProfiles.AddFileOrShipped(entries, Profile);
        foreach (string assignment in Overrides)
            entries.AddAssignment(assignment);
        return entries;
    }

    internal void Check()
    {
        Require(SettleS >= 0, Setting.SettleS, "it cannot be negative");
        Require(AngleToleranceDeg is null or > 0, Setting.AngleToleranceDeg, "a positive number is needed");
        Require(RangeMps2 is null or > 0, Setting.RangeMps2, "a positive number is needed");
        Require(FirstAngleDeg is null or 0 or 180, Setting.FirstAngleDeg, "choose 0 or 180");
        double turnDeg = Math.IEEERemainder(SecondAngleDeg - (FirstAngleDeg ?? 0) ?? 180, 360);
        Require(Math.Abs(turnDeg) > 0, Setting.SecondAngleDeg, "it must differ from the first angle");
    }

    private static void Require(bool holds, string setting, string rule)
    {
        if (!holds)
            throw new InputException($"{setting}: {rule}.");
    }
}
