using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Commands;

/// <summary>Packets carry these numbers.</summary>
internal enum ParameterId
{
    PeriodS = 1,
    MaskingS = 2,
    SettleS = 3,
    ToleranceRad = 4,
}

/// <summary>A profile key that a command may change in flight.</summary>
internal sealed record Parameter(
    ParameterId Id,
    string Key,
    double Min,
    double Max,
    Func<FlightSettings, double> Get,
    Func<FlightSettings, double, FlightSettings> With
)
{
    public bool Allows(double value) => value >= Min && value <= Max;
}

internal static class Parameters
{
    public static IReadOnlyList<Parameter> All { get; } =
    [
        new(
            ParameterId.PeriodS,
            "sequence.period_s",
            SequenceSettings.ShortestPeriodS,
            SequenceSettings.LongestPeriodS,
            s => s.Sequence.PeriodS,
            (s, value) => s with { Sequence = s.Sequence with { PeriodS = value } }
        ),
        new(
            ParameterId.MaskingS,
            "sequence.masking_s",
            0,
            SequenceSettings.LongestPeriodS,
            s => s.Sequence.MaskingS,
            (s, value) => s with { Sequence = s.Sequence with { MaskingS = value } }
        ),
        new(
            ParameterId.SettleS,
            "stage.settle_s",
            0,
            StageSettings.LongestSettleS,
            s => s.Stage.SettleS,
            (s, value) => s with { Stage = s.Stage with { SettleS = value } }
        ),
        new(
            ParameterId.ToleranceRad,
            "stage.tolerance_rad",
            StageSettings.TightestToleranceRad,
            StageSettings.LoosestToleranceRad,
            s => s.Stage.ToleranceRad,
            (s, value) => s with { Stage = s.Stage with { ToleranceRad = value } }
        ),
    ];

    public static Parameter? Find(ParameterId id) => All.FirstOrDefault(parameter => parameter.Id == id);

    public static bool Differ(FlightSettings one, FlightSettings other) =>
        All.Any(parameter => parameter.Get(one) != parameter.Get(other));

    /// <summary>Changes <paramref name="settings"/> only if the result can be flown.</summary>
    public static Reason TrySet(ref FlightSettings settings, ParameterId id, double value)
    {
        if (Find(id) is not { } parameter)
            return Reason.UnknownParameter;
        if (!parameter.Allows(value))
            return Reason.OutOfRange;
        FlightSettings changed = parameter.With(settings, value);
        if (FlightPlan.Check(changed) is not null)
            return Reason.CannotFly;
        settings = changed;
        return Reason.None;
    }
}
