using GapFlight.Archive.Runs;
using GapFlight.Cli.Output;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Web.Pages;

namespace GapFlight.Cli.Report;

/// <summary>Makes a run's report, and tells its verdict where the page goes to a file.</summary>
internal static class ReportSession
{
    /// <param name="path">Null for standard output.</param>
    public static void Write(StoredRun stored, Scale scale, string? path, Terminal terminal)
    {
        RunReader run = stored.Reader;
        PageFile? file = path is null ? null : new PageFile("--out", path, run.FilePath);
        Profile profile = stored.Profile;
        bool isLive = RunFolder.IsLive(run.FilePath);
        List<PeriodResult> periods = stored.Periods();
        var advice = SystematicsAdvice.Of(stored.SearchSystematics(periods), stored, settledS: 0);
        var report = new RunReport(run, profile.Flight, periods, advice.Study, advice.Text, [.. advice.Lines()], isLive)
        {
            Window = (stored.Window.FromS, stored.Window.ToS),
            Unit = scale.Unit,
        };
        string folder = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(run.FilePath)))!;
        Page page = report.Page($"{folder} on {profile.Rig.Name}", profile.Rig.Describe());
        if (file is null)
        {
            terminal.Out.Write(PageFile.Text(page, terminal));
            return;
        }

        file.Write(page, terminal);
        report.Verdict.Write(terminal.Error);
        terminal.Error.WriteWrapped($"The report is in {path}");
    }
}
