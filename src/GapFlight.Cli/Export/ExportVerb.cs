using GapFlight.Archive.Runs;
using GapFlight.Cli.Output;
using GapFlight.Ground.Sources;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Export;

internal sealed class ExportVerb : Verb
{
    public ExportVerb()
        : base("export", "Print a table of a run as CSV. The run may be live or killed.")
    {
        AddArgument("RUN", "A run folder.");
        AddOption("--table", "samples|periods|events|housekeeping|notes", "Default: periods.");
        AddWindow();
        AddFlag("--utc", "Append the date to samples and housekeeping too.");
        AddTilt("Append the periods' tilt and its sigma, in µrad.");
        AddProfile("A profile whose [site] replaces the run's.");
    }

    private enum Table
    {
        Samples,
        Periods,
        Events,
        Housekeeping,
        Notes,
    }

    public override IReadOnlyList<string> Examples =>
        ["export runs/first --table samples > samples.csv", "export runs/first --from 2026-03-01 --tilt > tilt.csv"];

    protected override bool ReadsRun => true;

    protected override int Run(Terminal terminal)
    {
        Table table = Choice<Table>("--table") ?? Table.Periods;
        using var run = new StoredRun(Text("RUN")!, WithWindow(ReadingWith(Entries())));
        if (Flag("--tilt") && table != Table.Periods)
            throw new InputException("--tilt is for the table of periods. For a series, use gapflight reconstruct.");
        if (Flag("--utc") && !run.Dates.Exist)
            Warn("This run has no dates, so utc is empty. A simulated run has them if it is flown with sim.start_utc.");
        if (table == Table.Periods)
            WritePeriods(run, terminal.Out);
        else if (table == Table.Notes)
            WriteNotes(run, terminal.Out);
        else
            WriteStored(run, Enum.Parse<RunTable>($"{table}"), table == Table.Events || Flag("--utc"), terminal.Out);
        return ExitCode.Done;
    }

    private static void WriteNotes(StoredRun run, TextWriter writer)
    {
        writer.Write("number,from_s,to_s,from_utc,to_utc,kind,text,written_utc,withdrawn_utc\n");
        foreach (Note note in run.Reader.Notes.Where(note => note.Meets(run.Window.FromS, run.Window.ToS)))
        {
            Csv.WriteRow(
                writer,
                note.Number,
                note.FromS,
                note.ToS,
                Utc.Cell(run.UnixS(note.FromS)),
                Utc.Cell(run.UnixS(note.ToS)),
                note.Kind,
                note.Text,
                note.WrittenUtc,
                note.WithdrawnUtc
            );
        }
    }

    /// <summary>Each of these tables starts with its time.</summary>
    private static void WriteStored(StoredRun run, RunTable table, bool dated, TextWriter writer)
    {
        Csv.WriteRow(writer, dated ? [.. run.Reader.Columns(table), "utc"] : run.Reader.Columns(table));
        foreach (object[] cells in run.Reader.Cells(table, run.Window.FromS, run.Window.ToS))
        {
            double timeS = cells[0] as double? ?? double.NaN;
            if (run.Window == Window.All || run.Window.Holds(timeS))
                Csv.WriteRow(writer, dated ? [.. cells, Utc.Cell(run.UnixS(timeS))] : cells);
        }
    }

    private void WritePeriods(StoredRun run, TextWriter writer)
    {
        var columns = new PeriodColumns(run.UnixS, ScaleFor(run.GravityMps2).TiltGravityMps2);
        List<PeriodResult> periods = run.Periods();
        columns.WriteHeader(writer);
        foreach (PeriodResult period in periods)
        {
            object[] appended = columns.CellsOf(period, run.Reader.MeanTemperatureC(period));
            Csv.WriteRow(writer, [.. PeriodTable.Row(period), .. appended]);
        }
    }
}
