using GapFlight.Ground.Sources;

namespace GapFlight.Cli.Report;

internal sealed class ReportVerb : Verb
{
    public ReportVerb()
        : base("report", "Make one HTML page of a run, which opens offline.")
    {
        AddArgument("RUN", "A run folder.");
        AddOption("--out", "FILE", "Default: standard output, or report.html in the run folder if that is a screen.");
        AddWindow();
        AddTilt("Give the results and the plots as tilt, in µrad.");
        AddProfile("A profile whose [site] and noise model replace the run's.");
    }

    public override IReadOnlyList<string> Examples => ["report runs/first --out first.html"];

    protected override bool ReadsRun => true;

    protected override int Run(Terminal terminal)
    {
        using var run = new StoredRun(Text("RUN")!, WithWindow(ReadingWith(Entries())));
        string? path = Text("--out");
        if (path is null && terminal.OutIsScreen)
            path = Path.Combine(Path.GetDirectoryName(run.Reader.FilePath)!, "report.html");
        ReportSession.Write(run, ScaleFor(run.GravityMps2), path, terminal);
        return ExitCode.Done;
    }
}
