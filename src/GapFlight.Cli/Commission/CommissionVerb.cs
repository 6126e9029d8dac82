using GapFlight.Hil.Commissioning;
using GapFlight.Science;

namespace GapFlight.Cli.Commission;

internal sealed class CommissionVerb : Verb
{
    private static readonly string[] Assents = [Setting.Home, Setting.ByHand, Setting.Untouched, Setting.Force];
    private static readonly string[] Statements =
    [
        Setting.Went,
        Setting.ForwardDeg,
        Setting.BackwardDeg,
        Setting.JogDeg,
    ];

    public CommissionVerb()
        : base("commission", "Lead from a base profile to one that flies. The stage moves, and is left at home.")
    {
        AddProfile("The base profile, which names the devices and their wiring: a file, or a shipped one.");
        AddOption("--out", "FILE", "The profile to write. The progress is kept beside it.");
        AddFlag("--home", "The stage stands at home now.");
        AddOption("--went", "y-to-z|z-to-y", "Which way the stage went from home, by the sensor's axes.");
        AddOption("--forward-deg", "DEGREES|here", "How far from home the cables allow, from y towards z.");
        AddOption("--backward-deg", "DEGREES|here", "How far they allow the other way.");
        AddOption("--jog-deg", "DEGREES", "Nudge the stage by up to 5 degrees either way.");
        AddFlag("--by-hand", "You turn the stage by hand: accept its new angle, and show the sense without a jog.");
        AddFlag("--untouched", "A stage that has no reference yet is as the last call left it.");
        AddFlag("--force", "Replace the profile if it exists. A copy of it is kept.");
        AddFlag("--restart", "Forget the progress, and begin again.");
        AddFlag("--recover", "You have looked at the rig: move it although it was left in safe mode.");
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        [
            "commission --config emulated-bench --out my.toml",
            "commission --config emulated-bench --out my.toml --went y-to-z --forward-deg 200 --backward-deg 20",
        ];

    protected override int Run(Terminal terminal)
    {
        Dictionary<string, string> answers = [];
        foreach (string setting in Assents.Where(setting => Flag(Flags.Of(setting))))
            answers[setting] = Owner.Yes;
        foreach (string setting in Statements)
        {
            if (Text(Flags.Of(setting)) is { } text)
                answers[setting] = text.ToLowerInvariant();
        }

        var request = new CommissionRequest(
            HasProfile ? Entries() : null,
            Text("--out") ?? throw new InputException("--out is needed: name the profile to write."),
            answers,
            Flag("--restart"),
            Flag("--recover")
        );
        return Show(new CommissionSession(request, terminal).Run(), terminal);
    }
}
