using GapFlight.Archive.Runs;

namespace GapFlight.Host.Profiles;

/// <summary>
/// Values that an earlier release gave by default or in a shipped profile. A run that began with one keeps it, unless
/// the user has chosen another, so that an upgrade neither refuses the run nor moves a wired pin.
/// </summary>
internal static class FormerValues
{
    private static readonly (string Key, object Value)[] All =
    [
        ("adxl355.delay_samples", 1L),
        ("ads126x.filter", "sinc1"),
        ("lock.engage_pin", 26L),
    ];

    // A run that began without these keys had a perfect bearing, and a shipped profile must not tilt it halfway.
    private static readonly string[] Bearing =
    [
        "sim.stage.reseating_rad",
        "sim.stage.wobble_rad",
        "sim.stage.rotor_hysteresis_rad",
        "sim.stage.base_hysteresis_rad",
    ];

    public static ProfileEntries KeptFor(RunReader run, ProfileEntries given)
    {
        var stored = new ProfileEntries(given.Drivers);
        stored.AddStored(run.Profile, $"the profile in {run.FilePath}");
        var entries = new ProfileEntries(given.Drivers);
        entries.AddAll(given);
        foreach ((string key, object value) in All)
        {
            // Only a shipped profile is a file with no folder.
            bool isOurs = given[key] is null or { FromFile: true, Folder: "" };
            if (isOurs && stored[key] is { } began && value.Equals(began.Value))
                entries.Add(began);
        }

        bool IsNewlyShipped(string key) => stored[key] is null && given[key] is { FromFile: true, Folder: "" };
        foreach (string key in Bearing.Where(IsNewlyShipped))
            entries.Add(new ProfileEntry(key, 0.0, $"the profile in {run.FilePath}"));
        return entries;
    }
}
