using System.Globalization;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace GapFlight.Host.Profiles;

/// <summary>One key's value, and where the user wrote it.</summary>
/// <param name="Value">A long, double, bool, string or array; null for a kind that no key takes.</param>
/// <param name="Folder">Against which a relative path is resolved.</param>
internal sealed record ProfileEntry(string Key, object? Value, string Place, string Folder = "", bool FromFile = false)
{
    /// <summary>From a run's own profile, which may name devices that only the program that flew it has.</summary>
    public bool Stored { get; init; }
}

/// <summary>The keys that the user gave, flattened to section.key. A later source overrides an earlier one.</summary>
/// <param name="drivers">Those whose sections the keys may fill. Null for the built-in ones.</param>
internal sealed class ProfileEntries(IReadOnlyList<Driver>? drivers = null)
{
    private const int LongestKey = 200;

    private readonly Dictionary<string, ProfileEntry> entries = [];
    private readonly List<ProfileEntry> headings = [];

    public IReadOnlyList<Driver> Drivers { get; } = drivers ?? BuiltInDrivers.All;

    public IEnumerable<ProfileEntry> All => entries.Values;

    /// <summary>The [section] lines, so that an unknown one is noticed even if it is empty.</summary>
    public IReadOnlyList<ProfileEntry> Headings => headings;

    public ProfileEntry? this[string key] => entries.GetValueOrDefault(key);

    public IEnumerable<ProfileEntry> In(string section) => All.Where(entry => SectionOf(entry.Key) == section);

    public static string SectionOf(string key) => key[..Math.Max(0, key.LastIndexOf('.'))];

    public void Add(ProfileEntry entry) => entries[entry.Key] = entry;

    public void AddAll(ProfileEntries others)
    {
        headings.AddRange(others.headings);
        foreach (ProfileEntry entry in others.All)
            Add(entry);
    }

    /// <summary>Adds a later file. A noise model in it stands alone, and takes no term from an earlier one.</summary>
    public void Overlay(ProfileEntries later)
    {
        bool IsReplaced(string section) =>
            section is "noise" or "noise_z" or "sim.noise"
            && (later.In(section).Any() || (section == "noise_z" && later.In("noise").Any()));
        foreach (string key in entries.Keys.Where(key => IsReplaced(SectionOf(key))).ToArray())
            entries.Remove(key);
        AddAll(later);
    }

    public void AddFile(string path) =>
        AddToml(TextInput.ReadDocument(path), path, Path.GetDirectoryName(Path.GetFullPath(path))!);

    public void AddStored(string text, string name)
    {
        var stored = new ProfileEntries();
        stored.AddToml(text, name);
        foreach (ProfileEntry entry in stored.All)
            Add(entry with { Stored = true });
    }

    public void AddToml(string text, string name, string folder = "")
    {
        DocumentSyntax document = Parse(text, name);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            throw new InputException(
                $"{name}, line {error.Span.Start.Line + 1}: this is not valid TOML. {error.Message}"
            );
        }

        HashSet<string> seen = [];
        void AddPairs(string prefix, IEnumerable<KeyValueSyntax> pairs)
        {
            foreach (KeyValueSyntax pair in pairs)
            {
                string key = prefix + KeyText(pair.Key!);
                string place = $"{name}, line {pair.Span.Start.Line + 1}";
                if (pair.Value is InlineTableSyntax inline)
                    AddPairs(key + ".", inline.Items.Select(item => item.KeyValue!));
                else if (seen.Add(key))
                    Add(new ProfileEntry(key, ValueOf(pair.Value), place, folder, FromFile: true));
                else
                    throw new InputException($"{place}: {key} is given twice.");
            }
        }

        AddPairs("", document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            headings.Add(
                new ProfileEntry(KeyText(table.Name!), null, $"{name}, line {table.Name!.Span.Start.Line + 1}")
            );
            AddPairs(headings[^1].Key + ".", table.Items);
        }
    }

    /// <summary>Takes section.key=value. A shell eats quotes, so text needs none.</summary>
    public void AddAssignment(string assignment)
    {
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var text])
            throw new InputException($"{Setting.Overrides} {assignment}: write section.key=value.");
        RefuseLong(key, Setting.Overrides);
        Add(new ProfileEntry(key.ToLowerInvariant(), ValueOfText(text), $"{Setting.Overrides} {assignment}"));
    }

    private static DocumentSyntax Parse(string text, string name)
    {
        try
        {
            // The parser's own check of a long dotted key takes minutes, so such a key never reaches it.
            DocumentSyntax document = SyntaxParser.Parse(text + "\n", name, validate: false);
            foreach (KeySyntax key in document.Descendants().OfType<KeySyntax>())
                RefuseLong(KeyText(key), $"{name}, line {key.Span.Start.Line + 1}");
            return document.HasErrors ? document : SyntaxParser.Parse(text + "\n", name, validate: true);
        }
        catch (TomlException)
        {
            // The parser throws only at its limit of depth, and does not say where.
            string[] lines = text.Split('\n');
            int line = Array.IndexOf(lines, lines.MaxBy(each => each.Count(letter => letter is '[' or '{'))) + 1;
            throw new InputException($"{name}, line {line}: this is nested far more deeply than any profile.");
        }
    }

    private static void RefuseLong(string key, string place)
    {
        if (key.Length > LongestKey)
            throw new InputException($"{place}: no key has {key.Length} characters. This one begins {key[..40]}");
    }

    private static object ValueOfText(string text)
    {
        if (long.TryParse(text, CultureInfo.InvariantCulture, out long whole))
            return whole;
        if (Cells.TryNumber(text, false, out double number))
            return number;
        if (bool.TryParse(text, out bool truth))
            return truth;

        string[] items = text.Trim('[', ']')
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (text is ['[', .., ']'] && items.All(item => Cells.TryNumber(item, false, out _)))
            return Array.ConvertAll(items, item => double.Parse(item, CultureInfo.InvariantCulture));
        return text is ['"', .. var quoted, '"'] ? quoted : text;
    }

    private static string KeyText(KeySyntax key)
    {
        IEnumerable<string?> parts = key
            .DotKeys.Select(item => item.Key)
            .Prepend(key.Key)
            .Select(part => part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text);
        return string.Join('.', parts).ToLowerInvariant();
    }

    private static object? ValueOf(ValueSyntax? value) =>
        value switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax truth => truth.Value,
            StringValueSyntax text => text.Value,
            DateTimeValueSyntax date => date.Token?.Text,
            ArraySyntax array when array.Items.All(item => item.Value is IntegerValueSyntax or FloatValueSyntax) =>
                array
                    .Items.Select(item => Convert.ToDouble(ValueOf(item.Value), CultureInfo.InvariantCulture))
                    .ToArray(),
            ArraySyntax array when array.Items.All(item => item.Value is StringValueSyntax) => array
                .Items.Select(item => (string)ValueOf(item.Value)!)
                .ToArray(),
            _ => null,
        };
}
