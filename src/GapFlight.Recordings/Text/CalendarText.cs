using System.Globalization;
using System.Text.RegularExpressions;

namespace GapFlight.Recordings.Text;

/// <summary>Reads dates and times of day, to the last digit given.</summary>
internal static partial class CalendarText
{
    public const int DayS = 86_400;

    private const string DatePattern = @"(?<a>[0-9]{1,4})(?<mark>[-/.])(?<b>[0-9]{1,2})\k<mark>(?<c>[0-9]{1,4})";
    private const string ClockPattern =
        @"(?<h>[0-9]{1,3}):(?<m>[0-5][0-9])(:(?<s>[0-6][0-9]))?([.,:](?<fraction>[0-9]{1,18}))? ?(?<half>[AaPp][Mm])?"
        + @" ?(Z|z|UTC|(?<sign>[+-])(?<zh>[0-9][0-9])(:?(?<zm>[0-9][0-9]))?)?";

    public static bool IsDate(string cell) => Date().IsMatch(cell);

    public static bool IsTimeOfDay(string cell) => TimeOfDay().IsMatch(cell);

    public static bool TellsTime(string cell) => cell.Contains(':') && (IsTimeOfDay(cell) || Instant().IsMatch(cell));

    /// <summary>
    /// The order that a date which ends in its year proves, if it does. With points, the day is first.
    /// </summary>
    public static DateOrder? OrderOf(string cell)
    {
        Match date = Instant().Match(cell);
        if (!date.Success || date.Groups["a"].Length == 4)
            return null;
        if (Number(date, "a") > 12 || date.Groups["mark"].Value == ".")
            return DateOrder.Dmy;
        return Number(date, "b") > 12 ? DateOrder.Mdy : null;
    }

    /// <summary>Gives Unix seconds. Without a zone the time is UTC.</summary>
    /// <param name="order">Null to read only dates that start with their year.</param>
    public static bool TryInstant(string cell, DateOrder? order, out decimal unixS)
    {
        unixS = 0;
        Match match = Instant().Match(cell);
        if (!match.Success)
            return false;
        (int year, int month, int day) = (match.Groups["a"].Length, order) switch
        {
            (4, _) => (Number(match, "a"), Number(match, "b"), Number(match, "c")),
            (_, DateOrder.Dmy) => (FullYear(match), Number(match, "b"), Number(match, "a")),
            (_, DateOrder.Mdy) => (FullYear(match), Number(match, "a"), Number(match, "b")),
            _ => (0, 0, 0),
        };
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return false;

        long days = new DateOnly(year, month, day).DayNumber - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
        unixS = (days * DayS) + ClockS(match);
        return Number(match, "h") <= 24;
    }

    /// <summary>Gives seconds since midnight. With a fraction and only one colon, it is minutes and seconds.</summary>
    public static bool TryTimeOfDay(string cell, out decimal timeS)
    {
        Match match = TimeOfDay().Match(cell);
        timeS = match.Success ? ClockS(match) : 0;
        if (match.Success && !match.Groups["s"].Success && match.Groups["fraction"].Success)
            timeS = (60 * Number(match, "h")) + Number(match, "m") + Fraction(match);
        return match.Success;
    }

    private static decimal ClockS(Match match)
    {
        int hours = Number(match, "h");
        if (match.Groups["half"].ValueSpan is [var half, ..])
            hours = (hours % 12) + (half is 'P' or 'p' ? 12 : 0);
        int zoneMinutes = (60 * Number(match, "zh")) + Number(match, "zm");
        if (match.Groups["sign"].Value == "-")
            zoneMinutes = -zoneMinutes;
        return (3600 * hours) + (60 * (Number(match, "m") - zoneMinutes)) + Number(match, "s") + Fraction(match);
    }

    private static decimal Fraction(Match match) =>
        decimal.Parse($"0.{match.Groups["fraction"].Value}0", CultureInfo.InvariantCulture);

    private static int FullYear(Match match) => Number(match, "c") + (match.Groups["c"].Length <= 2 ? 2000 : 0);

    private static int Number(Match match, string group) =>
        match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex($"^{DatePattern}$", RegexOptions.ExplicitCapture)]
    private static partial Regex Date();

    [GeneratedRegex($"^{ClockPattern}$", RegexOptions.ExplicitCapture)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex($"^{DatePattern}([Tt_]|,? +){ClockPattern}$", RegexOptions.ExplicitCapture)]
    private static partial Regex Instant();
}
