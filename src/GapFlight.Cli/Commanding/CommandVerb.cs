using System.CommandLine;
using System.Text.Json.Nodes;
using GapFlight.Flight.Commands;
using GapFlight.Host.Profiles;
using GapFlight.Link;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Commanding;

internal sealed class CommandVerb : Verb
{
    public CommandVerb()
        : base("command", "Send a command to an instrument that runs with --link, and wait for its end.")
    {
        string list = string.Concat(Telecommand.All.Select(command => $"\n{command.Usage}: {command.Description}."));
        Command.Arguments.Add(
            new Argument<string[]>("COMMAND") { Description = "One of:" + list, Arity = ArgumentArity.OneOrMore }
        );
        AddOption("--timeout", "D", "How long to wait for completion, and to repeat safe. Default: 10min.");
        AddProfile();
        AddJson();
    }

    public override IReadOnlyList<string> Examples => ["command stop", "command move 1.57", "command set period_s 900"];

    protected override int Run(Terminal terminal)
    {
        if (Telecommand.Parse(Texts("COMMAND"), out string? mistake) is not { } command)
            throw new InputException($"{string.Join(' ', Texts("COMMAND"))}: {mistake}.");
        LinkSettings link = new Profile(Entries()).Link;
        using var client = new CommandClient(link, command);
        void Repeating() => terminal.Warn("No answer yet. Sending safe again until it is acknowledged.");
        if (client.Send(TimeSpan.FromSeconds(DurationS("--timeout") ?? 600), Repeating) is not { } report)
        {
            throw new IOException(
                $"No answer from {link.ReachedAt()}. "
                    + "Check that gapflight run --link is running, that it has the same link.command_port "
                    + $"and link.apid ({link.Apid}), and that this address is among link.allowed_senders."
            );
        }

        string outcome = report.Stage switch
        {
            CommandStage.Completed => double.IsNaN(report.Value) ? "completed" : ProfileKey.Number(report.Value),
            CommandStage.Accepted => "accepted, but not completed in time",
            _ => $"{Names.Of(report.Stage)}, because {report.Reason.Text()}",
        };
        if (WantsJson)
        {
            terminal.WriteJson(
                new JsonObject
                {
                    ["command"] = command.Text,
                    ["outcome"] = Names.Of(report.Stage),
                    ["reason"] = Names.Of(report.Reason),
                    ["value"] = Figures.Json(report.Value),
                }
            );
        }
        else
        {
            TextWriter writer = report.Stage == CommandStage.Completed ? terminal.Out : terminal.Error;
            writer.WriteLine($"{command.Text}: {outcome}");
        }

        return report.Stage == CommandStage.Completed ? ExitCode.Done : ExitCode.Failed;
    }
}
