using GapFlight.Hal.Linux;
using GapFlight.Science.Calibration;

namespace GapFlight.Host.Profiles;

/// <summary>A key whose value differs between two profiles. The values are TOML.</summary>
internal sealed record KeyChange(string Key, string Before, string Now);

/// <summary>Finds the keys that make one profile's samples mean something else than another's.</summary>
internal static class SampleMeaning
{
    public static IEnumerable<KeyChange> Changes(Profile first, Profile next)
    {
        foreach ((ProfileSection before, ProfileSection now) in first.Sections.Zip(next.Sections))
        {
            // A device that only one of them uses shows as a change of `rig.hal` or of `[devices]`.
            if (!InUse(first, before) || !InUse(next, now))
                continue;
            foreach (ProfileKey key in before.Keys.Where(key => key.ChangesSamples))
            {
                var change = new KeyChange(key.FullName, key.TomlOf(before.Settings), key.TomlOf(now.Settings));
                bool inherited = before.Name == "noise_z" && !before.Applies && !now.Applies;
                if (change.Before != change.Now && !inherited)
                    yield return change;
            }
        }
    }

    /// <summary>The changed keys of drivers, such as a converter's gain, that no calibration stands in for.</summary>
    public static string[] DriverChanges(Profile first, Profile next) =>
        [
            .. Changes(first, next)
                .Select(change => change.Key)
                .Where(key => first.Bench.InUse.Any(device => device.Driver.Section == ProfileEntries.SectionOf(key)))
                .Where(key => !key.StartsWith("biss.eccentricity", StringComparison.Ordinal)),
        ];

    /// <summary>All that is taken out of the samples, with the eccentricity that the encoder's driver knows.</summary>
    public static Correction CorrectionOf(Profile profile)
    {
        Correction correction = profile.Flight.Calibration.ToCorrection();
        return ProfileRules.EccentricBiss(profile) is { } biss
            ? correction.WithEncodersEccentricity(biss.EccentricityCosRad, biss.EccentricitySinRad)
            : correction;
    }

    private static bool InUse(Profile profile, ProfileSection section)
    {
        bool IsOf(ConfiguredDevice device) => device.Driver.Section == section.Name;
        if (profile.Bench.Known.Any(IsOf))
            return section.Applies && profile.Bench.InUse.Any(IsOf);
        return section.Settings is DeviceChoice ? section.Applies : !section.DescribesTheWorld;
    }
}
