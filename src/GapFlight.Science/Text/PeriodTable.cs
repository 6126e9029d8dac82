using System.Text.Json.Nodes;

namespace GapFlight.Science.Text;

/// <summary>The table of periods, as periods.csv and the run file both have it.</summary>
internal static class PeriodTable
{
    public const int NumberColumns = 12;

    public static readonly string[] Columns =
    [
        "period",
        "t_start_s",
        "t_end_s",
        "n_used",
        "a_y",
        "a_z",
        "sigma_y",
        "sigma_z",
        "slope_y",
        "slope_z",
        "bias_y",
        "bias_z",
        "flags",
        "notes",
    ];

    public static object[] Row(PeriodResult period) =>
        [
            period.Index,
            period.StartS,
            period.EndS,
            period.SamplesUsed,
            period.Y.MeanMps2,
            period.Z.MeanMps2,
            period.Y.SigmaMps2,
            period.Z.SigmaMps2,
            period.Y.SlopeMps3,
            period.Z.SlopeMps3,
            period.Y.BiasMps2,
            period.Z.BiasMps2,
            Names.OfFlags(period.Flags),
            Names.OfFlags(period.Notes),
        ];

    public static JsonObject ToJson(PeriodResult period) => ToJson(Columns, Row(period));

    public static JsonObject ToJson(string[] columns, object[] cells)
    {
        static JsonNode? Json(object cell) =>
            cell is string words ? JsonValue.Create(words) : Figures.Json(Convert.ToDouble(cell, null));
        return new JsonObject(columns.Zip(cells, (name, cell) => KeyValuePair.Create(name, Json(cell))));
    }

    public static void WriteHeader(TextWriter writer) => writer.Write(string.Join(',', Columns) + "\n");

    public static void Write(TextWriter writer, PeriodResult period) => Csv.WriteRow(writer, Row(period));

    /// <summary>A word that is not ours is still somebody's doubt, and excludes the period.</summary>
    public static PeriodFlags FlagsOf(string cell)
    {
        PeriodFlags doubts = PeriodFlags.None;
        foreach (string word in Words(cell))
            doubts |= Names.TryParse(word, out PeriodFlags flag) ? flag : PeriodFlags.Excluded;
        return doubts;
    }

    public static PeriodResult FromRow(ReadOnlySpan<double> numbers, string flags, string notes)
    {
        PeriodNotes remarks = PeriodNotes.None;
        foreach (string word in Words(notes))
            remarks |= Names.TryParse(word, out PeriodNotes note) ? note : PeriodNotes.None;
        return new PeriodResult(
            Index: (long)numbers[0],
            StartS: numbers[1],
            EndS: numbers[2],
            SamplesUsed: (int)numbers[3],
            Y: new(MeanMps2: numbers[4], SigmaMps2: numbers[6], SlopeMps3: numbers[8], BiasMps2: numbers[10]),
            Z: new(MeanMps2: numbers[5], SigmaMps2: numbers[7], SlopeMps3: numbers[9], BiasMps2: numbers[11]),
            FlagsOf(flags),
            remarks
        );
    }

    public static IEnumerable<string> ForeignFlags(string cell) =>
        Words(cell).Where(word => !Names.TryParse(word, out PeriodFlags _));

    private static string[] Words(string cell) =>
        cell.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
