using System.Globalization;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Reference;

internal sealed class ReferenceVerb : Verb
{
    public ReferenceVerb()
        : base("reference", "Give an Elliptec or an AMC its true angle after a power-up. An AMC turns to do so.")
    {
        AddProfile();
        AddOption(
            "--at-deg",
            "ANGLE",
            "Where the stage stands now, within 10 degrees, with its cables free. Home is 0."
        );
        AddFlag("--recover", "You have looked at the rig: move it although it was left in safe mode or locked.");
    }

    public override IReadOnlyList<string> Examples => ["reference --config emulated-amc --at-deg 0"];

    protected override int Run(Terminal terminal)
    {
        if (!double.TryParse(Text("--at-deg"), NumberStyles.Float, CultureInfo.InvariantCulture, out double angleDeg))
            throw new InputException("--at-deg is needed: look at the stage, and give its angle from home in degrees.");
        var profile = new Profile(Entries());
        terminal.Out.WriteLine(ReferenceSession.Run(profile, double.DegreesToRadians(angleDeg), Flag("--recover")));
        return ExitCode.Done;
    }
}
