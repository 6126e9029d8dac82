using GapFlight.Recordings.Layout;
using GapFlight.Science;

namespace GapFlight.Recordings.Positions;

/// <summary>Says what an angle that is too large for radians is likely to be: degrees, or an encoder's steps.</summary>
internal static class AngleAdvice
{
    // A position is where the angle rests for this share of the rows, to within this share of its range.
    private const double RestingShare = 0.1;
    private const double NearShare = 0.02;

    // Positions in degrees lie this near to a usual spacing.
    private const double SlackDeg = 4;

    private const double RoundingShare = 0.01;

    private static readonly double[] UsualSpacingsDeg = [30, 45, 60, 90, 120, 180, 270, 360];

    public static string For(double angle, ReadOnlySpan<Row> ahead)
    {
        double[] values = [.. ahead.ToArray().Select(row => row.Angle).Append(angle).Where(double.IsFinite).Order()];
        double[] positions = Positions(values);
        double spacing = positions.Length < 2 ? double.NaN : (positions[^1] - positions[0]) / (positions.Length - 1);
        bool likeDegrees = double.IsNaN(spacing)
            ? values[^1] - values[0] <= 360 + SlackDeg
            : UsualSpacingsDeg.Any(usualDeg => Math.Abs(spacing - usualDeg) < SlackDeg);
        if (likeDegrees || !values.All(double.IsInteger))
        {
            return $"the angle {angle:G6} looks like degrees. Give {Setting.AngleUnit} deg, or rad if it is not. "
                + "For an encoder's steps, give their worth, such as 1/4096turns.";
        }

        string steps = $"the angle {angle:G6} looks like an encoder's steps.";
        if (double.IsNaN(spacing))
            return $"{steps} Give {Setting.AngleUnit} 1/Nturns for N steps a turn, or deg if these are degrees.";
        return $"{steps} It rests at {positions.Length} positions. If those divide a turn evenly, "
            + $"give {Setting.AngleUnit} 1/{Roundest(spacing * positions.Length)}turns. "
            + "Otherwise give your own steps a turn.";
    }

    private static double[] Positions(double[] sorted)
    {
        double near = NearShare * (sorted[^1] - sorted[0]);
        int rows = (int)(RestingShare * sorted.Length);
        List<double> positions = [];
        for (int i = 0; i + rows < sorted.Length; i++)
        {
            if (sorted[i + rows] - sorted[i] > near)
                continue;
            int end = i + rows;
            while (end + 1 < sorted.Length && sorted[end + 1] - sorted[i] <= 2 * near)
                end++;
            positions.Add(sorted[(i + end) / 2]);
            i = end;
        }

        return [.. positions];
    }

    /// <summary>Encoders count a power of two in a turn, and steppers a multiple of a hundred.</summary>
    private static double Roundest(double steps) =>
        new[] { Math.Pow(2, Math.Round(Math.Log2(steps))), 100 * Math.Round(steps / 100) }
            .OrderBy(round => Math.Abs(round - steps))
            .FirstOrDefault(round => Math.Abs(round - steps) < RoundingShare * steps, Math.Round(steps));
}
