using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Science;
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

    /// <summary>The run times that the periods were chosen from. The verdict and the timeline cover all.</summary>
    public (double FromS, double ToS) Window { get; init; } = (0, double.PositiveInfinity);

    public AccelerationUnit Unit { get; init; } = AccelerationUnit.Si;

    private TimeAccount Account => Verdict.Account;

    public string Page(string name, string rig)
    {
        var history = new PeriodHistory(settings.Predict(0));
        periods.ForEach(history.Add);
        (double fromS, double toS) = (Math.Max(0, Window.FromS), Math.Min(Account.ToS, Window.ToS));
        var view = new ChartView { Time = Account.Clock.Axis, Unit = Unit };
        var series = new RunSeries(run, settings, Account, view with { Window = (fromS, toS) });
        var exclusions = new Exclusions(run.Notes);
        IEnumerable<Sample> included = run.Samples(fromS)
            .TakeWhile(sample => sample.TimeS <= Window.ToS)
            .Select(sample => exclusions.Apply(sample, 1 / settings.Accelerometer.SampleRateHz));
        int excluded = periods.Count(period => period.Flags.HasFlag(PeriodFlags.Excluded));
        string leftOut = $"{history.Mean.LeftOut - excluded} flagged and left out";
        leftOut += excluded > 0 ? $", {excluded} excluded by notes" : "";
        (string, string, string) Result(int axis) =>
            (
                $"Mean along {"YZ"[axis]}",
                Unit.Text(history.Mean.Mean(axis)),
                $"bias {Unit.Text(history.Mean.BiasMps2(axis), digits: 6)}"
            );
        string subtitle = $"On {rig}. GapFlight {run.Meta("software_version").Split('+')[0]}.";
        if (fromS > 0 || toS < Account.ToS)
            subtitle += $" Results and plots cover {Account.Clock.Text(fromS)} to {Account.Clock.Text(toS)}.";
        Page page = new Page($"GapFlight report: {name}", subtitle)
            .Verdict(Verdict, systematics)
            .Tiles(
                Result(0),
                Result(1),
                ("Periods in the mean", $"{history.Mean.Used}", leftOut)
            );
        new Timeline(Account).AddTo(page, run.Events());
        page.Notes(run.Notes.FindAll(note => note.Meets(Window.FromS, Window.ToS)), periods, Account.Clock);
        if (series.Problem is { } problem)
            page.Card("Reconstructed acceleration", problem);
        return page.Charts([
                .. series.Charts,
                .. history.Charts(view with { Window = (fromS, toS) }),
                .. LastSamples(Window.ToS).Charts(view),
                DwellSpectrum.Of(included, settings),
                NoiseCharts.Allan(periods),
            ])
            .Budget(settings, history.Mean)
            .Systematics(systematics, textOf)
            .Wear(run.Wear(), settings.Stage.RatedTurns)
            .FlaggedPeriods(periods, Account.Clock)
            .Events(run.Events().Where(IsShown), Account.Clock)
            .Listing("Profile", run.Profile)
            .ToString();
    }

    // A process raises its first events before run time zero.
    private bool IsShown(StoredEvent stored) =>
        (Window.FromS <= 0 || stored.TimeS >= Window.FromS) && !(stored.TimeS > Window.ToS);

    private RecentSamples LastSamples(double toS)
    {
        var recent = new RecentSamples(settings);
        double endS = Math.Min(toS, run.LastSample()?.TimeS ?? 0);
        foreach (Sample sample in run.Samples(endS - recent.SpanS).TakeWhile(sample => sample.TimeS <= endS))
            recent.Add(sample);
        return recent;
    }
}
