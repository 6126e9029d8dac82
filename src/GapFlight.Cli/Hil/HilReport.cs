using System.Text.Json.Nodes;
using System.Xml.Linq;
using GapFlight.Cli.Output;
using GapFlight.Hil.Acceptance;
using GapFlight.Host;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Hil;

/// <summary>
/// The results of the acceptance procedures. Every form names the kind of rig, so that an emulated pass cannot be taken
/// for a real one.
/// </summary>
internal sealed class HilReport(RigSettings rig, IReadOnlyList<ProcedureResult> results) : ISummary
{
    public bool Interrupted { get; init; }

    public string Totals =>
        string.Join(
            ", ",
            Enum.GetValues<Verdict>().Select(verdict => $"{Count(verdict)} {Names.Of(verdict).Replace('_', ' ')}")
        ) + $" on {rig.Describe()}";

    public bool Passed => Count(Verdict.Failed) + Count(Verdict.RigError) == 0 && !Interrupted;

    public IEnumerable<Suggestion> Suggestions =>
        results.SelectMany(result => result.Suggestions).Where(suggestion => double.IsFinite(suggestion.Value));

    public IEnumerable<string> Warnings() => [];

    public void Write(TextWriter writer)
    {
        writer.WriteLine($"\n{Totals}.");
        if (Suggestions.Any())
            writer.WriteLine("\nThe measurements suggest:");
        foreach (Suggestion suggestion in Suggestions)
            writer.WriteLine($"  {suggestion.Key} = {suggestion.Value:G3}");
    }

    public JsonObject ToJson() =>
        new()
        {
            ["rig"] = Names.Of(rig.Hal),
            ["rig_name"] = rig.Name,
            ["real_hardware"] = rig.IsAllHardware,
            ["simulated_sensor"] = rig.SensorIsSimulated,
            ["software_version"] = Software.Version,
            ["totals"] = new JsonObject(
                Enum.GetValues<Verdict>()
                    .Select(verdict => KeyValuePair.Create(Names.Of(verdict), (JsonNode?)Count(verdict)))
            ),
            ["procedures"] = new JsonArray([
                .. results.Select(result => new JsonObject
                {
                    ["name"] = result.Name,
                    ["verdict"] = Names.Of(result.Verdict),
                    ["remark"] = result.Remark,
                    ["duration_s"] = result.DurationS,
                    ["measurements"] = new JsonArray([.. result.Measurements.Select(ToJson)]),
                }),
            ]),
            ["suggestions"] = new JsonObject(
                Suggestions.Select(suggestion => KeyValuePair.Create(suggestion.Key, Figures.Json(suggestion.Value)))
            ),
        };

    public XElement ToJunit()
    {
        string suite = $"gapflight.hil.{Names.Of(rig.Hal)}";
        return new XElement(
            "testsuites",
            new XElement(
                "testsuite",
                new XAttribute("name", suite),
                new XAttribute("tests", results.Count),
                new XAttribute("failures", Count(Verdict.Failed)),
                new XAttribute("errors", Count(Verdict.RigError)),
                new XAttribute("skipped", Count(Verdict.Skipped)),
                new XElement("properties", Property("rig", Names.Of(rig.Hal)), Property("rig_name", rig.Name)),
                results.Select(result => ToJunit(result, suite))
            )
        );
    }

    private static JsonObject ToJson(Measurement measurement) =>
        new()
        {
            ["name"] = measurement.Name,
            ["value"] = Figures.Json(measurement.Value),
            ["unit"] = measurement.Unit,
            ["min"] = Figures.Json(measurement.Min),
            ["max"] = Figures.Json(measurement.Max),
            ["passed"] = measurement.Passed,
        };

    private static XElement ToJunit(ProcedureResult result, string suite)
    {
        string? kind = result.Verdict switch
        {
            Verdict.Failed => "failure",
            Verdict.Skipped => "skipped",
            Verdict.RigError => "error",
            _ => null,
        };
        IEnumerable<string> misses = result
            .Measurements.Where(measurement => !measurement.Passed)
            .Select(measurement => $"{measurement}.");
        string message = string.Join(' ', misses.Append(result.Remark)).Trim();
        return new XElement(
            "testcase",
            new XAttribute("classname", suite),
            new XAttribute("name", result.Name),
            new XAttribute("time", Math.Round(result.DurationS, 3)),
            kind is null ? null : new XElement(kind, new XAttribute("message", Printable(message))),
            new XElement("system-out", string.Join('\n', result.Measurements))
        );
    }

    private static XElement Property(string name, string value) =>
        new("property", new XAttribute("name", name), new XAttribute("value", Printable(value)));

    // XML cannot hold control characters, even escaped.
    private static string Printable(string text) => string.Concat(text.Where(letter => !char.IsControl(letter)));

    private int Count(Verdict verdict) => results.Count(result => result.Verdict == verdict);
}
