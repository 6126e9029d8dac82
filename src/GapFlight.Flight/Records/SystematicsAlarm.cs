using GapFlight.Analysis.Systematics;
using GapFlight.Flight.Events;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Records;

/// <summary>
/// Searches for systematics as a run goes on. It tells each once, and again only when it has changed much.
/// </summary>
internal sealed class SystematicsAlarm(FlightSettings settings)
{
    // A run is searched many times, and each search is another chance of a false alarm.
    private const double FalseAlarm = SystematicsStudy.OneLookFalseAlarm / 20;

    // The next search comes when the evidence has grown by half, but soon enough to miss none of the latest periods.
    private const double Growth = 1.5;
    private const int LongestWaitPeriods = Evidence.RecentPeriods;

    private const double MuchChangedFactor = 2;

    private readonly Dictionary<(SystematicKind Kind, int Component), double> toldMps2 = [];
    private Evidence? searched;
    private double nextPeriods;

    public SystematicsWatch Watch { get; } = new();

    public IReadOnlyList<FlightEvent> Look(double timeS)
    {
        if (Watch.Current is not { Periods: >= SystematicsStudy.FewestPeriods } evidence)
            return [];
        if (evidence.Bins == searched?.Bins && evidence.Periods < nextPeriods)
            return [];
        searched = evidence;
        nextPeriods = Math.Min(Growth * evidence.Periods, evidence.Periods + LongestWaitPeriods);

        var study = new SystematicsStudy(evidence, FalseAlarm);
        var advice = new SystematicsAdvice(study, settings, SettledS: 0);
        List<FlightEvent> events = [];

        // A result that merely goes with the temperature may be the true signal, and is left to the analysis.
        foreach (Finding finding in study.Findings.Where(finding => finding.Kind != SystematicKind.Temperature))
        {
            double beforeMps2 = toldMps2.GetValueOrDefault((finding.Kind, finding.Component));
            if (finding.SizeMps2 / beforeMps2 is > 1 / MuchChangedFactor and < MuchChangedFactor)
                continue;
            toldMps2[(finding.Kind, finding.Component)] = finding.SizeMps2;
            string text = advice.Text(finding).TrimEnd('.');
            events.Add(new FlightEvent(EventId.SystematicFound, timeS, finding.SizeMps2, Detail: text));
        }

        return events;
    }
}
