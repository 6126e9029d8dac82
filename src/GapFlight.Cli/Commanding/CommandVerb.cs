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
            new Argument<string[]>("COMMAND") { Description = "One of:" + list, Arity = ArgumentArity.ZeroOrMore }
        );
        AddOption("--at", "TIME", "Put it into the schedule on board, for a date in ISO 8601 or a delay such as +2h.");
        AddOption("--file", "FILE", "Put a command file into the schedule. Times without a date count from now.");
        AddOption("--timeout", "D", "How long to wait for completion, and to repeat safe. Default: 10min.");
        AddProfile();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        [
            "command stop",
            "command move 1.57",
            "command set period_s 900",
            "command --at 2027-01-05T12:00Z stop",
            "command --file plan.txt",
            "command list_schedule",
        ];

    public static IOException NoAnswer(LinkSettings link) =>
        new(
            $"No answer from {link.ReachedAt()}. "
                + "Check that gapflight run --link is running, that it has the same link.command_port "
                + $"and link.apid ({link.Apid}), and that this address is among link.allowed_senders."
        );

    protected override int Run(Terminal terminal)
    {
        string[] words = Texts("COMMAND");
        if (Text("--file") is { } path)
        {
            return words.Length == 0 && Text("--at") is null
                ? Show(new Upload(new Profile(Entries()).Link, Warn).OfFile(path), terminal)
                : throw new InputException("--file brings its own commands and times. Give it alone.");
        }

        if (words.Length == 0)
            throw new InputException("Name a COMMAND, or give --file. gapflight command --help lists the commands.");
        if (Telecommand.Parse(words, out string? mistake) is not { } command)
            throw new InputException($"{string.Join(' ', words)}: {mistake}.");
        LinkSettings link = new Profile(Entries()).Link;
        if (Text("--at") is { } time)
            return Show(new Upload(link, Warn).OfCommand(command, time), terminal);
        if (command.Command?.Id == CommandId.ListSchedule)
            return Show(new ScheduleSummary(new ScheduleClient(link).Read() ?? throw NoAnswer(link)), terminal);
        return Send(command, link, terminal);
    }

    private int Send(Telecommand command, LinkSettings link, Terminal terminal)
    {
        using var client = new CommandClient(link, command);
        void Repeating() => terminal.Warn("No answer yet. Sending safe again until it is acknowledged.");
        Answer report = client.Send(TimeSpan.FromSeconds(DurationS("--timeout") ?? 600), Repeating)
            ?? throw NoAnswer(link);
        string outcome = report.Stage switch
        {
            CommandStage.Completed => double.IsNaN(report.Value) ? "completed" : ProfileKey.Number(report.Value),
            CommandStage.Accepted => "accepted, but not completed in time",
            _ => $"{Names.Of(report.Stage)}, because {report.Reason.Text(command.Command ?? default)}",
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
