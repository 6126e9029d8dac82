using GapFlight.Archive;
using GapFlight.Archive.Runs;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Profiles;

internal sealed class ProfileVerb : Verb
{
    public ProfileVerb()
        : base("profile", "List the shipped profiles, write one out to edit, or print the one that a run flew.")
    {
        AddOptionalArgument("NAME", "A shipped profile, or a run folder.");
        AddOption("--out", "FILE", "Write it to a new file, and not to standard output.");
        AddFlag("--all", "Give every key with its value, in place of the commented file.");
    }

    public override IReadOnlyList<string> Examples =>
        ["profile pi-adxl355 --out bench.toml", "profile paper --all", "profile runs/first"];

    protected override int Run(Terminal terminal)
    {
        if (Text("NAME") is not { } name)
        {
            int width = ShippedProfiles.Names.Max(shipped => shipped.Length) + 2;
            foreach (string shipped in ShippedProfiles.Names)
            {
                string firstComment = ShippedProfiles.Find(shipped)!.Split('\n')[0].TrimStart('#', ' ');
                terminal.Out.WriteLine($"{shipped.PadRight(width)}{firstComment}");
            }

            return ExitCode.Done;
        }

        string? text = ShippedProfiles.Find(name);
        if (text is null)
        {
            using StoredRun run = RunReader.IsRun(name)
                ? new StoredRun(name, ReadingWith(NoEntries()))
                : throw ShippedProfiles.Unknown(name);
            text = FlownProfile.Of(run);
        }
        else if (Flag("--all"))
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
