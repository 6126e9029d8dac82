using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Text;
using GapFlight.Web.Plots;
using GapFlight.Web.Verdicts;

namespace GapFlight.Web.Pages;

/// <summary>One page of a run: its verdict, result, timeline, plots, error budget, events and profile.</summary>
internal sealed class RunReport
{
    private readonly RunReader run;
    private readonly FlightSettings settings;
    private readonly List<PeriodResult> periods;
    private readonly SystematicsStudy systematics;
    private readonly Func<Finding, string> textOf;

    /// <param name="textOf">Words a finding and its remedy.</param>
    /// <param name="isLive">Whether a process is known to be writing the run.</param>
    public RunReport(
        RunReader run,
        FlightSettings settings,
        List<PeriodResult> periods,
        SystematicsStudy systematics,
        Func<Finding, string> textOf,
        bool isLive
    )
    {
        this.run = run;
        this.settings = settings;
        this.periods = periods;
        this.systematics = systematics;
        this.textOf = textOf;
        var account = new TimeAccount(run, settings);
        Verdict = new Verdict(account, [.. systematics.Findings.Select(textOf)])
        {
            IsLive = isLive && !account.HasEnded,
            Loss = run.Loss?.Text,
        };
    }

    public Verdict Verdict { get; }

    private TimeAccount Account => Verdict.Account;

    public string Page(string name, string rig)
    {
        var history = new PeriodHistory(settings.Predict(0));
        periods.ForEach(history.Add);
        var view = new ChartView { Time = Account.Clock.Axis };
        var series = new RunSeries(run, settings, Account);
        (string, string, string) Result(int axis) =>
            (
                $"Mean along {"YZ"[axis]}",
                Figures.Of(history.Mean.Mean(axis)),
                $"bias {Figures.Of(history.Mean.BiasMps2(axis), digits: 6)}"
            );
        string subtitle = $"On {rig}. GapFlight {run.Meta("software_version").Split('+')[0]}.";
        Page page = new Page($"GapFlight report: {name}", subtitle)
            .Verdict(Verdict, systematics)
            .Tiles(
                Result(0),
                Result(1),
                ("Periods in the mean", $"{history.Mean.Used}", $"{history.Mean.LeftOut} flagged and left out")
            );
        new Timeline(Account).AddTo(page, run.Events());
        if (series.Problem is { } problem)
            page.Card("Reconstructed acceleration", problem);
        return page.Charts([
                .. series.Charts,
                .. history.Charts(view with { Window = (0, Account.ToS) }),
                .. LastSamples().Charts(view),
                DwellSpectrum.Of(run.Samples(), settings),
                NoiseCharts.Allan(periods),
            ])
            .Budget(settings, history.Mean)
            .Systematics(systematics, textOf)
            .Wear(run.Wear(), settings.Stage.RatedTurns)
            .FlaggedPeriods(periods, Account.Clock)
            .Events(run.Events(), Account.Clock)
            .Listing("Profile", run.Profile)
            .ToString();
    }

    private RecentSamples LastSamples()
    {
        var recent = new RecentSamples(settings);
        double endS = run.LastSample()?.TimeS ?? 0;
        foreach (Sample sample in run.Samples(endS - recent.SpanS))
            recent.Add(sample);
        return recent;
    }
}
