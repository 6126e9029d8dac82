using System.CommandLine;
using System.Globalization;
using GapFlight.Cli.Output;
using GapFlight.Ground;
using GapFlight.Hal;
using GapFlight.Host.Profiles;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;

namespace GapFlight.Cli;

/// <summary>
/// One verb of the command line. Options are declared as text and converted here, so that every mistake gets the same
/// kind of message.
/// </summary>
internal abstract class Verb(string name, string description)
{
    private IReadOnlyList<Driver> drivers = [];
    private ParseResult? parsed;
    private bool takesPlot;
    private PageFile? plotFile;

    public Command Command { get; } = new(name, description);

    public abstract IReadOnlyList<string> Examples { get; }

    protected Terminal Terminal { get; private set; } = null!;

    protected bool WantsJson => Flag("--json");

    protected string[] Configs => Texts("--config");

    /// <summary>Whether the input is a run, which leaves fewer keys of the profile to choose.</summary>
    protected virtual bool ReadsRun => false;

    protected bool HasProfile => Configs.Length > 0 || Texts("--set").Length > 0;

    public int Run(ParseResult result, Terminal terminal, IReadOnlyList<Driver> known)
    {
        drivers = known;
        parsed = result;
        Terminal = terminal with { Provenance = new Provenance(result), Warnings = [] };
        plotFile = takesPlot && Text("--plot") is { } path ? new PageFile("--plot", path) : null;
        return Run(Terminal);
    }

    /// <param name="plots">Makes the page of --plot.</param>
    protected int Show(ISummary summary, Terminal terminal, Func<Page>? plots = null)
    {
        foreach (string warning in summary.Warnings())
            terminal.Warn(Flags.Spell(warning));
        if (WantsJson)
            terminal.WriteJson(summary.ToJson());
        else
            summary.Write(terminal.Out);
        plotFile?.Write(plots!(), terminal);
        return ExitCode.Done;
    }

    protected abstract int Run(Terminal terminal);

    protected void AddArgument(string argument, string help) =>
        Command.Arguments.Add(new Argument<string>(argument) { Description = help });

    protected void AddOptionalArgument(string argument, string help) =>
        Command.Arguments.Add(new Argument<string>(argument) { Description = help, Arity = ArgumentArity.ZeroOrOne });

    protected void AddOption(string option, string valueName, string help) =>
        Command.Options.Add(new Option<string>(option) { Description = help, HelpName = valueName });

    protected void AddFlag(string option, string help) =>
        Command.Options.Add(new Option<bool>(option) { Description = help });

    protected void AddJson() => AddFlag("--json", "Print the result as JSON.");

    protected void AddProfile(string? help = null)
    {
        help ??= "The profile: a file, or the name of a shipped one. Without it the built-in paper profile applies.";
        Command.Options.Add(
            new Option<string[]>("--config") { Description = $"{help} Of several, the later wins.", HelpName = "FILE" }
        );
        Command.Options.Add(
            new Option<string[]>("--set")
            {
                Description = "Override one key. May be repeated.",
                HelpName = "section.key=value",
            }
        );
    }

    protected void AddWindow()
    {
        AddOption("--from", "T", "Use only what starts at or after this time: the record's own, or ISO 8601.");
        AddOption("--to", "T", "Use only what ends at or before this time.");
    }

    protected RecordingOptions WithWindow(RecordingOptions options) =>
        options with
        {
            Table = options.Table with { From = Text("--from"), To = Text("--to") },
        };

    protected void AddTilt(string help = "Give the summary and the plots as tilt, in µrad.") =>
        AddFlag("--tilt", $"{help} It needs site.gravity_mps2.");

    protected Scale ScaleFor(double gravityMps2) =>
        Flag("--tilt") && gravityMps2 == 0
            ? throw new InputException("--tilt needs the local gravity. Give it as in --set site.gravity_mps2=9.81.")
            : new Scale(gravityMps2, Flag("--tilt"));

    protected ProfileEntries NoEntries() => new(drivers);

    /// <summary>The keys of --config and then of --set.</summary>
    protected ProfileEntries Entries()
    {
        ProfileEntries entries = NoEntries();
        foreach (string path in Configs)
        {
            if (path is "")
                throw new InputException("--config must not be empty.");
            ProfileEntries file = NoEntries();
            ShippedProfiles.AddFileOrShipped(file, path);

            // A redirection that failed leaves an empty file, which would pass for the paper's instrument.
            if (!file.All.Any())
                Terminal.Warn($"{path} sets no key, so the built-in defaults apply.");
            entries.Overlay(file);
        }

        foreach (string assignment in Texts("--set"))
        {
            entries.AddAssignment(assignment);
            if (IdleKeys.Ignores(Command.Name, assignment.TrimStart().ToLowerInvariant(), ReadsRun))
                Terminal.Warn($"--set {assignment} has no effect on {Command.Name}{(ReadsRun ? " of a run" : "")}.");
        }

        return entries;
    }

    protected void Warn(string text) => Terminal.Warn(Flags.Spell(text));

    /// <summary>Has a recording say at once what it assumes and doubts.</summary>
    protected RecordingOptions ReadingWith(ProfileEntries entries) =>
        new()
        {
            Entries = entries,
            Inform = text => Terminal.Error.WriteLine(Flags.Spell(text)),
            Warn = Warn,
        };

    protected string? Text(string option)
    {
        string? text = parsed!.GetValue<string>(option);
        return text is "" ? throw new InputException($"{option} must not be empty.") : text;
    }

    protected string[] Texts(string option) => parsed!.GetValue<string[]>(option) ?? [];

    protected bool Flag(string option) => parsed!.GetValue<bool>(option);

    protected double? DurationS(string option, bool mayBeZero = false)
    {
        if (Text(option) is not { } text)
            return null;
        if (Durations.TryParse(text, out double seconds) && (mayBeZero ? seconds >= 0 : seconds > 0))
            return seconds;
        throw new InputException(
            $"{option} {text}: a duration is a positive number of seconds, or like 90s, 10min, 3h or 2d."
        );
    }

    /// <summary>A time as a duration from zero or as ISO 8601, exactly.</summary>
    protected decimal? InstantS(string option)
    {
        if (Text(option) is not { } text)
            return null;
        if (Durations.TryParseExact(text, out decimal seconds) || Cells.TryInstant(text, out seconds))
            return seconds;
        throw new InputException($"{option} {text}: a time is in seconds, or like 10min or 3h, or ISO 8601.");
    }

    protected double? Number(string option)
    {
        if (Text(option) is not { } text)
            return null;
        return Cells.TryNumber(text, decimalComma: false, out double value)
            ? value
            : throw new InputException($"{option} {text}: a number is needed.");
    }

    /// <summary>Within bounds that let it be squared or inverted without overflow.</summary>
    protected double? Positive(string option)
    {
        if (Text(option) is not { } text)
            return null;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && value is > 1e-100 and < 1e100)
            return value;
        throw new InputException($"{option} {text}: a positive number is needed.");
    }

    protected T? Choice<T>(string option)
        where T : struct, Enum
    {
        if (Text(option) is not { } text)
            return null;
        if (Names.TryParse(text, out T value))
            return value;
        string choices = string.Join(", ", Enum.GetValues<T>().Select(Names.Of));
        throw new InputException($"{option} {text}: choose one of {choices}.");
    }

    protected void AddPlot()
    {
        takesPlot = true;
        AddOption("--plot", "FILE", "Also write the plots, as one HTML page.");
    }

    /// <summary>
    /// Science refuses bad input with an <see cref="ArgumentException"/>, which knows the cause but not the place.
    /// </summary>
    protected static T At<T>(string place, Func<T> compute)
    {
        try
        {
            return compute();
        }
        catch (ArgumentException problem)
        {
            throw new InputException($"{place}: {problem.Message}");
        }
    }
}
