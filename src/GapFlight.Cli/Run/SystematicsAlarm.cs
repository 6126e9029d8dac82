using GapFlight.Analysis.Systematics;
using GapFlight.Cli.Output;
using GapFlight.Flight;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Cli.Run;

/// <summary>
/// The adviser that searches for systematics as a run goes on. It tells each once, and again only when it has changed
/// much. It demodulates the samples itself, so that nothing in the search can touch a result.
/// </summary>
internal sealed class SystematicsAlarm : FlightObserver
{
    // A run is searched many times, and each search is another chance of a false alarm.
    private const double FalseAlarm = SystematicsStudy.OneLookFalseAlarm / 20;

    // The next search comes when the evidence has grown by half, but soon enough to miss none of the latest periods.
    private const double Growth = 1.5;
    private const int LongestWaitPeriods = Evidence.RecentPeriods;

    private const double MuchChangedFactor = 2;

    private readonly Dictionary<(SystematicKind Kind, int Component), double> toldMps2 = [];
    private readonly HashSet<double> toldSteps = [];
    private readonly List<(double TimeS, string Key, double Value)> changes = [];
    private readonly SystematicsWatch watch = new();
    private readonly FlightSettings settings;
    private readonly IRecordSink findings;
    private readonly SciencePipeline pipeline;
    private readonly double fromS;
    private Evidence? searched;
    private double nextPeriods;

    public SystematicsAlarm(FlightSettings settings, RunStart start, IRecordSink findings)
    {
        this.settings = settings;
        this.findings = findings;
        fromS = start.RecordFromS;
        pipeline = new SciencePipeline(settings, this) { Watcher = watch };
        long first = start.Grid.IndexAt(start.RecordFromS);
        pipeline.OnGrid(new PeriodGrid(start.Grid.StartOf(first), start.Grid.PeriodS, first));
    }

    public override bool Wants(RecordKind kind) => kind == RecordKind.Event || pipeline.Wants(kind);

    public override void OnEarlierPeriod(PeriodResult period) => watch.Changes.Add(period);

    public override void OnEvent(in FlightEvent flightEvent)
    {
        if (flightEvent is { Id: EventId.ParameterApplied, Detail: { } key })
            changes.Add((flightEvent.TimeS, key, flightEvent.Value));
    }

    public override void OnSample(in Sample sample) => pipeline.OnSample(sample);

    public override void OnGrid(in PeriodGrid grid) => pipeline.OnGrid(grid);

    public override void OnEnd()
    {
        pipeline.OnEnd();
        LookForSteps(pipeline.SampledUntilS);
    }

    /// <summary>These periods come from its own demodulator.</summary>
    public override void OnPeriod(PeriodReport report)
    {
        double timeS = Math.Min(report.Period.EndS, pipeline.SampledUntilS);
        if (report.Period.Flags == PeriodFlags.None && long.IsPow2(watch.Changes.SinceOccasion))
            LookForSteps(timeS);
        if (watch.Current is not { Periods: >= SystematicsStudy.FewestPeriods } evidence)
            return;
        if (evidence.Bins == searched?.Bins && evidence.Periods < nextPeriods)
            return;
        searched = evidence;
        nextPeriods = Math.Min(Growth * evidence.Periods, evidence.Periods + LongestWaitPeriods);

        var study = new SystematicsStudy(evidence, FalseAlarm, steps: []);
        var advice = new SystematicsAdvice(study, SystematicsAdvice.InForce(study, settings, changes), SettledS: 0);

        // A result that merely goes with the temperature may be the true signal, and is left to the analysis.
        IEnumerable<Finding> errors = study.Findings.Where(finding => finding.Kind != SystematicKind.Temperature);
        foreach (Finding[] alike in SystematicsAdvice.Alike(errors).Where(alike => Array.Exists(alike, IsNews)))
        {
            foreach (Finding finding in alike)
                toldMps2[(finding.Kind, finding.Component)] = finding.SizeMps2;
            Tell(advice, alike, timeS);
        }
    }

    private bool IsNews(Finding finding) =>
        finding.SizeMps2 / toldMps2.GetValueOrDefault((finding.Kind, finding.Component))
            is not (> 1 / MuchChangedFactor and < MuchChangedFactor);

    /// <summary>Those that an earlier process could see are its to tell.</summary>
    private void LookForSteps(double timeS)
    {
        var study = new SystematicsStudy(evidence: null, FalseAlarm, watch.Changes.Find(FalseAlarm));
        foreach (Finding[] step in SystematicsAdvice.Alike(study.Findings))
        {
            if (step[0].Change!.AfterS is var afterS && afterS >= fromS && toldSteps.Add(afterS))
                Tell(new SystematicsAdvice(study, settings, SettledS: 0), step, timeS);
        }
    }

    private void Tell(SystematicsAdvice advice, Finding[] alike, double timeS)
    {
        string text = advice.Line(alike).TrimEnd('.');
        var found = new FlightEvent(EventId.SystematicFound, timeS, alike[0].SizeMps2, Detail: text);
        findings.Post(new FlightRecord(found));
    }
}
