using GapFlight.Host.Profiles;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Cli.Receive;

internal sealed class ReceiveVerb : Verb
{
    private const int MostPacketsPerS = 1000;

    public ReceiveVerb()
        : base("receive", "Keep a copy of the run of an instrument that runs with --link, through any loss of contact.")
    {
        AddOption("--out", "DIR", "The run folder on the ground. A new run on board gets a new folder beside it.");
        AddOption(
            "--rate",
            "N",
            "The most packets a second, of up to 1.4 kB each. The instrument's link.resend_per_s is the upper limit."
        );
        AddFlag("--once", "End as soon as nothing is missing. Otherwise it follows the run until it is stopped.");
        AddOption("--duration", "D", "End after this long, as at the end of a pass.");
        AddProfile();
    }

    public override IReadOnlyList<string> Examples =>
        ["receive --out ground/run", "receive --out ground/run --once --duration 3h --rate 20"];

    protected override int Run(Terminal terminal)
    {
        string folder = Text("--out") ?? throw new InputException("Name the folder for the run with --out.");
        if (File.Exists(folder))
            throw new InputException($"{folder}: this is a file. --out names a folder.");
        double rate = Positive("--rate") ?? MostPacketsPerS;
        if (rate < 1)
            throw new InputException($"--rate {Text("--rate")}: the least is one packet a second.");
        LinkSettings link = new Profile(Entries()).Link;
        using var signals = new StopSignals();
        using var pass = new Pass(link, folder, (int)Math.Min(rate, MostPacketsPerS), terminal);
        pass.Follow(Flag("--once"), DurationS("--duration") ?? double.PositiveInfinity, signals.Token);
        if (pass.Folder is null)
            throw Commanding.CommandVerb.NoAnswer(link);
        terminal.Out.WriteLine($"The run is in {pass.Folder}. {pass.Standing}");
        return pass.IsWhole || !Flag("--once") ? ExitCode.Done : ExitCode.Failed;
    }
}
