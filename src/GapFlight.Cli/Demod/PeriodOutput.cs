using System.Text.Json.Nodes;
using GapFlight.Cli.Output;
using GapFlight.Ground.Periods;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Demod;

/// <summary>Writes each period as it comes, as CSV or JSON or both, and sums them up at the end.</summary>
internal sealed class PeriodOutput(TextWriter? csv, TextWriter? json)
{
    private readonly RunningMean mean = new([]);
    private readonly PeriodTally tally = new();

    /// <summary>Set when the samples come through a pipe, and somebody may be waiting for each period.</summary>
    public bool Live { get; init; }

    public double OriginS { get; set; }

    /// <summary>Set once the last period has come.</summary>
    public Demodulation? Result { get; set; }

    public SystematicsAdvice? Systematics { get; set; }

    public long Count => mean.Used + mean.LeftOut;

    public void Add(PeriodResult period)
    {
        if (Count == 0)
            Open();
        else
            json?.Write(",\n");
        mean.Add(period);
        tally.Add(period);
        if (OriginS != 0)
            period = period with { StartS = period.StartS + OriginS, EndS = period.EndS + OriginS };
        if (csv is not null)
            PeriodTable.Write(csv, period);
        json?.Write(PeriodTable.ToJson(period).ToJsonString());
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
        foreach (string warning in tally.Warnings().Concat(SystematicsSummary.Warnings(Systematics)))
            remarks.WriteLine($"warning: {warning}");
        foreach (string warning in Result.Disagreements())
            remarks.WriteLine($"warning: {warning}");
        if (text is null)
            return;
        MeanSummary.Write(text, mean);
        RowAccount rows = Result.Rows;
        text.WriteWrapped(
            RowShare.Text(
                rows.Used,
                rows.Rows,
                (rows.Masked, "are marked as turning, settling or unusable"),
                (rows.InFlaggedPeriods, "lie in flagged periods"),
                (rows.Dropped, "were taken in motion, disturbed, or outside the periods")
            )
        );
    }

    private void CloseJson(TextWriter writer)
    {
        JsonObject summary = MeanSummary.Json(mean);
        summary["period_s"] = Result!.PeriodS;
        summary["rows"] = Result.Rows.Rows;
        summary["rows_used"] = Result.Rows.Used;
        summary["rows_masked"] = Result.Rows.Masked;
        summary["rows_in_flagged_periods"] = Result.Rows.InFlaggedPeriods;
        summary["rows_dropped"] = Result.Rows.Dropped;
        summary["sigma_from"] = Result.HasNoiseModel ? "model" : "data";
        summary["systematics"] = SystematicsSummary.Json(Systematics);
        writer.Write($"\n],\n{summary.ToJsonString()[1..]}\n");
        writer.Flush();
    }

    private void Open()
    {
        if (csv is not null)
            PeriodTable.WriteHeader(csv);
        json?.Write("{\"periods\":[\n");
    }
}
