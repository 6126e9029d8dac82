using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;

namespace GapFlight.Flight.Events;

/// <summary>
/// Something that happened. The control thread only fills in numbers; other threads make the sentence.
/// </summary>
/// <param name="HeldBack">How many events of this ID were throttled since the last one.</param>
/// <param name="Detail">Words that already exist, such as a device's own account of its problem.</param>
internal readonly record struct FlightEvent(
    EventId Id,
    double TimeS,
    double Value = 0,
    Response Response = Response.Report,
    int HeldBack = 0,
    string? Detail = null
)
{
    public Severity Severity =>
        Response switch
        {
            Response.Safe => Severity.Critical,
            Response.Retry or Response.ResetDevice => Severity.Error,
            _ => Id switch
            {
                EventId.RecoveriesUsedUp or EventId.SafeModePersists => Severity.Critical,
                EventId.WorkerSilent or EventId.WorkerFailed =>
                    ((WorkerId)Value).IsEssential() ? Severity.Critical : Severity.Warning,
                EventId.ParametersDamaged or EventId.RunSetAside or EventId.TableMended => Severity.Warning,
                EventId.LandedOutsideTolerance
                or EventId.StageWorn
                or EventId.PeriodFlagged
                or EventId.RunResumed
                or EventId.SystematicFound
                or EventId.NoiseModelDisagrees => Severity.Warning,
                EventId.PlannedCommandMissed or EventId.ScheduleLost => Severity.Warning,
                EventId.ReaderHoldsLog or EventId.WallClockBehind or EventId.WallClockFarAhead => Severity.Warning,
                EventId.RestartHeld or EventId.CommandFailed or >= EventId.StageStalled => Severity.Warning,
                _ => Severity.Info,
            },
        };

    public string Text =>
        EventWording.Sentence(Id, new KnownValue(Value))
        + (Detail is null ? "" : $": {Detail}")
        + ResponseText
        + (HeldBack > 0 ? $" ({HeldBack} more held back)" : "");

    private string ResponseText =>
        Response switch
        {
            Response.Flag => "; data flagged",
            Response.Retry => "; trying again",
            Response.ResetDevice => "; resetting the device",
            Response.Safe => "; going to safe mode",
            _ => "",
        };
}
