using GapFlight.Recordings.Layout;

namespace GapFlight.Recordings.Clock;

/// <summary>A date that is spread over columns: year, month, day, hour, minute and perhaps second.</summary>
internal static class DateColumns
{
    private const int UpToMinute = 5;

    private static readonly (int Least, int Most)[] Ranges =
        [(1900, 2200), (1, 12), (1, 31), (0, 24), (0, 59), (0, 61)];

    /// <summary>How many columns the date takes that starts in this one. Zero if none does.</summary>
    public static int Count(TableReader reader, int first)
    {
        int count = 0;
        while (first >= 0 && count < Ranges.Length && Holds(reader.FirstNumbers(first + count), count))
            count++;
        if (count < UpToMinute)
            return 0;

        // A reading below 61 could pass for the seconds. True ones are whole, or tell rows of one minute apart.
        double[] minutes = reader.FirstNumbers(first + UpToMinute - 1);
        double[] hours = reader.FirstNumbers(first + UpToMinute - 2);
        bool sharesMinutes = hours.Zip(minutes).Distinct().Count() < minutes.Length && hours.Distinct().Count() <= 2;
        bool areWhole = reader.FirstNumbers(first + UpToMinute).All(double.IsInteger) && first + count < reader.Width;
        return sharesMinutes || areWhole ? count : UpToMinute;
    }

    /// <summary>The same in ISO 8601.</summary>
    public static string Join(IEnumerable<string> cells)
    {
        string[] parts = [.. cells, "0"];
        string seconds = parts[5].Split('.', ',')[0].Length == 1 ? $"0{parts[5]}" : parts[5];
        return $"{parts[0]}-{parts[1]}-{parts[2]}T{parts[3]}:{parts[4].PadLeft(2, '0')}:{seconds}";
    }

    private static bool Holds(double[] values, int part) =>
        values.Length > 0
        && values.All(value => value >= Ranges[part].Least && value <= Ranges[part].Most)
        && (part == UpToMinute || values.All(double.IsInteger));
}
