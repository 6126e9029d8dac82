using System.Globalization;
using System.Text.RegularExpressions;
using GapFlight.Science;

namespace GapFlight.Recordings.Layout;

/// <summary>What one count of a column is worth.</summary>
/// <param name="Size">In SI units.</param>
/// <param name="Assumed">Whether neither the user nor the table stated it.</param>
internal sealed record Unit(double Size, string Name, bool Assumed = false)
{
    public override string ToString() =>
        Name.Replace("/s2", "/s²", StringComparison.Ordinal) + (Assumed ? " (assumed)" : "");
}

/// <summary>The units of one quantity, by their names as <see cref="ColumnName.Normalise"/> spells them.</summary>
internal sealed partial class Units
{
    public const double StandardGravityMps2 = 9.80665;

    // A scale outside these bounds could overflow, or vanish, as a decimal.
    private const double SmallestSize = 1e-18;
    private const double LargestSize = 1e6;

    private readonly Dictionary<string, Unit> byWord = [];
    private readonly string example;

    private Units(string option, string example, params (double Size, string Words)[] units)
    {
        Option = option;
        this.example = example;
        foreach ((double size, string words) in units)
        {
            string name = words.Split(' ')[0];
            foreach (string word in words.Split(' '))
                byWord[ColumnName.Normalise(word)] = new Unit(size, name);
        }

        Assumed = new Unit(1, units[0].Words.Split(' ')[0], Assumed: true);
    }

    public static Units Time { get; } =
        new(
            Setting.TimeUnit,
            "0.1ms",
            (1, "s sec secs seconds"),
            (1e-3, "ms msec millis milliseconds"),
            (1e-6, "us usec micros microseconds"),
            (1e-9, "ns nsec nanos nanosec nanoseconds"),
            (60, "min minutes"),
            (3600, "h hours"),
            (86_400, "d days")
        );

    public static Units Angle { get; } =
        new(
            Setting.AngleUnit,
            "1/4096turns",
            (1, "rad radians"),
            (Math.PI / 180, "deg degrees"),
            (1e-3, "mrad"),
            (Math.Tau, "turns turn")
        );

    public static Units Acceleration { get; } =
        new(
            Setting.Unit,
            "1/16384g",
            (1, "m/s2"),
            (1e-2, "cm/s2"),
            (1e-3, "mm/s2"),
            (1e-6, "um/s2"),
            (1e-9, "nm/s2"),
            (1e-2, "Gal"),
            (1e-5, "mGal"),
            (1e-8, "uGal"),
            (StandardGravityMps2, "g"),
            (1e-3 * StandardGravityMps2, "mg"),
            (1e-6 * StandardGravityMps2, "ug")
        );

    public string Option { get; }

    /// <summary>The SI unit, for a column that states none.</summary>
    public Unit Assumed { get; }

    public IEnumerable<string> Words => byWord.Keys;

    public string Choices =>
        $"one of {string.Join(", ", byWord.Values.Select(unit => unit.Name).Distinct())}, "
        + $"or the worth of one count, such as {example}";

    public Unit? Named(string word) => byWord.GetValueOrDefault(word);

    /// <summary>Reads a unit, perhaps with a scale: g, 3.9mg, 1/16384g or g/16384.</summary>
    public Unit Parse(string given)
    {
        Match parts = Scaled().Match(given.Trim());
        double Number(string group) =>
            parts.Groups[group].Success ? double.Parse(parts.Groups[group].Value, CultureInfo.InvariantCulture) : 1;

        if (Named(ColumnName.Normalise(parts.Groups["unit"].Value)) is { } unit)
        {
            double size = unit.Size * Number("times") / Number("over") / Number("after");
            if (size is >= SmallestSize and <= LargestSize)
                return size == unit.Size ? unit : new Unit(size, $"counts of {given}");
        }

        throw new InputException($"{Option} {given}: the unit must be {Choices}.");
    }

    [GeneratedRegex(
        @"^((?<times>[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?)(/(?<over>[0-9]*\.?[0-9]+))?[ *]*)?"
            + @"(?<unit>[\p{L}°].*?)(/(?<after>[0-9]*\.?[0-9]+))?$"
    )]
    private static partial Regex Scaled();
}
