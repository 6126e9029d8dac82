using System.CommandLine;
using GapFlight.Archive;
using GapFlight.Flight.Commands;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Profiles;

internal sealed class ProfileVerb : Verb
{
    public ProfileVerb()
        : base("profile", "List the shipped profiles, or write one out to edit.")
    {
        Command.Arguments.Add(
            new Argument<string>("NAME") { Description = "A shipped profile.", Arity = ArgumentArity.ZeroOrOne }
        );
        AddOption("--out", "FILE", "Write it to a new file, and not to standard output.");
        AddFlag("--all", "Give every key with its value, in place of the commented file.");
    }

    public override IReadOnlyList<string> Examples => ["profile pi-adxl355 --out bench.toml", "profile paper --all"];

    protected override int Run(Terminal terminal)
    {
        if (Text("NAME") is not { } name)
        {
            foreach (string shipped in ShippedProfiles.Names)
            {
                string firstComment = ShippedProfiles.Find(shipped)!.Split('\n')[0].TrimStart('#', ' ');
                terminal.Out.WriteLine($"{shipped,-16}{firstComment}");
            }

            return ExitCode.Done;
        }

        string text = ShippedProfiles.Find(name) ?? throw ShippedProfiles.Unknown(name);
        if (Flag("--all"))
        {
            ProfileEntries entries = NoEntries();
            entries.AddToml(text, name);
            text = new Profile(entries).ToToml();
        }

        if (Text("--out") is not { } path)
            terminal.Out.Write(text);
        else if (Path.Exists(path))
            throw new InputException($"--out {path}: that file exists, and is not overwritten.");
        else
            AtomicFile.Write(path, writer => writer.Write(text));

        return ExitCode.Done;
    }
}
