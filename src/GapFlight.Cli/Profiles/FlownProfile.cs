using GapFlight.Archive.Runs;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;

namespace GapFlight.Cli.Profiles;

/// <summary>The profile with which a run began, as it was stored, and below it what changed later.</summary>
internal static class FlownProfile
{
    public static string Of(StoredRun run)
    {
        List<(double TimeS, string Text)> changes =
        [
            .. run.Reader.ParameterChanges()
                .Select(change => (change.TimeS, $"{change.Key} = {ProfileKey.Number(change.Value)}")),
        ];
        List<(double TimeS, string Version, string Profile)> starts = run.Reader.StartProfiles();
        foreach ((var earlier, var later) in starts.Zip(starts.Skip(1)))
        {
            changes.Add((later.TimeS, $"resumed by GapFlight {later.Version}"));
            changes.AddRange(Differences(earlier.Profile, later.Profile).Select(text => (later.TimeS, text)));
        }

        IEnumerable<string> lines = changes
            .OrderBy(change => change.TimeS)
            .Select(change => $"# {run.Dates.Text(change.TimeS)}: {change.Text}\n");
        return $"# As the run began, with GapFlight {run.Reader.Meta("software_version")}.\n\n"
            + $"{run.Reader.Profile.TrimEnd()}\n\n"
            + (changes.Count == 0 ? "# Nothing was changed later.\n" : $"# Later changes:\n{string.Concat(lines)}");
    }

    /// <summary>A key that only a later release has is no change.</summary>
    private static IEnumerable<string> Differences(string earlierToml, string laterToml)
    {
        var earlier = new ProfileEntries();
        var later = new ProfileEntries();
        earlier.AddStored(earlierToml, RunSchema.FileName);
        later.AddStored(laterToml, RunSchema.FileName);
        return later
            .All.Where(entry => earlier[entry.Key] is not null)
            .Where(entry => ProfileKey.Toml(earlier[entry.Key]!.Value) != ProfileKey.Toml(entry.Value))
            .Select(entry => $"{entry.Key} = {ProfileKey.Toml(entry.Value)}");
    }
}
