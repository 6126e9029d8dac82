using GapFlight.Recordings.Clock;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Layout;

/// <summary>
/// Questions an assumed m/s² by the size of the readings, since most sensors lie in the Earth's gravity.
/// </summary>
internal static class LevelCheck
{
    // Cheap sensors read gravity to within this share, with their offsets.
    private const double Tolerance = 0.08;

    // Twenty g. No sensor that rests or flips reads this for long.
    private const double LargestMps2 = 200;

    // Sentinels and knocks are among this share of the largest readings.
    private const double TrimmedShare = 0.05;

    // Digital sensors give a power of two for one g, within these bounds.
    private const double FewestCountsPerG = 64;
    private const double MostCountsPerG = 1 << 20;

    /// <param name="third">The level of the axis that is not read, or zero.</param>
    public static Doubt? Judge(ReadOnlySpan<Row> rows, double third)
    {
        double[] squares = rows.Values(row => row.Valid == 0 ? double.NaN : (row.Y * row.Y) + (row.Z * row.Z));
        if (squares.Length == 0)
            return null;
        int kept = squares.Length - (int)(TrimmedShare * squares.Length);

        // Selecting the largest that is kept puts the smaller ones before it.
        Vectors.OrderStatistic(squares, kept - 1);
        double level = Math.Sqrt((Vectors.Sum(squares.AsSpan(0, kept)) / kept) + (third * third));
        bool IsNear(double size) => Math.Abs((level / size) - 1) < Tolerance;
        string found = $"the readings have a size of {level:#,0.000}, which";
        const string Otherwise = "or m/s2 if that is what they are.";

        if (IsNear(1))
            return new Doubt($"{found} suggests g, but they are taken as m/s². Give {Setting.Unit} g, {Otherwise}");
        if (IsNear(1000 * Units.StandardGravityMps2))
            return new Doubt($"{found} suggests mm/s². Give {Setting.Unit} mm/s2, {Otherwise}", IsFatal: true);

        bool whole = Array.TrueForAll(squares, double.IsInteger);
        double counts = Math.Pow(2, Math.Round(Math.Log2(level)));
        if (IsNear(1000))
        {
            string raw = whole ? "1/1024g for 1,024 counts a g, " : "";
            return new Doubt($"{found} suggests mg. Give {Setting.Unit} mg, {raw}cm/s2, {Otherwise}", IsFatal: true);
        }

        if (whole && IsNear(counts) && counts is >= FewestCountsPerG and <= MostCountsPerG)
        {
            return new Doubt(
                $"{found} suggests {counts:#,0} counts a g. "
                    + $"Give {Setting.Unit} 1/{counts}g, your sensor's own scale, {Otherwise}",
                IsFatal: level > LargestMps2
            );
        }

        return level > LargestMps2
            ? new Doubt(
                $"{found} is implausible in m/s². Give their unit with {Setting.Unit}, or a scale such as 1/16384g."
            )
            : null;
    }
}
