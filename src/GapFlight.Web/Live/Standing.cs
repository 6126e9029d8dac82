using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Web.Live;

/// <summary>How the instrument stands now, as far as its reports have told.</summary>
/// <param name="saved">What a restart would begin with.</param>
internal sealed class Standing(FlightSettings atStart, FlightSettings saved)
{
    // A report that comes this often is replaced before anybody can be misled by it.
    private const double PromptReportS = 2;

    private readonly FruitlessTime fruitless = new();
    private readonly Outlook outlook = new();
    private bool changedSinceReport;
    private FlightSettings saving = saved;

    public Housekeeping? Now { get; private set; }

    public FlightSettings InForce { get; private set; } = atStart;

    public FlightSettings Staged { get; private set; } = atStart;

    public FlightSettings Saved { get; private set; } = saved;

    /// <summary>Since when some monitor has been tripped in every report. NaN while none is.</summary>
    public double FaultySinceS { get; private set; } = double.NaN;

    /// <summary>What was said as the run ended. Null while it goes on.</summary>
    public string? Ending { get; private set; }

    public PeriodResult? LastPeriod { get; private set; }

    public PeriodResult? LastGoodPeriod { get; private set; }

    /// <summary>When safe mode began, even if that was before a restart. NaN outside it.</summary>
    public double SafeSinceS { get; private set; } = double.NaN;

    /// <summary>Null while it is not known, so that a rare report keeps no control disabled for long.</summary>
    public CommandGate? Gate => changedSinceReport && InForce.Loop.HousekeepingS > PromptReportS ? null : Now?.Gate;

    public bool IsMeasuring => Now?.Mode is Mode.Dwell or Mode.Rotating or Mode.Settling;

    /// <summary>How long it has been measuring with no unflagged period to show. Zero if it is not measuring.</summary>
    public double FruitlessS => IsMeasuring ? fruitless.Between(LastGoodPeriod?.EndS ?? 0, Now!.Value.TimeS) : 0;

    /// <summary>Its time is NaN unless the instrument is measuring.</summary>
    public (double DueS, bool SkipsAPeriod) NextResult =>
        IsMeasuring ? outlook.NextResult(Now!.Value, Staged.Sequence.PeriodS) : (double.NaN, false);

    public void Note(in Housekeeping housekeeping)
    {
        Now = housekeeping;
        InForce = housekeeping.InForce ?? InForce;
        Staged = housekeeping.Staged ?? Staged;
        FaultySinceS = housekeeping.Faults == 0 ? double.NaN : double.MinNumber(FaultySinceS, housekeeping.TimeS);
        changedSinceReport = false;
    }

    public void Note(in Sample sample) => outlook.Note(sample);

    public void Note(in CommandReport report)
    {
        changedSinceReport |= report.Stage != CommandStage.Refused && report.Command.Id.IsOrder();
        if (report is { Stage: CommandStage.Completed, Command.Id: CommandId.Set })
            Staged = Parameters.Find(report.Command.Parameter)!.With(Staged, report.Value);
        if (report is { Stage: CommandStage.Accepted, Command.Id: CommandId.Save })
            saving = Staged;
        if (report is { Stage: CommandStage.Completed, Command.Id: CommandId.Save })
            Saved = saving;
    }

    public void Note(in FlightEvent raised)
    {
        Note(raised.Id, raised.TimeS, raised.Value);
        if (raised.Id == EventId.RunEnded)
            Ending = raised.Text;
    }

    public void Note(PeriodResult period)
    {
        LastPeriod = period;
        if (period.Flags == PeriodFlags.None)
            LastGoodPeriod = period;
    }

    /// <summary>Takes the events of earlier processes too.</summary>
    public void Note(EventId id, double timeS, double value)
    {
        fruitless.Note(id, timeS, value);
        if (id == EventId.ModeChanged)
            NoteMode((Mode)value, timeS);
    }

    private void NoteMode(Mode mode, double timeS)
    {
        changedSinceReport = true;
        if (mode == Mode.Measuring)
            outlook.NoteMeasuring(timeS);

        // A restart passes through self-test on its way back into safe mode.
        if (mode == Mode.Safe)
            SafeSinceS = double.MinNumber(SafeSinceS, timeS);
        else if (mode != Mode.SelfTest)
            SafeSinceS = double.NaN;
    }
}
