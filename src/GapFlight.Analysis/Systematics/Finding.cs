namespace GapFlight.Analysis.Systematics;

internal enum SystematicKind
{
    Creep,
    BiasLine,
    ThermalBias,
    Temperature,
    LandingError,
    Step,
}

/// <summary>An error that no sigma shows, and that is large enough to matter.</summary>
/// <param name="Component">0 for Y, and 1 for Z.</param>
/// <param name="ShiftMps2">What it adds to the long mean. NaN if the record cannot tell.</param>
/// <param name="SigmaMps2">The sigma that noise gives the long mean.</param>
/// <param name="Cause">What was seen, as the subject of a sentence.</param>
internal sealed record Finding(SystematicKind Kind, int Component, double ShiftMps2, double SigmaMps2, string Cause)
{
    /// <summary>The cause without the details that follow its first comma.</summary>
    public string ShortCause => Cause.Split(',')[0];

    /// <summary>The rms of the part that differs from period to period.</summary>
    public double ScatterMps2 { get; init; }

    /// <summary>The time in which creep falls by a factor e, or the cycle of a line.</summary>
    public double TimeScaleS { get; init; } = double.NaN;

    /// <summary>How much longer a new record, with dwells as long as these, must settle after each flip.</summary>
    public double WaitS { get; init; } = double.NaN;

    /// <summary>
    /// How much more to drop from each dwell of this record. NaN if its dwells are too short for a cure.
    /// </summary>
    public double DropS { get; init; } = double.NaN;

    /// <summary>The most that can be dropped from each dwell of this record.</summary>
    public double MostDropS { get; init; } = double.NaN;

    /// <summary>The largest shift that may then be left.</summary>
    public double LeftMps2 { get; init; } = double.NaN;

    /// <summary>Periods that avoid a line if the whole pattern is scaled to them, the nearest first.</summary>
    public IReadOnlyList<double> BetterPeriodsS { get; init; } = [];

    /// <summary>What to change, where that is the same for every kind of record and names no setting.</summary>
    public string? Remedy { get; init; }

    /// <summary>Set for a step.</summary>
    public Change? Change { get; init; }

    public double SizeMps2 => double.Hypot(double.IsNaN(ShiftMps2) ? 0 : ShiftMps2, ScatterMps2);
}
