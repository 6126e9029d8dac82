using GapFlight.Archive.Runs;

namespace GapFlight.Cli.Export;

internal sealed class ExportVerb : Verb
{
    public ExportVerb()
        : base("export", "Print a table of a run as CSV. The run may be live or killed.")
    {
        AddArgument("RUN", "A run folder.");
        AddOption("--table", "samples|periods|events|housekeeping", "Default: periods.");
    }

    public override IReadOnlyList<string> Examples => ["export runs/first --table samples > samples.csv"];

    protected override int Run(Terminal terminal)
    {
        RunTable table = Choice<RunTable>("--table") ?? RunTable.Periods;
        using var run = new RunReader(Text("RUN")!, terminal.Warn);
        run.Export(table, terminal.Out);
        return ExitCode.Done;
    }
}
