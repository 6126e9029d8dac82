using System.Text.Json.Nodes;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Faults;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;
using GapFlight.Web.Plots;
using GapFlight.Web.Verdicts;

namespace GapFlight.Web.Live;

/// <summary>What the page shows beyond /api/state. Times stay numbers, since only the browser knows its zone.</summary>
internal static class Panel
{
    public static JsonObject Of(Standing standing, RunningMean mean, ChartView view) =>
        new()
        {
            ["clock"] = view.Time.ToJson(),
            ["measuring"] = standing.IsMeasuring,
            ["ending"] = standing.Ending,
            ["nextResultS"] = Figures.Json(standing.NextResult.DueS),
            ["periodIsSpoilt"] = standing.NextResult.SkipsAPeriod,
            ["advice"] = AdviceJson(standing),
            ["faultySinceS"] = Figures.Json(standing.FaultySinceS),
            ["safe"] = SafeJson(standing),
            ["refusals"] = RefusalsJson(standing.Gate),
            ["parameters"] = new JsonArray([.. Parameters.All.Select(each => ParameterJson(each, standing))]),
            ["lastFlags"] = FlagWording.Meanings(standing.LastPeriod?.Flags ?? PeriodFlags.None),
            ["latestEndS"] = standing.LastGoodPeriod?.EndS,
            ["y"] = AxisJson(standing.LastGoodPeriod?.Y, mean.Mean(0), view.Unit),
            ["z"] = AxisJson(standing.LastGoodPeriod?.Z, mean.Mean(1), view.Unit),
        };

    private static JsonObject? AxisJson(AxisResult? latest, Estimate mean, AccelerationUnit unit)
    {
        if (latest is not { } axis)
            return null;
        return new JsonObject
        {
            ["latest"] = unit.Text(new Estimate(axis.MeanMps2, axis.SigmaMps2)),
            ["mean"] = unit.Text(mean),
        };
    }

    private static JsonObject ParameterJson(Parameter parameter, Standing standing) =>
        new()
        {
            ["name"] = Names.Of(parameter.Id),
            ["value"] = parameter.Get(standing.InForce),
            ["next"] = parameter.Get(standing.Staged),
            ["saved"] = parameter.Get(standing.Saved),
        };

    /// <summary>For each monitor that is tripped, and first for the cause of safe mode.</summary>
    private static JsonArray AdviceJson(Standing standing) =>
        new([
            .. FaultTable
                .RulesIn(standing.Now?.Faults ?? 0)
                .OrderBy(rule => rule.Id != standing.Now?.Safe.Fault)
                .Select(rule => JsonValue.Create(rule.Advice)),
        ]);

    private static JsonObject RefusalsJson(CommandGate? gate)
    {
        var json = new JsonObject();
        foreach (CommandDefinition command in CommandCatalog.All)
        {
            if (gate?.RefusalOf(command.Id) is { } reason and not Reason.None)
                json[command.Name] = reason.Text();
        }

        return json;
    }

    private static JsonObject? SafeJson(Standing standing)
    {
        if (standing.Now?.Safe is not { Exit: not SafeExit.None } safe)
            return null;
        FaultRule? rule = safe.Fault is { } id ? FaultTable.Rule(id) : null;
        return new JsonObject
        {
            ["condition"] = rule?.Condition,
            ["sinceS"] = Figures.Json(double.MinNumber(standing.SafeSinceS, safe.SinceS)),
            ["mostRecoveries"] = standing.InForce.Health.MaxRecoveries,
        };
    }
}
