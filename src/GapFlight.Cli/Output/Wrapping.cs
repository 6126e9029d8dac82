namespace GapFlight.Cli.Output;

/// <summary>Breaks text for a terminal between its words.</summary>
internal static class Wrapping
{
    public const int Columns = 80;

    /// <summary>A word that is longer than a line, such as a path, stays whole so that it can be copied.</summary>
    /// <param name="indent">Starts each line that goes on from another.</param>
    public static void WriteWrapped(this TextWriter writer, string text, string indent = "  ")
    {
        foreach (string paragraph in text.Split('\n'))
        {
            string rest = paragraph;
            while (BreakOf(rest, indent.Length) is { } space)
            {
                writer.WriteLine(rest[..space].TrimEnd());
                rest = indent + rest[space..].TrimStart();
            }

            writer.WriteLine(rest);
        }
    }

    /// <summary>The last space that leaves a line short enough, or else the first. Null for no break.</summary>
    private static int? BreakOf(string text, int indentLength)
    {
        if (text.TrimEnd().Length <= Columns)
            return null;
        int firstWord = Math.Max(indentLength, text.Length - text.TrimStart().Length);
        int space = text.LastIndexOf(' ', Columns);

        // A number stays with its unit.
        bool followsNumber = space > firstWord && char.IsAsciiDigit(text[space - 1]);
        int spaceBefore = followsNumber ? text.LastIndexOf(' ', space - 1) : -1;
        if (spaceBefore > firstWord)
            space = spaceBefore;
        if (space <= firstWord)
            space = text.TrimEnd().IndexOf(' ', Math.Max(Columns, firstWord));
        return space < 0 ? null : space;
    }
}
