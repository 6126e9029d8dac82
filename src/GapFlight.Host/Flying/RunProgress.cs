using System.Collections.Concurrent;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Host.Flying;

/// <summary>Gathers a run's progress and its warnings, for another thread to print.</summary>
/// <param name="paced">Whether the run is slow enough for each period and mode to deserve a line.</param>
internal sealed class RunProgress(double fromS, double? durationS, bool paced) : FlightObserver
{
    private const int MostWaitingLines = 1000;

    private readonly ConcurrentQueue<string> lines = new();
    private volatile PeriodReport? latest;
    private volatile Mode mode;
    private double timeS;
    private long flaggedInARow;

    /// <summary>An event that this run is bound to raise, and that is not worth a line.</summary>
    public EventId? Expected { get; init; }

    /// <summary>Null for a run with no set end.</summary>
    public double? ShareDone => Math.Max(0, timeS - fromS) / durationS;

    public string Headline
    {
        get
        {
            string mean = latest is { } report ? $"  Y {Figures.Of(report.MeanY)}" : "";
            return $"{Durations.Format(Math.Round(Math.Max(0, timeS)))}  {Names.Of(mode)}{mean}";
        }
    }

    public override void OnHousekeeping(in Housekeeping housekeeping)
    {
        timeS = housekeeping.TimeS;
        mode = housekeeping.Mode;
    }

    public override void OnEvent(in FlightEvent flightEvent)
    {
        if (flightEvent.Id == Expected)
            return;
        if (paced || (flightEvent.Severity > Severity.Info && flightEvent.Id != EventId.PeriodFlagged))
            Queue($"{Names.Of(flightEvent.Severity)} at {flightEvent.TimeS:F1} s: {flightEvent.Text}");
    }

    public override void OnPeriodStored(PeriodReport report)
    {
        static string Shown(AxisResult axis) => Figures.Of(new Estimate(axis.MeanMps2, axis.SigmaMps2));
        latest = report;
        flaggedInARow = report.Period.Flags == PeriodFlags.None ? 0 : flaggedInARow + 1;

        // A lasting fault gets a line each time that its length has doubled.
        bool isNews = flaggedInARow == 0 || long.IsPow2(flaggedInARow);
        if (!paced || !isNews)
            return;
        string streak = flaggedInARow > 1 ? $" ({flaggedInARow} flagged in a row)" : "";
        Queue($"period {report.Period.Index}: Y {Shown(report.Period.Y)}, Z {Shown(report.Period.Z)}{streak}");
    }

    public void Warn(string text) => Queue($"warning: {text}");

    public void TakeLines(Action<string> print)
    {
        while (lines.TryDequeue(out string? line))
            print(line);
    }

    private void Queue(string line)
    {
        if (lines.Count < MostWaitingLines)
            lines.Enqueue(line);
    }
}
