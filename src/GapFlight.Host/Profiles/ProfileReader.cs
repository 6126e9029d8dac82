using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Science;

namespace GapFlight.Host.Profiles;

internal sealed record ProfileSection(string Name, string Summary, object Settings, IReadOnlyList<ProfileKey> Keys)
{
    /// <summary>
    /// Whether the section means anything for this rig. One that does not is left out of the resolved profile.
    /// </summary>
    public bool Applies { get; init; } = true;

    /// <summary>Whether it sets what the instrument meets, not how it measures. `[sim.noise]` is such a one.</summary>
    public bool DescribesTheWorld => Name.StartsWith("sim.", StringComparison.Ordinal);

    public string ToToml() =>
        $"[{Name}]\n"
        + string.Concat(Keys.Where(key => key.IsWorthWriting).Select(key => $"{key.Name} = {key.TomlOf(Settings)}\n"));
}

/// <summary>Fills settings from the user's entries, and then names any entry that nothing asked for.</summary>
internal sealed class ProfileReader(ProfileEntries entries)
{
    // Two names that share less than this of their pairs of letters are not one name mistyped.
    private const double LeastLikeness = 0.35;

    private readonly List<ProfileSection> sections = [];

    public IReadOnlyList<ProfileSection> Sections => sections;

    /// <param name="settings">Holds the defaults, and is filled in place.</param>
    public T Read<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        string section,
        string summary,
        T settings,
        bool applies = true,
        Func<string, string[]?>? choicesOf = null
    )
        where T : class
    {
        Fill(
            new ProfileSection(section, summary, settings, KeysOf(section, typeof(T).GetProperties(), choicesOf))
            {
                Applies = applies,
            }
        );
        return settings;
    }

    /// <summary>For the keys of a section whose subsections have been read, and have claimed its name.</summary>
    public T ReadParent<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        string section,
        string summary,
        T settings,
        bool applies
    )
        where T : class
    {
        ProfileKey[] keys = KeysOf(section, typeof(T).GetProperties(), null);
        SetKeys(new ProfileSection(section, summary, settings, keys) { Applies = applies });
        return settings;
    }

    public ConfiguredDevice Read(Driver driver, bool applies)
    {
        object settings = driver.NewSettings();
        ProfileKey[] keys = KeysOf(driver.Section, driver.SettingsProperties, null);
        Fill(new ProfileSection(driver.Section, driver.Summary, settings, keys) { Applies = applies });
        return new ConfiguredDevice(driver, settings);
    }

    public void RefuseUnknownKeys()
    {
        string[] keys = [.. sections.SelectMany(section => section.Keys).Select(key => key.FullName)];
        bool OfAnotherProgram(ProfileEntry entry) => entry.Stored && !HasSection(ProfileEntries.SectionOf(entry.Key));
        if (entries.All.FirstOrDefault(entry => !keys.Contains(entry.Key) && !OfAnotherProgram(entry)) is { } unknown)
            throw new InputException($"{unknown.Place}: there is no key {unknown.Key}.{Suggest(unknown.Key, keys)}");
        if (entries.Headings.FirstOrDefault(heading => !HasSection(heading.Key)) is { } empty)
        {
            string hint = Suggest(empty.Key, [.. sections.Select(section => section.Name)]);
            throw new InputException($"{empty.Place}: there is no section [{empty.Key}].{hint}");
        }
    }

    private bool HasSection(string name) =>
        sections.Any(section => $"{section.Name}.".StartsWith($"{name}.", StringComparison.Ordinal));

    private void Fill(ProfileSection section)
    {
        bool liesInAnother = sections.Any(other => section.Name.StartsWith($"{other.Name}.", StringComparison.Ordinal));
        if (HasSection(section.Name) || liesInAnother)
        {
            throw new InputException(
                $"There are two sections [{section.Name.Split('.')[0]}]. Give the driver of that name another one."
            );
        }

        SetKeys(section);
    }

    private void SetKeys(ProfileSection section)
    {
        foreach (ProfileKey key in section.Keys)
        {
            if (!key.HasUsableType)
            {
                throw new InputException(
                    $"{key.FullName}: a key must be a double, int, long, bool, string, enum, double[] or string[]."
                );
            }

            if (entries[key.FullName] is { } entry)
                key.Set(section.Settings, entry);
        }

        sections.Add(section);
    }

    private static ProfileKey[] KeysOf(
        string section,
        IEnumerable<PropertyInfo> properties,
        Func<string, string[]?>? choicesOf
    ) =>
        [
            .. properties
                .Where(property => property.SetMethod is { IsPublic: true, IsStatic: false })
                .Select(property => new ProfileKey(section, property, choicesOf?.Invoke(Names.Snake(property.Name)))),
        ];

    private static string Suggest(string unknown, string[] known)
    {
        static HashSet<string> Pairs(string text) => [.. text.Zip(text.Skip(1), (first, second) => $"{first}{second}")];
        double Likeness(string name) =>
            (double)Pairs(name).Intersect(Pairs(unknown)).Count() / Pairs(name).Union(Pairs(unknown)).Count();
        return known.MaxBy(Likeness) is { } nearest && Likeness(nearest) > LeastLikeness
            ? $" Did you mean {nearest}?"
            : " docs/profile.md lists them all.";
    }
}
