using System.Text.Json.Nodes;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Records;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;

namespace GapFlight.Web.Live;

/// <summary>The state as the console's API gives it.</summary>
internal static class StateJson
{
    public static JsonObject Of(
        string name,
        string rig,
        string version,
        string session,
        Standing standing,
        RunningMean mean,
        long events
    ) =>
        new()
        {
            ["name"] = name,
            ["rig"] = rig,
            ["version"] = version,
            ["session"] = session,
            ["housekeeping"] = standing.Now is { } now ? Json(Telemetry.Housekeeping, now) : null,
            ["safe_mode"] = SafeModeJson(standing),
            ["faults"] = FaultsJson(standing.Now ?? default),
            ["host"] = standing.Now is { Host: var host } ? Json(Telemetry.Host, host) : null,
            ["wear"] = standing.Now is { } used ? Json(Telemetry.Wear, used) : null,
            ["masked"] = Texts(FaultTable.RulesIn(standing.Now?.Masked ?? 0).Select(rule => Names.Of(rule.Id))),
            ["periods_used"] = mean.Used,
            ["periods_flagged"] = mean.LeftOut,
            ["events"] = events,
            ["y"] = AxisJson(mean, 0),
            ["z"] = AxisJson(mean, 1),
        };

    private static JsonObject AxisJson(RunningMean mean, int axis) =>
        new()
        {
            ["mean"] = Figures.Json(mean.Mean(axis).Value),
            ["sigma"] = Figures.Json(mean.Mean(axis).Sigma),
            ["bias"] = Figures.Json(mean.BiasMps2(axis)),
            ["text"] = mean.Used == 0 ? null : Figures.Of(mean.Mean(axis)),
        };

    private static JsonObject? SafeModeJson(Standing standing)
    {
        if (standing.Now?.Safe is not { Exit: not SafeExit.None } safe)
            return null;
        JsonObject json = Json(Telemetry.SafeMode, safe);
        json["text"] = $"In safe mode, because {safe.Text}.";
        return json;
    }

    private static JsonObject Json<T>(IEnumerable<Field<T>> fields, T source)
    {
        var json = new JsonObject();
        foreach (Field<T> field in fields)
        {
            double value = field.Read(source);
            json[field.Name] = field.Labels is null ? Figures.Json(value) : field.Labels[(int)value];
        }

        return json;
    }

    private static JsonArray FaultsJson(Housekeeping now)
    {
        IEnumerable<string> faults =
        [
            .. FaultTable.Rules.Where((_, bit) => (now.Faults & (1u << bit)) != 0).Select(rule => rule.Condition),
            .. Enum.GetValues<WorkerId>()
                .Where(now.Host.IsDown)
                .Select(id => $"The {Names.Of(id)} worker is silent or failing: see the events"),
        ];
        return Texts(faults);
    }

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(t => JsonValue.Create(t))]);
}
