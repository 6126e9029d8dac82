using GapFlight.Host.Profiles;
using GapFlight.Link;
using GapFlight.Link.GroundSystems;

namespace GapFlight.Cli.Dictionary;

internal sealed class DictionaryVerb : Verb
{
    public DictionaryVerb()
        : base("dictionary", "Print the XTCE 1.2 dictionary of the packets, or write a ground system's files.")
    {
        AddOption("--yamcs", "DIR", "Write a Yamcs configuration, with events, alarms, ranges and verifiers.");
        AddOption("--cosmos", "DIR", "Write a plugin for OpenC3 COSMOS.");
        AddProfile();
    }

    public override IReadOnlyList<string> Examples =>
        ["dictionary > gapflight.xml", "dictionary --yamcs yamcs", "dictionary --cosmos cosmos"];

    protected override int Run(Terminal terminal)
    {
        var profile = new Profile(Entries());
        string? yamcs = Text("--yamcs");
        string? cosmos = Text("--cosmos");
        if (yamcs is null && cosmos is null)
            terminal.Out.Write(new XtceDictionary(profile.Link.Apid));
        if (yamcs is not null)
        {
            GroundFolder.Write(yamcs, YamcsFiles.Of(profile.Link, profile.Flight));
            terminal.Out.WriteLine($"Wrote {yamcs}. Copy its etc and mdb into the folder where Yamcs is installed.");
        }

        if (cosmos is not null)
        {
            GroundFolder.Write(cosmos, CosmosFiles.Of(profile.Link, profile.Flight));
            terminal.Out.WriteLine($"Wrote {cosmos}. Make the plugin in that folder, with: gem build");
        }

        return ExitCode.Done;
    }
}
