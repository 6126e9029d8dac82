using GapFlight.Host.Profiles;

namespace GapFlight.Cli.Doctor;

internal sealed class DoctorVerb : Verb
{
    public DoctorVerb()
        : base("doctor", "Check the wiring and each device, and say what to do about what is wrong. Nothing moves.")
    {
        AddProfile();
        AddJson();
    }

    public override IReadOnlyList<string> Examples => ["doctor --config emulated-bench"];

    protected override int Run(Terminal terminal)
    {
        var checkup = new Checkup(new Profile(Entries()));
        Show(checkup, terminal);
        return checkup.Good ? ExitCode.Done : ExitCode.Failed;
    }
}
