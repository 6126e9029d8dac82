using GapFlight.Analysis.Reconstruction;
using GapFlight.Archive;
using GapFlight.Cli.Output;
using GapFlight.Cli.Tables;
using GapFlight.Ground;
using GapFlight.Science.Text;
using GapFlight.Web.Plots;

namespace GapFlight.Cli.Reconstruct;

internal sealed class ReconstructVerb : TableVerb
{
    public ReconstructVerb()
        : base("reconstruct", "The acceleration at every sample time, free of bias and bridged through the flips.")
    {
        AddOption("--out", "FILE", "Write the series here, and not to standard output.");
        AddOption("--every", "D", "Thin the series: give its mean over each span of this length.");
        AddOption("--start", "T", "When one such span starts. Default: with the first period, as in demod.");
        AddTableOptions();
        AddDwellOptions();
        AddCalibrate();
        AddProfile();
        AddFlag("--utc", "Append the date to each row.");
        AddTilt();
        AddPlot();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        [
            "reconstruct runs/first --out series.csv --plot series.html",
            "reconstruct samples.csv --every 1min --out minutes.csv",
        ];

    protected override int Run(Terminal terminal)
    {
        string? path = Text("--out");
        if (path is not null)
            OutputFile.RefuseToOverwrite("--out", path, [Input, .. Configs]);
        using Recording source = OpenRecording(Entries());
        if (Flag("--calibrate"))
            source.ApplyCalibration();
        SeriesSummary? summary = null;
        if (path is null)
            summary = Reconstruct(source, WantsJson ? TextWriter.Null : terminal.Out);
        else
            AtomicFile.Write(path, writer => summary = Reconstruct(source, writer));

        // Where the series has standard output, the summary must not mix with it.
        terminal.Out.Flush();
        Terminal beside = path is null && !WantsJson ? terminal with { Out = terminal.Error } : terminal;
        return Show(summary!, beside, () => summary!.Page(source.Name));
    }

    private SeriesSummary Reconstruct(Recording source, TextWriter csv)
    {
        double? everyS = DurationS("--every");
        Scale scale = ScaleFor(source.GravityMps2);
        if (Flag("--utc") && !source.HasDates)
            Warn("This record has no dates, so utc is empty.");
        bool dated = Flag("--utc");
        var history = new SeriesHistory(everyS);
        void Write(SeriesPoint point)
        {
            if (history.IsEmpty)
                SeriesTable.WriteHeader(csv, dated);
            history.Add(point);
            string? utc = dated ? Utc.Cell(source.UnixS(point.TimeS)) : null;
            SeriesTable.Write(csv, point with { TimeS = point.TimeS + source.OriginS }, utc);
        }

        // Means over spans are few, and somebody may be waiting for each.
        Reconstruction series;
        using (var writer = new SeriesWriter(Write))
            series = Reconstruction.Of(source, everyS is null ? writer.Add : Write, everyS, InstantS("--start"));
        return new SeriesSummary(series, history, source, scale, everyS);
    }
}
