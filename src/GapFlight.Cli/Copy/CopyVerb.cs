using GapFlight.Archive.Runs;

namespace GapFlight.Cli.Copy;

internal sealed class CopyVerb : Verb
{
    public CopyVerb()
        : base("copy", "Copy a run whole, as it stands. The run may be live or killed.")
    {
        AddArgument("RUN", "A run folder.");
        AddArgument("DIR", "A new or empty folder.");
    }

    public override IReadOnlyList<string> Examples => ["copy runs/first first-copy"];

    protected override int Run(Terminal terminal)
    {
        using var run = new RunReader(Text("RUN")!, terminal.Warn);
        string folder = Text("DIR")!;
        long lastPeriod = RunCopy.Make(run, folder);
        string reach = lastPeriod < 0 ? "has no period yet" : $"ends with period {lastPeriod}";
        terminal.Out.WriteLine($"The copy is in {folder}, and {reach}.");
        return ExitCode.Done;
    }
}
