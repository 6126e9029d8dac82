using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Data.Common;
using GapFlight.Cli.Analyze;
using GapFlight.Cli.Calibrate;
using GapFlight.Cli.Characterize;
using GapFlight.Cli.Commanding;
using GapFlight.Cli.Commission;
using GapFlight.Cli.Copy;
using GapFlight.Cli.Demod;
using GapFlight.Cli.Design;
using GapFlight.Cli.Dictionary;
using GapFlight.Cli.Doctor;
using GapFlight.Cli.Export;
using GapFlight.Cli.Hil;
using GapFlight.Cli.Notes;
using GapFlight.Cli.Profiles;
using GapFlight.Cli.Receive;
using GapFlight.Cli.Reconstruct;
using GapFlight.Cli.Reference;
using GapFlight.Cli.Report;
using GapFlight.Cli.Run;
using GapFlight.Cli.Tables;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Host;
using GapFlight.Science;

namespace GapFlight.Cli;

/// <summary>The gapflight command line, for a program that brings devices of its own.</summary>
public static class App
{
    private static readonly KnownVerb[] AllVerbs =
    [
        new("run", () => new RunVerb()),
        new("demod", () => new DemodVerb()),
        new("reconstruct", () => new ReconstructVerb()),
        new("design", () => new DesignVerb()),
        new("analyze", () => new AnalyzeVerb()),
        new("characterize", () => new CharacterizeVerb()),
        new("calibrate", () => new CalibrateVerb()),
        new("export", () => new ExportVerb()),
        new("report", () => new ReportVerb()),
        new("note", () => new NoteVerb()),
        new("copy", () => new CopyVerb()),
        new("profile", () => new ProfileVerb()),
        new("doctor", () => new DoctorVerb()),
        new("reference", () => new ReferenceVerb()),
        new("commission", () => new CommissionVerb()),
        new("hil", () => new HilVerb()),
        new("command", () => new CommandVerb()),
        new("receive", () => new ReceiveVerb()),
        new("dictionary", () => new DictionaryVerb()),
    ];

    /// <summary>Runs one command as gapflight does, and returns the exit code.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="drivers">Devices beside the built-in ones. A profile chooses them by name, in [devices].</param>
    public static int Run(string[] args, params Driver[] drivers) => Run(args, Terminal.OfThisProcess(), drivers);

    /// <summary>The one place where a problem becomes a message and an exit code.</summary>
    internal static int Run(string[] args, Terminal terminal, params Driver[] drivers)
    {
        try
        {
            try
            {
                return Dispatch(args, terminal, BuiltInDrivers.With(drivers));
            }
            finally
            {
                terminal.Out.Flush();
            }
        }
        catch (Exception problem)
        {
            bool badInput = IsBadInput(problem);
            bool foreseen = badInput || problem is IOException or DbException;
            string preface = foreseen ? "" : $"internal fault, worth reporting. {problem.GetType().Name}: ";
            terminal.Error.WriteLine($"error: {preface}{Flags.Spell(problem.Message)}");
            return badInput ? ExitCode.BadInput : ExitCode.Failed;
        }
    }

    /// <summary>The verb of this name alone, or else all. Declaring every verb would slow the start of each.</summary>
    internal static Verb[] Verbs(string? name = null)
    {
        bool isVerb = Array.Exists(AllVerbs, verb => verb.Name == name);
        return [.. AllVerbs.Where(verb => !isVerb || verb.Name == name).Select(verb => verb.Make())];
    }

    private static int Dispatch(string[] args, Terminal terminal, IReadOnlyList<Driver> drivers)
    {
        Verb[] verbs = Verbs(args.FirstOrDefault());
        var root = new RootCommand(
            "Flies an accelerometer on a rotating stage, and measures acceleration free of the sensor's bias."
        );
        root.HelpName = "gapflight";
        foreach (Verb verb in verbs)
            root.Subcommands.Add(verb.Command);

        var noResponseFiles = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, noResponseFiles);
        Verb? chosen = verbs.FirstOrDefault(verb => verb.Command == parsed.CommandResult.Command);
        if (parsed.Errors.Count > 0)
            throw Mistake(parsed.Errors, chosen);
        if (parsed.Action is null && chosen is not null)
            return chosen.Run(parsed, terminal, drivers);
        if (args is ["--version"])
        {
            terminal.Out.WriteLine(Software.Version);
            return ExitCode.Done;
        }

        if (parsed.Action is HelpAction)
        {
            IEnumerable<string> examples = chosen?.Examples ?? verbs.Select(verb => verb.Examples[0]);
            Help.Show(parsed, (chosen as TableVerb)?.TableOptions ?? [], examples, terminal);
            return ExitCode.Done;
        }

        var streams = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            ProcessTerminationTimeout = null,
        };
        return parsed.Invoke(streams);
    }

    private static bool IsBadInput(Exception problem) =>
        problem is InputException or DirectoryNotFoundException or UnauthorizedAccessException or InvalidDataException;

    /// <summary>An unknown word is the likelier cause of any other errors.</summary>
    private static InputException Mistake(IReadOnlyList<ParseError> errors, Verb? chosen)
    {
        ParseError? unknown = errors.FirstOrDefault(error =>
            error.Message.StartsWith("Unrecognized", StringComparison.Ordinal)
        );
        string verb = chosen is null ? "" : chosen.Command.Name + " ";
        return new InputException($"{(unknown ?? errors[0]).Message} See gapflight {verb}--help.");
    }

    private sealed record KnownVerb(string Name, Func<Verb> Make);
}
