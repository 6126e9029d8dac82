using System.Text.RegularExpressions;
using GapFlight.Recordings.Layout;

namespace GapFlight.Recordings.Text;

/// <summary>
/// Rewrites what a serial monitor shows as rows with tabs. Such a line may start with the time at which it came, as
/// in "10:00:00.100 -> ", and may label each value, as in "ay:0.05, az:9.81".
/// </summary>
internal sealed partial class MonitorLines
{
    /// <summary>The name of the monitor's own stamp. It suggests no clock, so that the device's is preferred.</summary>
    private const string StampName = "received";

    private const string Remark = "remark";

    private readonly string? signature;

    private MonitorLines(string? example)
    {
        if (example is null)
            return;
        (string? stamp, string rest) = SplitStamp(example);
        MatchCollection pairs = Pair().Matches(rest);
        signature = SignatureOf(example);

        // In "X: 0.1, Y: 0.2, Z: 9.8 m/s^2" the one unit is that of every axis.
        string shared = pairs.LastOrDefault(IsAxis)?.Groups["unit"].Value ?? "";
        string Label(Match pair)
        {
            string unit = pair.Groups["unit"].Value;
            string name = pair.Groups["name"].Value.Trim();
            bool bareAxes = pairs.Any(other => other.Groups["name"].Value.Trim() is "Y" or "y");
            if (bareAxes && IsAxis(pair))
                name = name[^1..];
            return ColumnName.WithUnit(name, unit == "" && IsAxis(pair) ? shared : unit);
        }

        Labels = [.. stamp is null ? [] : new[] { StampName }, .. pairs.Select(Label)];
    }

    /// <summary>The names of the columns, if the rows carry them.</summary>
    public IReadOnlyList<string>? Labels { get; }

    public static bool IsData(string line) => Stamp().IsMatch(line) || IsLabelled(line);

    /// <summary>Null for an ordinary table.</summary>
    public static MonitorLines? Find(List<string> lines)
    {
        string[] last =
        [
            .. lines.Where(line => line.Trim().Length > 0 && !Cells.IsComment(line)).TakeLast(TableHead.RowsToLookAt),
        ];
        if (2 * last.Count(IsData) <= last.Length)
            return null;

        // A sketch may print its sensors in turn, each on a line of its own.
        IGrouping<string, string>? kind = last.Where(IsLabelled)
            .GroupBy(SignatureOf)
            .Where(group => group.Count() > 1)
            .MaxBy(group => (group.Key.Contains("acc", StringComparison.OrdinalIgnoreCase), group.Count()));
        if (kind is not null && 2 * last.Count(IsLabelled) > last.Length)
            return new MonitorLines(kind.Last());
        return last.Any(Stamp().IsMatch) ? new MonitorLines(null) : null;
    }

    public string Rewrite(string line)
    {
        if (line.Trim().Length == 0 || Cells.IsComment(line))
            return line;
        (string? stamp, string rest) = SplitStamp(line);
        IEnumerable<string> cells;
        if (signature is not null)
        {
            if (SignatureOf(line) != signature)
                return Remark;
            cells = Pair().Matches(rest).Select(pair => pair.Groups["value"].Value);
        }
        else
        {
            char separator = ";\t|,".FirstOrDefault(rest.Contains, Cells.Blanks);
            cells = Cells.Split(rest.TrimEnd().TrimEnd(separator), separator);
            if (2 * cells.Count(Cells.LooksLikeData) < cells.Count(cell => !Cells.IsMissing(cell)))
                return cells.Any(Cells.LooksLikeData) ? Remark : string.Join('\t', cells.Prepend(StampName));
        }

        return string.Join('\t', stamp is null ? cells : cells.Prepend(stamp));
    }

    private static bool IsAxis(Match pair) =>
        pair.Groups["name"].Value.Trim().ToLowerInvariant()[^1] is >= 'x' and <= 'z';

    private static bool IsLabelled(string line) =>
        line.AsSpan().ContainsAny(':', '=')
        && !Cells.IsComment(line)
        && !Cells.IsListItem(line)
        && Pair().Match(SplitStamp(line).Text) is { Success: true, Index: <= 2 }
        && !LooseNumber().IsMatch(Pair().Replace(SplitStamp(line).Text, " "));

    private static string SignatureOf(string line)
    {
        (string? stamp, string rest) = SplitStamp(line);
        IEnumerable<string> names = Pair().Matches(rest).Select(pair => pair.Groups["name"].Value.Trim());
        return string.Join('\t', stamp is null ? names : names.Prepend(StampName));
    }

    private static (string? Stamp, string Text) SplitStamp(string line) =>
        Stamp().Match(line) is { Success: true } match
            ? (match.Groups["time"].Value, line[match.Length..])
            : (null, line.TrimStart());

    [GeneratedRegex(
        @"^\s*(\[(?<time>([\d-]{10}[ T])?\d\d?:\d\d:\d\d([.:]\d+)?)\]|(?<time>\d\d?:\d\d:\d\d([.:]\d+)?) ?-?>)\s*"
    )]
    private static partial Regex Stamp();

    [GeneratedRegex(@"(^|[\s,;|])[-+.]?\d")]
    private static partial Regex LooseNumber();

    [GeneratedRegex(
        @"(?<![\w.])(?<name>\p{L}[\w ()\[\]/^²]{0,40})""?[:=]\s*""?"
            + @"(?<value>[-+]?\d*\.?\d+([eE][-+]?\d+)?(?![\d:/])|\p{L}+(?=""?\s*([,;}\t]|$)))"
            + @"( ?(?<unit>m/s\^?[2²]|rad/s|m?g|[mu]?s|deg|rad|°?C)(?![\w/]|\s*[:=]))?"
    )]
    private static partial Regex Pair();
}
