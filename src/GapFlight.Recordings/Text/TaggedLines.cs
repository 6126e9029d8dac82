using System.Text.RegularExpressions;
using GapFlight.Recordings.Layout;

namespace GapFlight.Recordings.Text;

/// <summary>
/// Picks the accelerometer's rows out of a log in which each sensor's lines start with a tag of their own, as in
/// "$IMU,100.08,..." and "$BARO,100.11,...".
/// </summary>
internal sealed partial class TaggedLines
{
    private const int FewestOfAKind = 3;

    private readonly char separator;
    private readonly int width;

    private TaggedLines(string tag, char separator, int width)
    {
        Tag = tag;
        this.separator = separator;
        this.width = width;
    }

    public string Tag { get; }

    /// <summary>Null for a table with one kind of row.</summary>
    public static TaggedLines? Find(List<string> lines)
    {
        string[] rows = [.. lines.Where(line => !Cells.IsComment(line) && TableLayout.IsData(line))];
        string[] tagged = [.. rows.Where(line => TagOf(line) is not null)];
        if (tagged.Length < 2 * FewestOfAKind || TagOf(rows[^1]) is null || 2 * tagged.Length <= rows.Length)
            return null;
        char separator = ",;\t|".FirstOrDefault(tagged[^1].Contains, Cells.Blanks);
        (string Tag, int Width)[] kinds =
        [
            .. tagged
                .GroupBy(line => TagOf(line)!)
                .Where(kind => kind.Count() >= FewestOfAKind)
                .Select(kind => (kind.Key, Cells.Split(kind.Last(), separator).Count)),
        ];

        // Rows of one width that start with words, such as "up" and "down", may all be one sensor's.
        bool differ = kinds.DistinctBy(kind => kind.Width).Count() > 1;
        if (kinds.Length < 2 || !(differ || Array.Exists(kinds, IsAccelerometer)))
            return null;
        (string tag, int width) = kinds.MaxBy(kind => (IsAccelerometer(kind), kind.Width));
        return new TaggedLines(tag, separator, width);
    }

    /// <summary>Blanks the lines of other kinds, and turns those that describe this kind into a header.</summary>
    public string Rewrite(string line)
    {
        if (TagOf(line) is not { } tag || tag == Tag)
            return line;
        List<string> cells = Cells.Split(line, separator);
        if (cells.Count == width && ColumnName.IsKnown(cells[1]) && !cells.Exists(Cells.LooksLikeData))
            return line;
        List<string> names = [.. cells.TakeLast(width - 1)];
        bool describes = cells.SkipLast(width - 1).Any(cell => Bare(cell) == Bare(Tag));
        return describes && !names.Exists(Cells.LooksLikeData) ? string.Join(separator, names.Prepend("tag")) : "";
    }

    private static string Bare(string tag) => tag.TrimStart('$', '@');

    private static bool IsAccelerometer((string Tag, int Width) kind) => Accelerometer().IsMatch(kind.Tag);

    private static string? TagOf(string line) => Start().Match(line) is { Success: true } start ? start.Value : null;

    [GeneratedRegex(@"^[$@]?\p{L}\w{0,31}(?=[,;\t| ]|$)")]
    private static partial Regex Start();

    [GeneratedRegex("(?i)acc|imu")]
    private static partial Regex Accelerometer();
}
