using System.Text;
using System.Text.Json.Nodes;
using GapFlight.Archive;
using GapFlight.Cli.Output;
using GapFlight.Flight.Sequencing;
using GapFlight.Hil.Commissioning;
using GapFlight.Host.Profiles;

namespace GapFlight.Cli.Commission;

/// <summary>The base profile under the values that were found, with each one's origin as a comment.</summary>
internal sealed class CommissionedProfile : ISummary
{
    private const int CommentColumn = 36;

    private readonly string path;
    private readonly Dictionary<string, Found> values;
    private readonly Profile profile;
    private string? earlierPath;

    /// <summary>Refuses values that could not be flown.</summary>
    public CommissionedProfile(string path, ProfileEntries given, Dictionary<string, Found> values)
    {
        this.path = path;
        this.values = values;
        profile = Over(given, values);
        profile.Require(FlightPlan.Check(profile.Flight));
        profile.RequireSoundWiring();
    }

    public string? Warning { get; init; }

    public static Profile Over(ProfileEntries given, Dictionary<string, Found> values)
    {
        var entries = new ProfileEntries(given.Drivers);
        entries.AddAll(given);
        foreach ((string key, Found found) in values)
            entries.Add(new ProfileEntry(key, found.Value, $"Commissioning ({found.Origin})"));
        return new Profile(entries);
    }

    /// <summary>A profile that is there already is kept under a name that nothing has yet.</summary>
    public void Save()
    {
        if (File.Exists(path))
        {
            earlierPath = Enumerable
                .Range(1, int.MaxValue - 1)
                .Select(number => $"{path}.old{number}")
                .First(name => !Path.Exists(name));
            File.Copy(path, earlierPath);
        }

        AtomicFile.Write(path, writer => writer.Write(ToToml()));
    }

    public IEnumerable<string> Warnings() => Warning is null ? [] : [Warning];

    public void Write(TextWriter writer)
    {
        writer.WriteLine();
        foreach ((string key, Found found) in values.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            writer.WriteLine(Line(key, ProfileKey.Toml(found.Value), found.Origin));
        writer.WriteLine($"\nWrote {path} for {profile.Rig.Describe()}. The stage is at home, unlocked.");
        if (earlierPath is not null)
            writer.WriteLine($"The earlier profile is now {earlierPath}.");
        writer.WriteLine($"Check it with gapflight hil --config {path}, or start with gapflight run --config {path}.");
    }

    public JsonObject ToJson()
    {
        var found = new JsonObject();
        foreach ((string key, Found value) in values)
        {
            found[key] = new JsonObject
            {
                ["value"] = JsonNode.Parse(ProfileKey.Toml(value.Value)),
                ["origin"] = value.Origin,
            };
        }

        return new JsonObject
        {
            ["profile"] = path,
            ["earlier_profile"] = earlierPath,
            ["real_hardware"] = profile.Rig.IsAllHardware,
            ["values"] = found,
        };
    }

    private static string Line(string key, string value, string origin) =>
        $"{$"{key} = {value}",-CommentColumn} # {string.Concat(origin.Where(letter => !char.IsControl(letter)))}";

    private string ToToml()
    {
        var text = new StringBuilder(
            "# Written by gapflight commission. Each comment says where its value came from.\n"
        );
        foreach (ProfileSection section in profile.Sections.OrderBy(Profile.SectionOrder))
        {
            if (!profile.Entries.In(section.Name).Any())
                continue;
            text.Append("\n[").Append(section.Name).Append("]\n");
            foreach (ProfileKey key in section.Keys)
            {
                // A noise section in a file is a whole model, and inherits no term.
                if (OriginOf(key.FullName) is not null || section.Settings is NoiseSettings)
                {
                    string origin = OriginOf(key.FullName) ?? "the default";
                    text.Append(Line(key.Name, key.TomlOf(section.Settings), origin)).Append('\n');
                }
            }
        }

        return text.ToString();
    }

    private string? OriginOf(string key)
    {
        if (values.TryGetValue(key, out Found? found))
            return found.Origin;
        return profile.Entries[key] is { } entry ? $"from {entry.Place}" : null;
    }
}
