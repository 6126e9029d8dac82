using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Web.Live;

/// <summary>How the instrument stands now, as far as its reports have told.</summary>
internal sealed class Standing(FlightSettings atStart)
{
    // A report that comes this often is replaced before anybody can be misled by it.
    private const double PromptReportS = 2;

    private readonly FruitlessTime fruitless = new();
    private bool changedSinceReport;

    public Housekeeping? Now { get; private set; }

    public FlightSettings InForce { get; private set; } = atStart;

    public FlightSettings Staged { get; private set; } = atStart;

    public PeriodResult? LastPeriod { get; private set; }

    public PeriodResult? LastGoodPeriod { get; private set; }

    /// <summary>When safe mode began, even if that was before a restart. NaN outside it.</summary>
    public double SafeSinceS { get; private set; } = double.NaN;

    /// <summary>Null while it is not known, so that a rare report keeps no control disabled for long.</summary>
    public CommandGate? Gate => changedSinceReport && InForce.Loop.HousekeepingS > PromptReportS ? null : Now?.Gate;

    public bool IsMeasuring => Now?.Mode is Mode.Dwell or Mode.Rotating or Mode.Settling;

    /// <summary>How long it has been measuring with no unflagged period to show. Zero if it is not measuring.</summary>
    public double FruitlessS => IsMeasuring ? fruitless.Between(LastGoodPeriod?.EndS ?? 0, Now!.Value.TimeS) : 0;

    /// <summary>The end of the period under way. NaN unless it is being measured.</summary>
    public double NextResultS =>
        IsMeasuring && Now is { Grid: var grid, TimeS: var nowS }
            ? grid.StartOf(grid.IndexAt(Math.Max(nowS, grid.StartS)) + 1)
            : double.NaN;

    public void Note(in Housekeeping housekeeping)
    {
        Now = housekeeping;
        InForce = housekeeping.InForce ?? InForce;
        Staged = housekeeping.Staged ?? Staged;
        changedSinceReport = false;
    }

    public void Note(in CommandReport report)
    {
        changedSinceReport |= report.Stage != CommandStage.Refused && report.Command.Id.IsOrder();
        if (report is { Stage: CommandStage.Completed, Command.Id: CommandId.Set })
            Staged = Parameters.Find(report.Command.Parameter)!.With(Staged, report.Value);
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

        // A restart passes through self-test on its way back into safe mode.
        if (mode == Mode.Safe)
            SafeSinceS = double.MinNumber(SafeSinceS, timeS);
        else if (mode != Mode.SelfTest)
            SafeSinceS = double.NaN;
    }
}
