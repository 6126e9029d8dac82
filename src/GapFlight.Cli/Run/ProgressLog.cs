using System.Collections.Concurrent;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Run;

/// <summary>
/// The subscriber that prints a run's events and periods. For a person it keeps a line of progress below them.
/// </summary>
/// <param name="paced">Whether the run is slow enough for each period and mode to deserve a line.</param>
internal sealed class ProgressLog(Terminal terminal, double fromS, double? durationS, bool paced) : FlightObserver
{
    private const int MostWaitingLines = 1000;
    private const int BarWidth = 20;
    private const string ClearLine = "\r\e[K";

    private readonly ConcurrentQueue<string> lines = new();
    private PeriodReport? latest;
    private Mode mode;
    private double timeS;
    private long flaggedInARow;
    private string shown = "";

    /// <summary>An event that this run is bound to raise, and that is not worth a line.</summary>
    public EventId? Expected { get; init; }

    public override bool Wants(RecordKind kind) =>
        kind is RecordKind.Housekeeping or RecordKind.Event or RecordKind.StoredPeriod;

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
            Tell($"{Names.Of(flightEvent.Severity)} at {flightEvent.TimeS:F1} s: {flightEvent.Text}");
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
        Tell($"period {report.Period.Index}: Y {Shown(report.Period.Y)}, Z {Shown(report.Period.Z)}{streak}");
    }

    /// <summary>Any thread may call it, and none waits.</summary>
    public void Tell(string line)
    {
        if (lines.Count < MostWaitingLines)
            lines.Enqueue(Flags.Spell(line));
    }

    public override void Tend() => Print(terminal.Log, terminal.IsInteractive ? Progress() : "");

    public override void OnEnd() => Print(terminal.Error, progress: "");

    /// <summary>A line that cannot be written waits for the next try.</summary>
    private void Print(TextWriter writer, string progress)
    {
        if (lines.IsEmpty && progress == shown)
            return;
        if (shown.Length > 0)
            writer.Write(ClearLine);
        shown = "";
        while (lines.TryPeek(out string? line))
        {
            writer.WriteLine(line);
            lines.TryDequeue(out _);
        }

        writer.Write(progress);
        shown = progress;
    }

    private string Progress()
    {
        string mean = latest is { } report ? $"  Y {Figures.Of(report.MeanY)}" : "";
        string headline = $"{Durations.Format(Math.Round(Math.Max(0, timeS)))}  {Names.Of(mode)}{mean}";
        if (durationS is not { } wholeS)
            return headline;
        int done = (int)(BarWidth * Math.Clamp((timeS - fromS) / wholeS, 0, 1));
        return $"{new string('━', done).PadRight(BarWidth, '·')} {headline}";
    }
}
