using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Scheduling;
using GapFlight.Science;

namespace GapFlight.Flight.Records;

internal enum FieldType
{
    UInt8,
    UInt16,
    UInt32,
    Float64,
}

/// <summary>
/// One number of a report. Packets, the dictionary, the run file, the web API and the docs are all made from these.
/// </summary>
/// <param name="Labels">Names for the values, if they are an enumeration.</param>
internal sealed record Field<T>(
    string Name,
    FieldType Type,
    string Unit,
    string Description,
    Func<T, double> Read,
    IReadOnlyDictionary<int, string>? Labels = null
)
{
    /// <summary>The same field, in a report of which a <typeparamref name="T"/> is one part.</summary>
    public Field<TWhole> Within<TWhole>(Func<TWhole, T> part) =>
        new(Name, Type, Unit, Description, whole => Read(part(whole)), Labels);
}

/// <summary>A period, with the mean of the run up to it.</summary>
internal sealed record PeriodReport(PeriodResult Period, Estimate MeanY, Estimate MeanZ, long PeriodsInMean);

/// <summary>
/// The declaration of housekeeping and science reports.
/// New fields go at the end, since ground systems rely on the order.
/// </summary>
internal static class Telemetry
{
    public static IReadOnlyList<Field<Housekeeping>> Housekeeping { get; } =
    [
        new("t_s", FieldType.Float64, "s", "Run time", h => h.TimeS),
        new("mode", FieldType.UInt8, "", "Mode", h => (int)h.Mode, LabelsOf<Modes.Mode>()),
        new(
            "faults",
            FieldType.UInt32,
            "",
            "One bit for each tripped monitor, and for the cause of safe mode: bit 0 is event 100",
            h => h.Faults
        ),
        new("recoveries", FieldType.UInt8, "", "Recoveries from safe mode that count towards the cap", h =>
            h.Recoveries
        ),
        new("angle_rad", FieldType.Float64, "rad", "Stage angle", h => h.AngleRad),
        new("landing_error_rad", FieldType.Float64, "rad", "Distance from the target at the end of the last move", h =>
            h.LandingErrorRad
        ),
        new("last_move_s", FieldType.Float64, "s", "Duration of the last move", h => h.LastMoveS),
        new("steps_forward", FieldType.Float64, "", "Forward steps commanded since start-up", h => h.StepsForward),
        new("steps_backward", FieldType.Float64, "", "Backward steps commanded since start-up", h => h.StepsBackward),
        new("temperature_c", FieldType.Float64, "degC", "Sensor temperature", h => h.TemperatureC),
        new("m_x", FieldType.Float64, "m/s^2", "Latest sample of the x axis, bias included", h => h.XMps2),
        new("reading_gaps", FieldType.UInt32, "", "Times that accelerometer readings were lost", h => h.ReadingGaps),
        new("overruns", FieldType.UInt32, "", "Ticks missed", h => h.Overruns),
        new("worst_latency_s", FieldType.Float64, "s", "Latest wake-up since the last report", h => h.WorstLatencyS),
        new("worst_work_s", FieldType.Float64, "s", "Longest tick since the last report", h => h.WorstWorkS),
        new("record_drops", FieldType.UInt32, "", "Records dropped between the loop and the demodulator", h =>
            h.RecordDrops
        ),
        new("archive_drops", FieldType.UInt32, "", "Rows dropped before the run file", h => h.ArchiveDrops),
        new("link_drops", FieldType.UInt32, "", "Packets that could not be sent", h => h.LinkDrops),
        new("link_rejects", FieldType.UInt32, "", "Datagrams that were malformed or from a sender not allowed", h =>
            h.LinkRejects
        ),
        new("command_drops", FieldType.UInt32, "", "Commands that a full queue refused or lost", h => h.CommandDrops),
        new("utc_offset_s", FieldType.Float64, "s", "Unix time minus run time; not a number on a virtual clock", h =>
            h.WallClockOffsetS
        ),
    ];

    public static IReadOnlyList<Field<SafeStatus>> SafeMode { get; } =
    [
        new(
            "cause",
            FieldType.UInt16,
            "",
            "What led to safe mode: a command, or a monitor",
            s => s.Cause,
            SafeStatus.CauseLabels
        ),
        new(
            "exit",
            FieldType.UInt8,
            "",
            "What ends it: a command, a timer, or the fault clearing",
            s => (int)s.Exit,
            LabelsOf<SafeExit>()
        ),
        new("since_s", FieldType.Float64, "s", "Run time at which this process entered it", s => s.SinceS),
        new("retry_s", FieldType.Float64, "s", "Earliest run time at which it is left without a command", s =>
            s.RetryS
        ),
    ];

    public static IReadOnlyList<Field<HostStatus>> Host { get; } =
    [
        new("restarts", FieldType.UInt32, "", "Processes that wrote this run before this one", h => h.Restarts),
        new(
            "restart_cause",
            FieldType.UInt8,
            "",
            "How the process before this one ended",
            h => (int)h.RestartCause,
            LabelsOf<RestartCause>()
        ),
        new("free_disk_bytes", FieldType.Float64, "B", "Free space on the run's disk", h => h.FreeDiskBytes),
        new("workers_down", FieldType.UInt32, "", "One bit for each worker that is silent or failing", h =>
            h.WorkersDown
        ),
    ];

    public static IReadOnlyList<Field<Housekeeping>> Wear { get; } =
    [
        new("turns", FieldType.Float64, "", "Revolutions of travel in all of this rig's runs", h => h.Wear.Turns),
        new("moves", FieldType.Float64, "", "Starts of the drive in all of this rig's runs", h => h.Wear.Moves),
        new("rated_turns", FieldType.Float64, "", "The stage's rated life; 0 if it is not known", h =>
            h.InForce?.Stage.RatedTurns ?? 0
        ),
    ];

    public static IReadOnlyList<Field<ScheduleListing>> Schedule { get; } =
    [
        new("enabled", FieldType.UInt8, "", "0 if entries are dropped as they come due", s =>
            s.Timetable.IsEnabled ? 1 : 0
        ),
        new("entries", FieldType.UInt32, "", "Commands that wait for their time", s => s.Timetable.Count),
        new("next_unix_s", FieldType.Float64, "s", "The date of the next one", s => s.NextUnixS),
    ];

    /// <summary>The columns of periods.csv.</summary>
    public static IReadOnlyList<Field<PeriodResult>> Period { get; } =
    [
        new("period", FieldType.UInt32, "", "Period number", p => p.Index),
        new("t_start_s", FieldType.Float64, "s", "Start of the period", p => p.StartS),
        new("t_end_s", FieldType.Float64, "s", "End of the period", p => p.EndS),
        new("n_used", FieldType.UInt32, "", "Samples in the fit", p => p.SamplesUsed),
        new("a_y", FieldType.Float64, "m/s^2", "Acceleration along Y", p => p.Y.MeanMps2),
        new("a_z", FieldType.Float64, "m/s^2", "Acceleration along Z", p => p.Z.MeanMps2),
        new("sigma_y", FieldType.Float64, "m/s^2", "Sigma of a_y", p => p.Y.SigmaMps2),
        new("sigma_z", FieldType.Float64, "m/s^2", "Sigma of a_z", p => p.Z.SigmaMps2),
        new("slope_y", FieldType.Float64, "m/s^3", "Slope of a_y", p => p.Y.SlopeMps3),
        new("slope_z", FieldType.Float64, "m/s^3", "Slope of a_z", p => p.Z.SlopeMps3),
        new("bias_y", FieldType.Float64, "m/s^2", "Bias of the y axis", p => p.Y.BiasMps2),
        new("bias_z", FieldType.Float64, "m/s^2", "Bias of the z axis", p => p.Z.BiasMps2),
        new("flags", FieldType.UInt16, "", "Reasons to doubt the period, a bit each", p => (int)p.Flags),
        new("notes", FieldType.UInt16, "", "Remarks, a bit each", p => (int)p.Notes),
    ];

    public static IReadOnlyList<Field<PeriodReport>> Science { get; } =
    [
        .. Period.Select(item => item.Within<PeriodReport>(report => report.Period)),
        new("periods_in_mean", FieldType.UInt32, "", "Unflagged periods so far", r => r.PeriodsInMean),
        new("mean_y", FieldType.Float64, "m/s^2", "Running mean along Y", r => r.MeanY.Value),
        new("mean_z", FieldType.Float64, "m/s^2", "Running mean along Z", r => r.MeanZ.Value),
        new("mean_sigma_y", FieldType.Float64, "m/s^2", "Sigma of mean_y", r => r.MeanY.Sigma),
        new("mean_sigma_z", FieldType.Float64, "m/s^2", "Sigma of mean_z", r => r.MeanZ.Sigma),
    ];

    public static IReadOnlyList<Field<FlightEvent>> Event { get; } =
    [
        new("id", FieldType.UInt16, "", "What happened", e => (int)e.Id, LabelsOf<EventId>()),
        new("t_s", FieldType.Float64, "s", "Run time", e => e.TimeS),
        new("value", FieldType.Float64, "", "The number that goes with it", e => e.Value),
        new("response", FieldType.UInt8, "", "What fault protection did", e => (int)e.Response, LabelsOf<Response>()),
        new("held_back", FieldType.UInt32, "", "Events of this ID throttled since the last one", e => e.HeldBack),
    ];

    public static IReadOnlyList<Field<NumberedEvent>> StoredEvent { get; } =
    [
        new("number", FieldType.UInt32, "", "Its row in the run's table of events, from 1", e => e.Number),
        new("id", FieldType.UInt16, "", "What happened", e => (int)e.Id, LabelsOf<EventId>()),
        new("severity", FieldType.UInt8, "", "How much it matters", e => (int)e.Severity, LabelsOf<Severity>()),
        new("t_s", FieldType.Float64, "s", "Run time", e => e.TimeS),
        new("value", FieldType.Float64, "", "The number that goes with it", e => e.Value),
    ];

    public static IReadOnlyDictionary<int, string> LabelsOf<T>()
        where T : struct, Enum =>
        new SortedList<int, string>(Enum.GetValues<T>().ToDictionary(value => (int)(object)value, Names.Of));
}
