using System.CommandLine;

namespace GapFlight.Cli;

/// <summary>Prints --help. A verb's own options come first, apart from the many that describe a table.</summary>
internal static class Help
{
    private const string OptionsHeading = "Options:";

    /// <param name="tableOptions">Those of the chosen verb that get a section of their own.</param>
    public static void Show(
        ParseResult parsed,
        IReadOnlyList<Option> tableOptions,
        IEnumerable<string> examples,
        Terminal terminal
    )
    {
        // The parser's library knows one list of options, so each section is its help with the others hidden.
        string TextWithout(IEnumerable<Option> hidden)
        {
            foreach (Option option in Options(parsed))
                option.Hidden = hidden.Contains(option);
            using var text = new StringWriter();
            parsed.Invoke(new InvocationConfiguration { Output = text, ProcessTerminationTimeout = null });
            return text.ToString();
        }

        terminal.Out.Write(TextWithout(tableOptions));
        if (tableOptions.Count > 0)
        {
            string text = TextWithout(Options(parsed).Except(tableOptions));
            int heading = text.IndexOf(OptionsHeading, StringComparison.Ordinal);
            terminal.Out.Write($"Table options:{text[(heading + OptionsHeading.Length)..]}");
        }

        terminal.Out.WriteLine("Examples:\n" + string.Concat(examples.Select(line => $"  gapflight {line}\n")));
    }

    private static IEnumerable<Option> Options(ParseResult parsed) =>
        parsed.CommandResult.Command.Options.Union(parsed.RootCommandResult.Command.Options);
}
