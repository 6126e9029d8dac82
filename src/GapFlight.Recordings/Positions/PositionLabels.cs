using System.Globalization;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Positions;

/// <summary>Gives the angle for each label of a position, as the user says or as two opposites suggest.</summary>
internal sealed class PositionLabels
{
    /// <summary>Stands for the angle while the sensor is on its way.</summary>
    public const double Moving = double.PositiveInfinity;

    private const string Skip = "skip";
    private const int LongestLabelShown = 40;

    private static readonly HashSet<string> MovingWords = new(
        ["moving", "move", "turning", "rotating", "flipping", "transit", "transition", "settling"],
        StringComparer.OrdinalIgnoreCase
    );

    // If the record starts with one of these, it starts turned over.
    private static readonly HashSet<string> TurnedWords = new(
        ["down", "b", "-", "minus", "neg", "negative", "reverse", "reversed", "rev", "flipped", "inverted", "true"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Dictionary<string, double> anglesDeg = new(StringComparer.OrdinalIgnoreCase);
    private readonly TableReader reader;
    private readonly bool given;

    public PositionLabels(TableReader reader, string? positions)
    {
        this.reader = reader;
        given = positions is not null;
        foreach (string item in positions?.Split(',') ?? [])
        {
            string[] parts = item.Split('=', StringSplitOptions.TrimEntries);
            double angleDeg = Moving;
            bool readable = parts.Length == 2 && (parts[1] == Skip || Cells.TryNumber(parts[1], false, out angleDeg));
            if (!readable || !anglesDeg.TryAdd(Key(parts[0]), angleDeg))
            {
                throw new InputException(
                    $"{Setting.Positions} {positions}: give each label once, with its angle in degrees or {Skip}, "
                        + $"such as up=0,down=180,moving={Skip}."
                );
            }
        }
    }

    public bool KnowsBothSides => given || anglesDeg.Values.Count(double.IsFinite) > 1;

    public override string ToString() => given ? Listed() : $"{Listed()} (assumed, unless {Setting.Positions})";

    /// <summary>Null for a label that counts as damage.</summary>
    public double? AngleRad(string cell)
    {
        string key = Key(cell);
        if (anglesDeg.TryGetValue(key, out double angleDeg))
            return double.DegreesToRadians(angleDeg);
        bool isSign = cell == "-" && !given && reader.FirstCell(reader.LabelColumn) is "+" or "";
        if (Cells.IsMissing(cell) && !isSign)
            return double.NaN;

        // Labels that were only assumed may themselves be the damage.
        if (given && reader.OnDamage == OnDamage.LeaveOut)
            return null;
        if (given || (KnowsBothSides && !MovingWords.Contains(key)))
        {
            string shown = string.Concat(cell.Take(LongestLabelShown).Where(letter => !char.IsControl(letter)));
            throw new InputException(
                $"{reader.Place}: the position \"{shown}\" has no angle. Give every label its degrees, or {Skip}, "
                    + $"as in {Setting.Positions} {Listed()},{shown}=DEGREES."
            );
        }

        anglesDeg[key] = Assume(key);
        return double.DegreesToRadians(anglesDeg[key]);
    }

    /// <summary>1, +1 and 1.0 are one label.</summary>
    private static string Key(string label) =>
        Cells.TryNumber(label, label.Contains(','), out double number)
            ? (number + 0).ToString(CultureInfo.InvariantCulture)
            : label;

    private double Assume(string label)
    {
        if (MovingWords.Contains(label))
            return Moving;
        if (anglesDeg.Values.Any(double.IsFinite))
            return 180 - anglesDeg.Values.First(double.IsFinite);
        return TurnedWords.Contains(label) || label.EndsWith("down", StringComparison.OrdinalIgnoreCase) ? 180 : 0;
    }

    private string Listed() =>
        string.Join(',', anglesDeg.Select(pair => $"{pair.Key}={(pair.Value == Moving ? Skip : $"{pair.Value}")}"));
}
