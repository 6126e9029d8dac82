using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace GapFlight.Recordings.Text;

/// <summary>Splits a line into cells, and reads a cell as people write it.</summary>
internal static partial class Cells
{
    /// <summary>As a separator, a space stands for any run of blanks.</summary>
    public const char Blanks = ' ';

    private static readonly HashSet<string> MissingWords = new(
        [
            "",
            "-",
            "--",
            "nan",
            "-nan",
            "+nan",
            "na",
            "n/a",
            "#n/a",
            "#nv",
            "null",
            "none",
            "\\N",
            "inf",
            "-inf",
            "+inf",
            "infinity",
            "-infinity",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>
    /// A row whose first cell is a spreadsheet's error, such as #N/A or #REF!, is no comment and must not vanish.
    /// </summary>
    public static bool IsComment(string line) =>
        line.AsSpan().TrimStart().TrimStart('"') is ['#' or '%', ..] or ['/', '/', ..]
        && !SpreadsheetError().IsMatch(line);

    /// <summary>An item of a list in YAML, such as "- bit 1 = valid". It may hold numbers, and is no row.</summary>
    public static bool IsListItem(string line) => line.AsSpan().TrimStart() is ['-', ' ', ..];

    public static List<string> Split(string line, char separator)
    {
        List<string> cells = [];
        var cell = new StringBuilder();
        char quote = '\0';
        bool begun = false;
        for (int i = 0; i < line.Length; i++)
        {
            char letter = line[i];
            if (quote != '\0')
            {
                bool doubled = letter == quote && i + 1 < line.Length && line[i + 1] == quote;
                if (letter != quote || doubled)
                    cell.Append(letter);
                else
                    quote = '\0';
                if (doubled)
                    i++;
            }
            else if (letter == separator || (separator == Blanks && letter == '\t'))
            {
                if (begun || separator != Blanks)
                    cells.Add(Clean(cell));
                begun = false;
            }
            else if (letter is '"' or '\'' && !begun && line.IndexOf(letter, i + 1) > 0)
            {
                quote = letter;
                begun = true;
            }
            else
            {
                cell.Append(letter);
                begun |= !char.IsWhiteSpace(letter);
            }
        }

        if (begun || separator != Blanks)
            cells.Add(Clean(cell));
        return cells;
    }

    public static bool IsMissing(string cell) => MissingWords.Contains(cell);

    /// <summary>
    /// The cell with a point for its decimal mark and a plain minus.
    /// The other mark makes it unreadable, since it may group thousands.
    /// </summary>
    public static string Plain(string cell, bool decimalComma) =>
        (decimalComma ? cell.Replace('.', '?').Replace(',', '.') : cell).Replace('\u2212', '-');

    public static bool TryNumber(string cell, bool decimalComma, out double value) =>
        double.TryParse(Plain(cell, decimalComma), NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        && double.IsFinite(value);

    public static bool? Truth(string cell) =>
        cell.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "T" or "Y" or "WAHR" or "VRAI" => true,
            "FALSE" or "NO" or "F" or "N" or "FALSCH" or "FAUX" => false,
            _ => null,
        };

    /// <summary>Reads ISO 8601 as Unix seconds, to the last digit given. Without a zone it is UTC.</summary>
    public static bool TryInstant(string cell, out decimal unixS) =>
        CalendarText.TryInstant(CalendarText.IsDate(cell) ? $"{cell}T00:00" : cell, null, out unixS);

    /// <summary>
    /// Whether a cell holds a measurement and not a word.
    /// Dates and grouped digits count, so that those which cannot be read get an error of their own.
    /// </summary>
    public static bool LooksLikeData(string cell) =>
        TryNumber(cell, decimalComma: false, out _)
        || TryNumber(cell, decimalComma: true, out _)
        || (cell is [>= '0' and <= '9', ..] && (DateOrGrouped().IsMatch(cell) || CalendarText.TellsTime(cell)));

    private static string Clean(StringBuilder cell)
    {
        // A byte order mark, DOS's end of file, and a space of no width.
        string text = cell.ToString().Trim().Trim('\uFEFF', '\u001A', '\u200B');
        cell.Clear();

        // A power cut can leave zero bytes in place of a number's last digits, and .NET's parsers pass over those.
        return text.Replace('\0', '\uFFFD');
    }

    [GeneratedRegex(@"^\d{1,4}([-/.:]\d{1,4}){2}([Tt ]\d[\d:.,]* ?([AP]M|Z|z|UTC|[+-][\d:]+)?)?$")]
    private static partial Regex DateOrGrouped();

    [GeneratedRegex(@"^\s*""?#(N/A|NV|\p{Lu}[\p{Lu}/0]*[!?])""?([,;|\t]| +[-+.\d#])")]
    private static partial Regex SpreadsheetError();
}
