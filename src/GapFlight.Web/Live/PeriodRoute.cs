using System.Data.Common;
using System.Globalization;
using System.Text.Json.Nodes;
using GapFlight.Science;
using GapFlight.Science.Text;
using GapFlight.Web.Plots;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

/// <summary>The latest periods, or those of any range of the run, as JSON or CSV.</summary>
internal static class PeriodRoute
{
    public const string JsonPath = "/api/periods";
    public const string CsvPath = "/api/periods.csv";

    // Nearly two years of the default period. It bounds the memory that an answer takes from the instrument.
    private const int MostRows = 100_000;

    public static Reply Answer(ConsoleState state, string path, IQueryCollection query, long after)
    {
        TimeAxis time = state.Time;
        double fromS = Limit(query["from"], time) ?? double.MinValue;
        double toS = Limit(query["to"], time) ?? double.MaxValue;
        if (!(fromS <= toS))
            return Refusal("from and to must be in order, in seconds of run time, or in ISO 8601 on a run with dates.");
        bool wantsAll = path == CsvPath || query.ContainsKey("from") || query.ContainsKey("to");
        try
        {
            List<PeriodResult> periods =
            [
                .. (wantsAll ? state.AllPeriods() : state.LatestPeriods())
                    .TakeWhile(period => period.CentreS <= toS)
                    .Where(period => period.CentreS >= fromS && period.Index > after)
                    .Take(MostRows + 1),
            ];
            if (periods.Count > MostRows)
                return Refusal($"That is over {MostRows} periods. Narrow the range, or use gapflight export.");
            return path == CsvPath
                ? new Reply(StatusCodes.Status200OK, "text/csv", CsvOf(periods, time))
                : Reply.Json(new JsonArray([.. periods.Select(PeriodTable.ToJson)]));
        }
        catch (Exception problem) when (problem is InputException or IOException or DbException)
        {
            return Reply.Error(StatusCodes.Status503ServiceUnavailable, problem.Message);
        }
    }

    private static Reply Refusal(string text) => Reply.Error(StatusCodes.Status400BadRequest, text);

    /// <summary>Null if none is given, and NaN if it cannot be read.</summary>
    private static double? Limit(string? text, TimeAxis time)
    {
        if (text is null)
            return null;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double timeS))
            return timeS;
        bool isDate = DateTimeOffset.TryParse(text, null, DateTimeStyles.AssumeUniversal, out DateTimeOffset date);
        return isDate && text is [_, _, _, _, '-', ..]
            ? time.TimeS((date - DateTimeOffset.UnixEpoch).TotalSeconds)
            : double.NaN;
    }

    private static string CsvOf(List<PeriodResult> periods, TimeAxis time)
    {
        using var table = new StringWriter();
        Csv.WriteRow(table, [.. PeriodTable.Columns, "utc", "used"]);
        foreach (PeriodResult period in periods)
        {
            int used = period.Flags == PeriodFlags.None ? 1 : 0;
            Csv.WriteRow(table, [.. PeriodTable.Row(period), Utc.Cell(time.UnixS(period.CentreS)), used]);
        }

        return table.ToString();
    }
}
