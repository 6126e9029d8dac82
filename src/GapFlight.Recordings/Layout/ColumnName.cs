using System.Text.RegularExpressions;

namespace GapFlight.Recordings.Layout;

/// <summary>
/// Reads a header cell as a name and perhaps a unit, so that "Angle (deg)" and "angle_deg" are the same.
/// </summary>
internal static partial class ColumnName
{
    public static readonly string[] Time =
    [
        "t",
        "time",
        "timestamp",
        "datetime",
        "date_time",
        "seconds",
        "utc",
        "time_utc",
        "unix",
        "unix_time",
        "epoch",
    ];

    public static readonly string[] Angle = ["theta", "angle"];

    /// <summary>Columns that may tell which way the sensor faces, where there is no angle.</summary>
    public static readonly string[] Position = ["position", "orientation", "direction", "encoder", "side", "state"];

    /// <summary>Lower case, with underscores between the words and one spelling for each unit.</summary>
    public static string Normalise(string name)
    {
        // The micro sign and the Greek mu look alike, but are different letters.
        string text = name.ToLowerInvariant().Replace('µ', 'u').Replace('μ', 'u');
        text = SiAcceleration().Replace(text, "${prefix}mps2");
        text = text.Replace("°c", " c", StringComparison.Ordinal).Replace("°", " deg", StringComparison.Ordinal);
        return NotAWord().Replace(text, "_").Trim('_');
    }

    /// <summary>
    /// The unit that ends the name, as in angle_deg and TimeUS, or that stands before its axis, as in accel_m_s2[1].
    /// </summary>
    public static Unit? UnitOf(string name, Units units)
    {
        Unit? Ending(string text) =>
            Normalise(text).Split('_') switch
            {
                [_, .., var word, "x" or "y" or "z" or "0" or "1" or "2"] => units.Named(word),
                [_, .., var word] => units.Named(word),
                [{ Length: > 1 } word] => units.Named(word),
                _ => null,
            };

        return Ending(name) ?? (StatesAUnit(name) ? null : Ending(WordStart().Replace(name, "_")));
    }

    /// <summary>
    /// Whether the name ends in brackets, or in a word for a raw reading, so that it cannot be taken for SI.
    /// </summary>
    public static bool StatesAUnit(string name) =>
        Normalise(name).Split('_') is [_, .., "v" or "mv" or "volts" or "counts" or "lsb" or "steps" or "ticks"]
        || (InBrackets().Match(name) is { Success: true } unit && !NotAScale().IsMatch(unit.Value));

    /// <summary>
    /// Whether the cell is one of the names, alone or followed by units among <paramref name="units"/>.
    /// </summary>
    public static bool Matches(string cell, IEnumerable<string> names, IEnumerable<string> units)
    {
        string normal = Normalise(cell);
        bool IsFollowedByUnits(string name) =>
            normal.StartsWith(name + "_", StringComparison.Ordinal)
            && normal[(name.Length + 1)..].Split('_').All(units.Contains);
        return names.Any(name => normal == name || IsFollowedByUnits(name));
    }

    public static bool IsTime(string cell) => Matches(cell, Time, Units.Time.Words);

    /// <summary>Whether the name is one of the many that other programs give to a clock.</summary>
    public static bool SuggestsTime(string cell) => TimeLike().IsMatch(Normalise(WithoutBrackets(cell)));

    public static bool SuggestsAcceleration(string cell) =>
        Normalise(cell).Contains("acc", StringComparison.Ordinal) || UnitOf(cell, Units.Acceleration) is not null;

    /// <summary>
    /// The axis x, y or z of an acceleration such as ay, AccY, "Acceleration y (m/s^2)" or accel[1], or else null.
    /// </summary>
    public static char? AxisOf(string cell)
    {
        Match match = AxisLike().Match(Stem(cell));
        if (!match.Success || NotLinear().IsMatch(cell))
            return null;
        char axis = match.Groups["axis"].Value[0];

        // Only an index in brackets surely counts from zero.
        if (char.IsDigit(axis))
            return cell.Contains($"[{axis}]", StringComparison.Ordinal) ? "xyz"[axis - '0'] : null;
        return axis;
    }

    /// <summary>Whether only its unit shows a column such as "imu_y (m/s^2)" to be an acceleration.</summary>
    public static bool IsAxisInSi(string cell, char axis) =>
        UnitOf(cell, Units.Acceleration) is { Size: 1 }
        && Normalise(WithoutBrackets(cell)).EndsWith($"_{axis}", StringComparison.Ordinal)
        && !NotLinear().IsMatch(cell);

    /// <summary>The name's letters and digits, less any unit of acceleration.</summary>
    public static string Stem(string cell) =>
        string.Concat(
            Normalise(WithoutBrackets(cell))
                .Split('_')
                .Where((word, index) => index == 0 || (Units.Acceleration.Named(word) is null && !IsRaw(word)))
        );

    public static bool IsKnown(string cell) => IsTime(cell) || SuggestsTime(cell) || AxisOf(cell) is not null;

    public static bool AreUnits(IReadOnlyList<string> cells) =>
        !cells.Any(cell => IsTime(cell) || AxisOf(cell) is not null) && cells.Select(Normalise).Any(IsUnit);

    public static string WithUnit(string name, string unit) =>
        Normalise(unit) is "" or "1" || Normalise(name).EndsWith("_" + Normalise(unit), StringComparison.Ordinal)
            ? name
            : $"{name} ({unit})";

    public static string WithoutBrackets(string cell) => InBrackets().Replace(cell, "");

    private static bool IsRaw(string word) => word is "raw" or "counts" or "lsb" or "axis";

    private static bool IsUnit(string word) =>
        word is "v" or "mv" or "volts" or "counts" or "lsb" or "rn"
        || (Units.Time.Named(word) ?? Units.Angle.Named(word) ?? Units.Acceleration.Named(word)) is not null;

    [GeneratedRegex(@"(?<![a-z])(?<prefix>[cmun]?)m ?(/ ?s ?(\^?2|²|/s|\*\*2)|[_ .·]?s(\^?-2|⁻²)|_s2)")]
    private static partial Regex SiAcceleration();

    [GeneratedRegex(@"[(\[][^()\[\]]*\p{L}[^()\[\]]*[)\]]\s*$")]
    private static partial Regex InBrackets();

    [GeneratedRegex(@"(?i)utc|gmt|iso|unix|epoch|local|yyyy|hh:|\bsi\b")]
    private static partial Regex NotAScale();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotAWord();

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordStart();

    [GeneratedRegex(@"time|stamp|elapsed|^(t|ts|x_value|date|zeit|temps|tiempo|secs?|[mun]s(ec)?|millis.*|micros.*)$")]
    private static partial Regex TimeLike();

    [GeneratedRegex(
        @"(^(raw)?(a|ac|gf|gforce)|acc(l|el|eleration|elerometer)?)(?<axis>[xyz012])$|^(?<axis>[xyz])acc[a-z]*$"
    )]
    private static partial Regex AxisLike();

    [GeneratedRegex(@"(?i)angular|gyr|grav|bias|offset|std|sigma|accuracy")]
    private static partial Regex NotLinear();
}
