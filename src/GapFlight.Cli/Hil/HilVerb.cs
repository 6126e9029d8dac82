using GapFlight.Host.Profiles;

namespace GapFlight.Cli.Hil;

internal sealed class HilVerb : Verb
{
    public HilVerb()
        : base(
            "hil",
            "Run the acceptance procedures on the profile's rig. The stage moves, and is left unlocked at home."
        )
    {
        AddProfile();
        AddOption("--out", "DIR", "Where to write junit.xml and report.json. Default: hil-results.");
        AddFlag("--recover", "You have looked at the rig: move it although it was left in safe mode.");
        AddJson();
    }

    public override IReadOnlyList<string> Examples => ["hil --config emulated-bench --out hil-results"];

    protected override int Run(Terminal terminal)
    {
        TextWriter progress = WantsJson ? terminal.Error : terminal.Out;
        HilReport report = HilSession.Run(
            new Profile(Entries()),
            Text("--out") ?? "hil-results",
            Flag("--recover"),
            progress
        );
        Show(report, terminal);
        return report.Passed ? ExitCode.Done : ExitCode.Failed;
    }
}
