using System.Text.Json.Nodes;
using GapFlight.Cli.Output;
using GapFlight.Hal.Linux;
using GapFlight.Host.Latching;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Cli.Doctor;

/// <summary>
/// What doctor finds of a rig: its wiring, each device, and whether the stage may move. Nothing moves.
/// </summary>
internal sealed class Checkup : ISummary
{
    private readonly RigSettings rig;
    private readonly List<Finding> findings = [];

    public Checkup(Profile profile)
    {
        rig = profile.Rig;
        foreach ((string key, string text) in profile.WiringProblems())
            findings.Add(new Finding("wiring", false, profile.Error(key, text).Message.TrimEnd('.')));

        // With a pin used twice, merely talking to one device could drive another.
        if (findings.Count > 0)
            return;
        using var open = new OpenRig(profile, realtime: false, clockStartS: 0);
        findings.AddRange(open.Findings);
        findings.AddRange(profile.Cautions().Select(caution => new Finding("rating", false, caution.TrimEnd('.'))));
        findings.AddRange(StageChecks.Of(profile, open.Devices, new LatchPlaces(rig, null).Read()?.Latches));
    }

    public bool Good => findings.All(finding => finding.Good);

    public IEnumerable<string> Warnings() => [];

    public void Write(TextWriter writer)
    {
        foreach (Finding finding in findings)
        {
            string state = finding.Good ? "ok" : "PROBLEM";
            writer.WriteLine($"{state,-9}{finding.Device,-15}{Flags.Spell(finding.Text)}.");
        }

        string verdict = Good ? "All is well" : $"{findings.Count(finding => !finding.Good)} problem(s)";
        writer.WriteLine($"\n{verdict} on {rig.Describe()}.");
    }

    public JsonObject ToJson() =>
        new()
        {
            ["rig"] = Names.Of(rig.Hal),
            ["simulated_sensor"] = rig.SensorIsSimulated,
            ["good"] = Good,
            ["devices"] = new JsonArray([.. findings.Select(ToJson)]),
        };

    private static JsonObject ToJson(Finding finding) =>
        new()
        {
            ["device"] = finding.Device,
            ["good"] = finding.Good,
            ["text"] = Flags.Spell(finding.Text),
        };
}
