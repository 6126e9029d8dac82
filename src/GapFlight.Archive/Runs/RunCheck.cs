using GapFlight.Science;
using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>Looks, without changing anything, for damage that would keep a run from going on.</summary>
internal static class RunCheck
{
    // The samples of a year would take minutes on a card, and the instrument would stand still meanwhile.
    private static readonly TimeSpan BulkTime = TimeSpan.FromSeconds(5);

    // More than the two longest periods that a resume reads again.
    private const double TailS = 2 * 86_400;

    private const string BeginAnew = "Put the run aside, and begin a new one.";

    /// <summary>Null for a sound run, for a folder that holds none, and for a run that a process is writing.</summary>
    public static (string Damage, string Remedy)? Of(string folder)
    {
        string database = Path.Combine(folder, RunSchema.FileName);
        if (RunFolder.IsLive(database))
            return null;
        if (!File.Exists(database))
        {
            const string Remedy = "Bring run.db back, or put the folder aside and begin a new run.";
            return RunFolder.Remnant(folder) is { } part
                ? ($"{folder}: {part} of an earlier run is here, but run.db is missing.", Remedy)
                : null;
        }

        try
        {
            using var run = new RunReader(folder);
            if (run.Loss is { Certain: true } loss)
            {
                string copy = $"`gapflight copy {folder} DIR` makes a run of what is left, which can be resumed.";
                return (loss.Damage, $"{RunLoss.Remedy} If the original is gone, {copy}");
            }

            return FlawIn(run) is { } flaw ? ($"{database} is damaged: {flaw}.", BeginAnew) : null;
        }
        catch (SqliteException problem) when (problem.IsDamage())
        {
            return ($"{database} is damaged. {problem.Message}", BeginAnew);
        }
        catch (InputException problem) when (problem.IsDamage)
        {
            return (problem.Message, BeginAnew);
        }
    }

    private static string? FlawIn(RunReader run)
    {
        // The end of a long text lies on a page of its own, which SQLite's check does not read.
        if (run.Profile.Length == 0 || run.Profile.Contains('\0'))
            return "its profile cannot be read";
        string[] bulk = ["housekeeping", "samples"];
        IEnumerable<string> small = RunSchema.Tables.Select(table => table.Name).Except(bulk);
        string? flaw = small.Select(table => run.Check(table)).FirstOrDefault(IsFlaw);
        flaw ??= bulk.Select(table => run.Check(table, BulkTime)).FirstOrDefault(IsFlaw);
        if (flaw is null && run.LastSample() is { } last)
            _ = run.Number("SELECT count(*) FROM samples WHERE t_s > $0", last.TimeS - TailS);
        return flaw;
    }

    private static bool IsFlaw(string? finding) => finding is not null;
}
