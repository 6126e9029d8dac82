using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Averaging;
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
    /// <param name="inBrief">A line for each error that was found.</param>
    /// <param name="isLive">Whether a process is known to be writing the run.</param>
    public RunReport(
        RunReader run,
        FlightSettings settings,
        List<PeriodResult> periods,
        SystematicsStudy systematics,
        Func<Finding, string> textOf,
        IReadOnlyList<string> inBrief,
        bool isLive
    )
    {
        this.run = run;
        this.settings = settings;
        this.periods = periods;
        this.systematics = systematics;
        this.textOf = textOf;
        var account = new TimeAccount(run, settings);
        Verdict = new Verdict(account, inBrief)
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

    /// <param name="name">Tells this run from others.</param>
    public Page Page(string name, string rig)
    {
        var history = new PeriodHistory(settings.Predict(0));
        periods.ForEach(history.Add);
        var budget = new ErrorBudget(settings, history.Mean, systematics.Findings);
        (double fromS, double toS) = (Math.Max(0, Window.FromS), Math.Min(Account.ToS, Window.ToS));
        var view = new ChartView { Time = Account.Clock.Axis, Unit = Unit, Window = (fromS, toS) };
        string subtitle = $"On {rig}. GapFlight {run.Meta("software_version").Split('+')[0]}.";
        if (fromS > 0 || toS < Account.ToS)
            subtitle += $" Results and plots cover {Account.Clock.Text(fromS)} to {Account.Clock.Text(toS)}.";
        string began = (Account.Clock.DateOf(0) ?? run.Began) is { } date ? $", {RunClock.Text(date)}" : "";
        Page page = new Page($"report: {name}{began}", subtitle)
            .Verdict(Verdict, systematics)
            .Tiles(MeanTile(history.Mean, budget, 0), MeanTile(history.Mean, budget, 1), CountTile(history.Mean));
        new Timeline(Account).AddTo(page, run.Events());
        page.Notes(run.Notes.FindAll(note => note.Meets(Window.FromS, Window.ToS)), periods, Account.Clock);
        AddCharts(page, history, view, fromS);
        return budget
            .AddTo(page)
            .Systematics(systematics, textOf)
            .Wear(run.Wear(), settings.Stage.RatedTurns)
            .FlaggedPeriods(periods, Account.Clock)
            .Events(run.Events().Where(IsShown), Account.Clock)
            .Listing("Profile", run.Profile);
    }

    private (string, string, string) MeanTile(RunningMean mean, ErrorBudget budget, int axis)
    {
        string total = Unit.Text(budget.TotalMps2(axis), digits: 2) + (budget.IsWhole ? "" : ", or more");
        string errors = budget.HasMean ? $"That ± is noise only. With the error budget it is ± {total}.\n" : "";
        string bias = $"Bias {Unit.Text(mean.BiasMps2(axis), digits: 6)}";
        return ($"Mean along {"YZ"[axis]}", Unit.Text(mean.Mean(axis)), errors + bias);
    }

    private (string, string, string) CountTile(RunningMean mean)
    {
        int excluded = periods.Count(period => period.Flags.HasFlag(PeriodFlags.Excluded));
        string leftOut = $"{mean.LeftOut - excluded} flagged and left out";
        leftOut += excluded > 0 ? $", {excluded} excluded by notes" : "";
        int Noted(PeriodNotes note) => periods.Count(each => each is { Flags: 0 } && each.Notes.HasFlag(note));
        string cleaned =
            $"Spikes were dropped from {Noted(PeriodNotes.SpikeDropped)} of those in the mean, "
            + $"and a burst was masked in {Noted(PeriodNotes.BurstMasked)}.";
        return ("Periods in the mean", $"{mean.Used}", $"{leftOut}.\n{cleaned}");
    }

    private void AddCharts(Page page, PeriodHistory history, ChartView view, double fromS)
    {
        var series = new RunSeries(run, settings, Account, view);
        if (series.Problem is { } problem)
            page.Card("Reconstructed acceleration", problem);
        var temperatures = new TemperatureHistory();
        temperatures.Restore(run, settings.Loop);
        var exclusions = new Exclusions(run.Notes);
        IEnumerable<Sample> included = run.Samples(fromS)
            .TakeWhile(sample => sample.TimeS <= Window.ToS)
            .Select(sample => exclusions.Apply(sample, 1 / settings.Accelerometer.SampleRateHz));
        page.Charts([
            .. series.Charts,
            .. history.Charts(view),
            temperatures.Chart(view),
            .. LastSamples(Window.ToS).Charts(view),
            DwellSpectrum.Of(included, settings),
            NoiseCharts.Allan(periods),
        ]);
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
