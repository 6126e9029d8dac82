using System.Text.Json.Nodes;
using GapFlight.Cli.Output;
using GapFlight.Ground;
using GapFlight.Ground.Periods;
using GapFlight.Ground.Sources;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Demod;

/// <summary>Writes each period as it comes, as CSV or JSON or both, and sums them up at the end.</summary>
internal sealed class PeriodOutput(Recording source, Scale scale, TextWriter? csv, TextWriter? json)
{
    private readonly RunningMean mean = new([]);
    private readonly PeriodColumns columns = new(source.HasDates ? source.UnixS : null, scale.TiltGravityMps2);
    private readonly PeriodTally tally = new()
    {
        IsExpected = source is StoredRun run ? new ExpectedLosses(run.Reader, run.Settings).Explain : null,
    };

    /// <summary>Set when the samples come through a pipe, and somebody may be waiting for each period.</summary>
    public bool Live { get; init; }

    public required Provenance Provenance { get; init; }

    /// <summary>Set once the last period has come.</summary>
    public Demodulation? Result { get; set; }

    public SystematicsAdvice? Systematics { get; set; }

    public long Count => mean.Used + mean.LeftOut;

    public void Add(PeriodResult period, double temperatureC)
    {
        if (Count == 0)
            Open();
        else
            json?.Write(",\n");
        mean.Add(period);
        tally.Add(period);
        object[] appended = columns.CellsOf(period, temperatureC);
        if (source.OriginS is not 0 and var originS)
            period = period with { StartS = period.StartS + originS, EndS = period.EndS + originS };
        object[] cells = [.. PeriodTable.Row(period), .. appended];
        if (csv is not null)
            Csv.WriteRow(csv, cells);
        json?.Write(PeriodTable.ToJson([.. PeriodTable.Columns, .. columns.Appended], cells).ToJsonString());
        if (Live)
            (csv ?? json)?.Flush();
    }

    public void Summarise(TextWriter? text, TextWriter remarks)
    {
        if (Count == 0)
            Open();
        if (json is not null)
            CloseJson(json);
        if (!Result!.HasNoiseModel)
            remarks.WriteLine("No noise model was given, so sigma is estimated from the data.");
        tally.WriteNotes(remarks);
        foreach (string warning in tally.Warnings().Concat(SystematicsSummary.Warnings(Systematics)))
            remarks.WriteLine($"warning: {warning}");
        foreach (string warning in Result.Disagreements())
            remarks.WriteLine($"warning: {warning}");
        if (text is null)
            return;
        MeanSummary.Write(text, mean, scale, tally.Excluded);
        RowAccount rows = Result.Rows;
        text.WriteWrapped(
            RowShare.Text(
                rows.Used,
                rows.Rows,
                (rows.Masked, "are marked as turning, settling or unusable"),
                (rows.InFlaggedPeriods, "lie in flagged or excluded periods"),
                (rows.Dropped, "were taken in motion, disturbed, or outside the periods")
            )
        );
    }

    private void CloseJson(TextWriter writer)
    {
        JsonObject summary = MeanSummary.Json(mean, scale, tally.Excluded);
        summary["period_s"] = Result!.PeriodS;
        summary["rows"] = Result.Rows.Rows;
        summary["rows_used"] = Result.Rows.Used;
        summary["rows_masked"] = Result.Rows.Masked;
        summary["rows_in_flagged_periods"] = Result.Rows.InFlaggedPeriods;
        summary["rows_dropped"] = Result.Rows.Dropped;
        summary["sigma_from"] = Result.HasNoiseModel ? "model" : "data";
        summary["systematics"] = SystematicsSummary.Json(Systematics);
        summary["provenance"] = Provenance.ToJson();
        writer.Write($"\n],\n{summary.ToJsonString()[1..]}\n");
        writer.Flush();
    }

    private void Open()
    {
        if (csv is not null)
            columns.WriteHeader(csv);
        json?.Write("{\"periods\":[\n");
    }
}
