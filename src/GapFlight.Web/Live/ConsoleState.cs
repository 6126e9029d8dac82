using System.Data.Common;
using System.Text.Json.Nodes;
using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Web.Plots;
using GapFlight.Web.Verdicts;

namespace GapFlight.Web.Live;

/// <summary>
/// What the console knows, in bounded memory. Clients read copies of it, so none can hold up the instrument.
/// </summary>
/// <param name="saved">What a restart would begin with, if that differs from <paramref name="settings"/>.</param>
internal sealed class ConsoleState(string name, string rig, FlightSettings settings, FlightSettings? saved = null)
    : FlightObserver
{
    private const int MostPeriods = 1000;

    private readonly Lock gate = new();
    private readonly TemperatureHistory temperatures = new();
    private readonly RecentSamples samples = new(settings);
    private readonly Standing standing = new(settings, saved ?? settings);
    private readonly EventFeed events = new();
    private readonly Tallies tallies = new();
    private readonly Queue<PeriodResult> periods = new();

    // Lets a page notice that the instrument has restarted, and its event numbers with it.
    private readonly string session = Guid.NewGuid().ToString("N");
    private PeriodHistory history = new(settings.Predict(0));
    private Exclusions exclusions = new([]);
    private (DateTime Written, long Bytes) notesStamp;
    private TimeAxis earlierTime = TimeAxis.Durations;
    private double startS;
    private long scheduleChanges;
    private PeriodReport? latest;
    private DateTimeOffset? began;

    /// <summary>The run's file, beside which its notes lie. Null if there is none.</summary>
    public string? DatabasePath { get; init; }

    public double GravityMps2 { get; init; }

    public string Version { get; init; } = "";

    public Notebook? Notebook => DatabasePath is null ? null : new Notebook(DatabasePath);

    public double? NowS
    {
        get
        {
            lock (gate)
                return standing.Now?.TimeS;
        }
    }

    /// <summary>Tells this run from any other, also after a restart. Empty until it has its file.</summary>
    public string Run => DatabasePath is null ? session : $"{Began()?.UtcTicks}";

    public bool HasEnded
    {
        get
        {
            lock (gate)
                return standing.Ending is not null;
        }
    }

    public TimeAxis Time
    {
        get
        {
            lock (gate)
            {
                return standing.Now is { } now
                    ? new([.. earlierTime.Spans, new(startS, now.WallClockOffsetS)])
                    : earlierTime;
            }
        }
    }

    /// <summary>Takes up the events, dates and temperatures of a run that is resumed. Call it first.</summary>
    /// <param name="clockStartS">The run time at which this process begins.</param>
    public void Restore(RunReader run, double clockStartS)
    {
        double stepS = 1 / settings.Accelerometer.SampleRateHz;
        earlierTime = new RunClock(StoredProcess.AllOf(run, stepS, Instrument.LeadS(settings))).Axis;
        startS = clockStartS;
        temperatures.Restore(run, settings.Loop);
        Dictionary<string, EventId> ids = Enum.GetValues<EventId>().ToDictionary(Names.Of);
        foreach (StoredEvent stored in run.Events())
        {
            events.Add(stored);
            if (ids.TryGetValue(stored.Name, out EventId id))
                standing.Note(id, stored.TimeS, stored.Value);
        }
    }

    public override void OnSample(in Sample sample)
    {
        lock (gate)
        {
            samples.Add(sample);
            standing.Note(sample);
        }
    }

    public override void OnGrid(in PeriodGrid grid)
    {
        lock (gate)
            samples.PeriodS = grid.PeriodS;
    }

    public override void OnHousekeeping(in Housekeeping housekeeping)
    {
        lock (gate)
        {
            if (!ReferenceEquals(housekeeping.Schedule.Timetable, standing.Now?.Schedule.Timetable))
                scheduleChanges++;
            standing.Note(housekeeping);
            temperatures.Add(housekeeping.TimeS, housekeeping.TemperatureC);
        }
    }

    public override void OnEvent(in FlightEvent flightEvent)
    {
        lock (gate)
        {
            events.Add(flightEvent);
            tallies.Add(flightEvent);
            standing.Note(flightEvent);
        }
    }

    public override void OnCommandReport(in CommandReport report)
    {
        lock (gate)
            standing.Note(report);
        (report.Command.Token as Action<CommandReport>)?.Invoke(report);
    }

    public override void OnPeriodStored(PeriodReport report)
    {
        lock (gate)
        {
            latest = report;
            tallies.Add(report.Period);
            OnEarlierPeriod(report.Period);
        }
    }

    public override void OnEarlierPeriod(PeriodResult period)
    {
        lock (gate)
        {
            history.Add(exclusions.Apply(period));
            standing.Note(period);
            periods.Enqueue(period);
            if (periods.Count > MostPeriods)
                periods.Dequeue();
        }
    }

    public JsonObject State()
    {
        lock (gate)
        {
            FollowNotes();
            return StateJson.Of(name, rig, Version, session, standing, history.Mean, events.Count);
        }
    }

    public JsonObject PageState(ChartView view)
    {
        string run = Run;
        lock (gate)
        {
            JsonObject state = State();
            state["panel"] = Panel.Of(standing, history.Mean, Own(view));
            state["panel"]!["notesStamp"] = $"{notesStamp.Written.Ticks}-{notesStamp.Bytes}";
            state["run"] = run;
            state["scheduleChanges"] = scheduleChanges;
            return state;
        }
    }

    public JsonObject Schedule()
    {
        ScheduleListing listing;
        lock (gate)
            listing = standing.Now?.Schedule is { Timetable: not null } known ? known : new(Timetable.Empty, 0);
        return ScheduleJson.Of(listing.Timetable.IsEnabled, listing.Entries);
    }

    public JsonArray Events(long after, Severity least = Severity.Info)
    {
        lock (gate)
            return events.After(after, least);
    }

    public IEnumerable<PeriodResult> LatestPeriods()
    {
        lock (gate)
        {
            FollowNotes();
            return [.. periods.Select(exclusions.Apply)];
        }
    }

    /// <summary>Reads the run's file, unless every period is still at hand.</summary>
    public IEnumerable<PeriodResult> AllPeriods()
    {
        PeriodResult[] atHand = [.. LatestPeriods()];
        using RunReader? run = atHand.Length < MostPeriods || DatabasePath is null ? null : new(DatabasePath);
        foreach (PeriodResult period in run?.Periods().Select(new Exclusions(run.Notes).Apply) ?? atHand)
            yield return period;
    }

    public JsonArray Charts(ChartView view, bool ofSamples)
    {
        IReadOnlyList<Chart> charts;
        lock (gate)
        {
            view = Own(view);
            charts = ofSamples ? samples.Charts(view) : [.. history.Charts(view), temperatures.Chart(view)];
        }

        return new JsonArray([.. charts.Select(chart => chart.ToJson())]);
    }

    public string MetricsText()
    {
        lock (gate)
            return TelemetryMetrics.Of(standing.Now, latest) + Metrics.Of(standing, tallies);
    }

    /// <summary>Why a command was not carried out, with the limits if it broke any.</summary>
    public string ReasonText(in CommandReport report)
    {
        FlightSettings staged;
        lock (gate)
            staged = standing.Staged;
        string? limits = Limits.Broken(report.Command, report.Reason, staged);
        string reason = report.Reason.Text(report.Command);
        return limits is null ? reason : $"{reason}. {limits}";
    }

    /// <summary>Null until the run's file says.</summary>
    private DateTimeOffset? Began()
    {
        try
        {
            using RunReader? run = began is null ? new RunReader(DatabasePath!) : null;
            return began ??= run!.Began;
        }
        catch (Exception problem) when (problem is InputException or IOException or DbException)
        {
            return null;
        }
    }

    private ChartView Own(ChartView view) => view with { Time = Time, Unit = view.Unit.Under(GravityMps2) };

    /// <summary>Any process may change the notes. The mean and the plots are then made anew.</summary>
    private void FollowNotes()
    {
        if (Notebook is not { } notebook || notebook.Stamp == notesStamp)
            return;
        try
        {
            (DateTime, long) stamp = notebook.Stamp;
            using var run = new RunReader(DatabasePath!);
            var changed = new Exclusions(run.Notes);
            var anew = new PeriodHistory(settings.Predict(0));
            foreach (PeriodResult period in run.Periods().TakeWhile(each => each.Index <= standing.LastPeriod?.Index))
                anew.Add(changed.Apply(period));
            (notesStamp, exclusions, history) = (stamp, changed, anew);
        }
        catch (Exception problem) when (problem is InputException or IOException or DbException)
        {
            // The console must stay up. Its list of notes shows the reason, and the next look tries again.
        }
    }
}
