using GapFlight.Archive.Runs;
using GapFlight.Cli.Output;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Ground.Sources;
using GapFlight.Host;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Web.Pages;
using GapFlight.Web.Summaries;

namespace GapFlight.Cli.Report;

/// <summary>Makes a run's report, and tells its verdict where the page goes to a file.</summary>
internal static class ReportSession
{
    // A live run commits each second in which it has a row. This allows for that and for a slow disk.
    private const double CommitS = 3;
    private const double LongestWaitS = 15;
    private const int PollMs = 50;

    /// <param name="path">Null for standard output.</param>
    public static void Write(StoredRun stored, string? path, Terminal terminal)
    {
        RunReader run = stored.Reader;
        if (path is not null)
            OutputFile.RefuseToOverwrite("--out", path, run.FilePath);
        Profile profile = stored.Profile;
        bool isLive = IsGrowing(run.FilePath, profile.Flight);
        List<PeriodResult> periods = [.. run.Periods()];
        var advice = new SystematicsAdvice(stored.SearchSystematics(periods), profile.Flight, SettledS: 0);
        var report = new RunReport(run, profile.Flight, periods, advice.Study, advice.Text, isLive);
        string page = report.Page(profile.Rig.Name, profile.Rig.Describe());
        if (path is null)
        {
            terminal.Out.Write(page);
            return;
        }

        PageFile.Write("--out", path, page);
        report.Verdict.Write(terminal.Error);
        terminal.Error.WriteWrapped($"The report is in {path}");
    }

    /// <summary>
    /// Watches SQLite's log for as long as the next commit could take. Trying the folder's lock would be quicker, but
    /// could turn away a process that is just starting.
    /// </summary>
    private static bool IsGrowing(string databasePath, FlightSettings settings)
    {
        string logPath = databasePath + "-wal";
        if (new FileInfo(logPath) is not { Exists: true, Length: > 0, LastWriteTimeUtc: var written })
            return false;
        double rowEveryS = Math.Min(1 / settings.Accelerometer.SampleRateHz, settings.Loop.StoredHousekeepingS);
        double ageS = Math.Max(0, (DateTime.UtcNow - written).TotalSeconds);
        double waitS = Math.Min(rowEveryS + CommitS, LongestWaitS) - ageS;
        for (int waitedMs = 0; waitedMs < waitS * 1000; waitedMs += PollMs)
        {
            if (File.GetLastWriteTimeUtc(logPath) != written)
                return true;
            Thread.Sleep(PollMs);
        }

        return false;
    }
}
