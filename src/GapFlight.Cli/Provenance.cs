using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using GapFlight.Host;

namespace GapFlight.Cli;

/// <summary>What made a result: the version, the input and the options.</summary>
internal sealed class Provenance(ParseResult parsed)
{
    private CommandResult Verb => parsed.CommandResult;

    /// <summary>The command as a shell would take it again.</summary>
    public string CommandLine =>
        string.Join(' ', parsed.Tokens.Select(token => Quoted(token.Value)).Prepend("gapflight"));

    public string Text => $"Made by GapFlight {Software.Version} with: {CommandLine}";

    public JsonObject ToJson()
    {
        static JsonArray Values(IEnumerable<Token> tokens) =>
            new([.. tokens.Select(token => JsonValue.Create(token.Value))]);
        var options = new JsonObject();
        foreach (OptionResult given in Verb.Children.OfType<OptionResult>().Where(option => !option.Implicit))
        {
            options[given.Option.Name] = given.Option switch
            {
                Option<bool> flag => parsed.GetValue(flag),
                Option<string[]> => Values(given.Tokens),
                _ => given.Tokens is [.., var last] ? last.Value : null,
            };
        }

        return new JsonObject
        {
            ["version"] = Software.Version,
            ["verb"] = Verb.Command.Name,
            ["input"] = Values(Verb.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)),
            ["options"] = options,
            ["command"] = CommandLine,
        };
    }

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./:=+,".Contains(letter))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
