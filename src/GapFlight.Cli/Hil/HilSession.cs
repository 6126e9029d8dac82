using GapFlight.Archive;
using GapFlight.Flight.Latching;
using GapFlight.Hal.Linux;
using GapFlight.Hil.Acceptance;
using GapFlight.Host.Latching;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Cli.Hil;

/// <summary>Runs the acceptance procedures on a profile's rig, and writes their reports.</summary>
internal static class HilSession
{
    /// <param name="recover">Whether a person has looked at a rig that was left in safe mode.</param>
    /// <param name="progress">Gets each procedure's result as it ends.</param>
    public static HilReport Run(Profile profile, string folder, bool recover, TextWriter progress)
    {
        profile.RequireSoundWiring();
        if (!profile.Flight.Stage.CanReach(Math.PI))
        {
            throw profile.Error(
                "stage.cable_max_rad",
                "The procedures flip to 180 degrees, which the cables must allow."
            );
        }

        folder = Directory.CreateDirectory(folder).FullName;

        using var stop = new StopSignals();
        List<ProcedureResult> results = [];
        using (var rig = new OpenRig(profile, realtime: false, clockStartS: 0))
        {
            Latches? latches = new LatchPlaces(profile.Rig, null).Read()?.Latches;
            if (recover)
                latches = latches?.Recovered();
            IEnumerable<Finding> ofStage = StageChecks.Of(profile, rig.Devices, latches);
            Finding[] findings = [.. rig.Findings, .. ofStage.Where(finding => !finding.Good)];
            var procedures = HilSuite.Run(rig.Devices, findings, profile.Flight, profile.Hil, stop.Token);
            foreach (ProcedureResult result in procedures)
            {
                result.Remark = Flags.Spell(result.Remark);
                DropUnusableSuggestions(profile, result);
                results.Add(result);
                Show(progress, result);
            }
        }

        var report = new HilReport(profile.Rig, results) { Interrupted = stop.Token.IsCancellationRequested };
        AtomicFile.Write(Path.Combine(folder, "junit.xml"), report.ToJunit().Save);
        AtomicFile.Write(Path.Combine(folder, "report.json"), writer => Terminal.WriteJson(writer, report.ToJson()));
        return report;
    }

    private static void DropUnusableSuggestions(Profile profile, ProcedureResult result)
    {
        foreach (Suggestion suggestion in result.Suggestions.ToArray())
        {
            ProfileKey key = profile
                .Sections.SelectMany(part => part.Keys)
                .First(key => key.FullName == suggestion.Key);
            if (key.Accepts(suggestion.Value))
                continue;
            result.Suggestions.Remove(suggestion);
            string remark = $"This would need {key.FullName} = {suggestion.Value:G3}, but it must be {key.Takes}.";
            result.Remark = $"{result.Remark} {remark}".TrimStart();
        }
    }

    private static void Show(TextWriter writer, ProcedureResult result)
    {
        writer.WriteLine($"{Names.Of(result.Verdict).ToUpperInvariant(),-10}{result.Name}  {result.Remark}".TrimEnd());
        foreach (Measurement measurement in result.Measurements)
            writer.WriteLine($"          {(measurement.Passed ? ' ' : '!')} {measurement}");
        writer.Flush();
    }
}
