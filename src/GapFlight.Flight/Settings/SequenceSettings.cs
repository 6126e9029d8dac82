using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;
using GapFlight.Science;

namespace GapFlight.Flight.Settings;

internal enum PatternKind
{
    DriftRejecting,
    Square,
    Custom,
    Carousel,
}

internal enum MaskKind
{
    Planned,
    Motion,
}

internal enum Startup
{
    Measure,
    Standby,
    Locked,
}

internal sealed record SequenceSettings
{
    public const double ShortestPeriodS = 1;
    public const double LongestPeriodS = 86_400;

    [Description("The order of the dwells.")]
    [ChangesSamples(true)]
    public PatternKind Pattern { get; init; } = PatternKind.DriftRejecting;

    [Range(ShortestPeriodS, LongestPeriodS), Description("The modulation period.")]
    [ChangesSamples(false)]
    public double PeriodS { get; init; } = 600;

    [
        Range(0.0, LongestPeriodS),
        Description("Time for all the flips of a period together. A custom pattern masks what its dwells leave.")
    ]
    [ChangesSamples(false)]
    public double MaskingS { get; init; } = 200;

    [Description(
        "What to mask: each flip's whole planned time, or only the real motion, ring-down and filter span. "
            + "Both mask a late flip."
    )]
    [ChangesSamples(false)]
    public MaskKind Mask { get; init; } = MaskKind.Planned;

    [Range(4, 20), Description("How many positions a carousel visits. The cables must allow nearly a whole turn.")]
    [ChangesSamples(true)]
    public int Positions { get; init; } = 12;

    [Range(-360.0, 360.0), Description("The lowest of those positions, at which each period begins.")]
    [ChangesSamples(true)]
    public double FirstPositionDeg { get; init; }

    [Description("The angles of a custom pattern.")]
    [ChangesSamples(true)]
    public double[] DwellAnglesDeg { get; init; } = [];

    [Description("The durations of a custom pattern.")]
    [ChangesSamples(true)]
    public double[] DwellDurationsS { get; init; } = [];

    [Description("How far to go without a command: measure, unlock and wait in standby, or leave the lock as it is.")]
    [ChangesSamples(false)]
    public Startup Startup { get; init; } = Startup.Measure;

    /// <summary>The pattern's turns, whether or not its times fit. Not for a custom pattern.</summary>
    public double[] TurnsRad() => (this with { MaskingS = 0 }).BuildPattern().TurnsRad;

    public Pattern BuildPattern() =>
        Pattern switch
        {
            PatternKind.DriftRejecting => Science.Pattern.DriftRejecting(PeriodS, MaskingS),
            PatternKind.Square => Science.Pattern.SquareWave(PeriodS, MaskingS),
            PatternKind.Carousel => Science.Pattern.Carousel(
                PeriodS,
                MaskingS,
                Positions,
                double.DegreesToRadians(FirstPositionDeg)
            ),
            _ => Science.Pattern.FromDwells(
                PeriodS,
                [.. DwellAnglesDeg.Select(double.DegreesToRadians)],
                DwellDurationsS
            ),
        };
}
