using GapFlight.Flight.Events;
using static GapFlight.Flight.Faults.Response;

namespace GapFlight.Flight.Faults;

/// <summary>
/// In rising order. Each from <see cref="Flag"/> on also flags the data, but for a retry or reset of the stage
/// that touches no kept sample. Packets carry these numbers.
/// </summary>
internal enum Response
{
    Report = 0,
    Flag = 1,
    Retry = 2,
    ResetDevice = 3,
    Safe = 4,
}

internal enum Part
{
    None,
    Drive,
    Encoder,
    Accelerometer,
    Thermometer,
    Lock,
}

/// <param name="Unit">Of the value that the event carries.</param>
/// <param name="PersistenceS">
/// How long the condition must last before each response. Zero for something that happens at one instant.
/// </param>
/// <param name="Ladder">The responses, one for each time that the monitor trips. The last one repeats.</param>
/// <param name="Advice">What a person should check, if the fault lasts. Sentences without the last full stop.</param>
/// <param name="RecoversAlone">Whether safe mode may be left without a command, once the condition has cleared.</param>
internal sealed record FaultRule(
    EventId Id,
    string Condition,
    string Unit,
    Part Part,
    double PersistenceS,
    Response[] Ladder,
    string Advice,
    bool RecoversAlone = true
)
{
    public bool CanEndInSafe { get; } = Ladder[^1] == Safe;

    public bool CanBeMasked { get; } = Ladder.All(response => response <= Flag);
}

/// <summary>Every monitor, its persistence and its responses. docs/reliability.md is generated from this.</summary>
internal static class FaultTable
{
    public const string OutsideLimitsAdvice =
        "Turn it back by hand, or correct the encoder's zero, stage.cable_min_rad and stage.cable_max_rad";

    /// <summary>Housekeeping has one bit for each monitor, and its layout is released.</summary>
    public const int MostMonitors = 32;

    public static IReadOnlyList<FaultRule> Rules { get; } = Checked([
        new(
            EventId.StageStalled,
            "The stage does not follow its steps",
            "rad",
            Part.Drive,
            0,
            [Retry, ResetDevice, Safe],
            "Check that no cable or lock holds the stage, and the drive's power and wiring"
        ),
        new(
            EventId.StageRunaway,
            "The stage went further than its steps allow",
            "rad",
            Part.Drive,
            0,
            [Retry, Safe],
            "Check the cables, the drive, and that stage.nominal_step_rad is near the real step",
            RecoversAlone: false
        ),
        new(
            EventId.StageReversed,
            "The stage went the wrong way",
            "rad",
            Part.Drive,
            0,
            [Retry, Safe],
            "Check the drive's wiring, and the key that reverses it",
            RecoversAlone: false
        ),
        new(
            EventId.MoveTimedOut,
            "A move took over three times its planned time",
            "rad",
            Part.Drive,
            0,
            [Retry, Safe],
            "Check the stage's load and cables, and that stage.nominal_step_rad is near the real step"
        ),
        new(
            EventId.StageSlipped,
            "The stage moved during a dwell",
            "rad",
            Part.Drive,
            0.1,
            [Retry, Retry, Retry, Safe],
            "Check whether a cable pulls on the stage, its load is off balance, or the bench is knocked"
        ),
        new(
            EventId.CableLimit,
            "The stage is closing on a cable limit",
            "rad",
            Part.Drive,
            0,
            [Safe],
            "Check the cables, and what pushed the stage",
            RecoversAlone: false
        ),
        new(
            EventId.DriveFailed,
            "The drive has failed",
            "",
            Part.Drive,
            1,
            [ResetDevice, ResetDevice, ResetDevice, Safe],
            "Check the drive's power and its cable. The event gives the driver's own reason"
        ),
        new(
            EventId.EncoderError,
            "The encoder gives no angle",
            "",
            Part.Encoder,
            0.25,
            [Retry, ResetDevice, ResetDevice, Safe],
            "Check the encoder's power and cable, and the gap to its magnet or scale"
        ),
        new(
            EventId.EncoderWarning,
            "The encoder asks for attention",
            "",
            Part.Encoder,
            60,
            [Report],
            "Check the gap to the encoder's magnet or scale, and clean the scale"
        ),
        new(
            EventId.EncoderJump,
            "The angle jumped further than the stage can move",
            "",
            Part.Encoder,
            0.25,
            [Retry, ResetDevice, Safe],
            "Check the encoder's mounting and cable. If the stage really was turned, send accept_angle, "
                + "through the link or the console"
        ),
        new(
            EventId.EncoderFrozen,
            "The angle has stopped changing, even in its last bit",
            "",
            Part.Encoder,
            0.5,
            [Flag, ResetDevice, Safe],
            "Check the encoder's cable, and switch its power off and on"
        ),
        new(
            EventId.AdcDead,
            "The accelerometer gives no readings",
            "s",
            Part.Accelerometer,
            2,
            [Flag, ResetDevice, ResetDevice, Safe],
            "Check the accelerometer's power, and its cable where the stage bends it"
        ),
        new(
            EventId.AdcStuck,
            "The accelerometer repeats one value",
            "",
            Part.Accelerometer,
            1,
            [Flag, ResetDevice, ResetDevice, Safe],
            "Check the accelerometer's cable, and switch its power off and on"
        ),
        new(
            EventId.AdcSaturated,
            "The accelerometer stays saturated in a dwell",
            "",
            Part.Accelerometer,
            10,
            [Flag, ResetDevice, Flag],
            "Check that the rig is level and still, and that the sensor's range covers its bias and the signal"
        ),
        new(
            EventId.AdcReset,
            "The accelerometer reset itself",
            "",
            Part.Accelerometer,
            0,
            [Flag],
            "Check the accelerometer's supply for dips, such as when the drive starts"
        ),
        new(
            EventId.TemperatureOutOfRange,
            "The temperature is out of range",
            "°C",
            Part.None,
            5,
            [Flag, Safe],
            "Check the room's heating and cooling, and health.min_temperature_c and health.max_temperature_c"
        ),
        new(
            EventId.ThermometerSilent,
            "The thermometer gives no reading",
            "",
            Part.Thermometer,
            30,
            [Report],
            "Check the thermometer's cable. To go on without it, send mask thermometer_silent"
        ),
        new(
            EventId.LockJammed,
            "The lock has not moved in its allowed time",
            "",
            Part.Lock,
            2,
            [Retry, ResetDevice, Safe],
            "Check the lock's power and switches, and that nothing presses on its pin"
        ),
        new(
            EventId.LockNotOpen,
            "The lock is not open, though it should be",
            "",
            Part.Lock,
            0.25,
            [Safe],
            "Check the lock's power, and the switch that says it is open"
        ),
        new(
            EventId.SelfTestFailed,
            "Self-test has not passed in 15 s",
            "",
            Part.None,
            0,
            [Safe],
            "Check the device that the events before this one name, or end the run and try gapflight doctor"
        ),
        new(
            EventId.LoopOverruns,
            "The loop keeps missing its ticks",
            "",
            Part.None,
            5,
            [Report],
            "Check what else loads the computer, or lower loop.tick_hz"
        ),
        new(
            EventId.LoopPaused,
            "The loop stood still for over a second",
            "s",
            Part.None,
            0,
            [Retry],
            "Check that the computer neither sleeps nor swaps"
        ),
        new(
            EventId.DiskSlow,
            "The disk is falling behind",
            "",
            Part.None,
            5,
            [Report],
            "Check what else writes to the disk, and replace a worn card"
        ),
        new(
            EventId.DiskFull,
            "The disk is full",
            "",
            Part.None,
            1,
            [Report, Safe],
            "Free some space on the run's disk"
        ),
        new(
            EventId.DiskFailing,
            "The disk refuses writes",
            "",
            Part.None,
            5,
            [Report, Safe],
            "Check the system's log for the disk's errors, and that it is not mounted read-only"
        ),
        new(
            EventId.WallClockStepped,
            "The wall clock stepped; run time is unaffected",
            "s",
            Part.None,
            0,
            [Report],
            "Check the computer's date, since the records' dates and the schedule follow it"
        ),
        new(
            EventId.OutsideCableLimits,
            "The stage stands outside its cable limits",
            "rad",
            Part.None,
            0,
            [Safe],
            OutsideLimitsAdvice,
            RecoversAlone: false
        ),
        new(
            EventId.RestartLoop,
            "The program keeps dying soon after it starts",
            "",
            Part.None,
            0,
            [Safe],
            "Check the power supply, and the system's log"
        ),
        new(
            EventId.LatchesLost,
            "The latch file cannot be read",
            "",
            Part.None,
            0,
            [Safe],
            "Look at the stage, since what was latched is no longer known",
            RecoversAlone: false
        ),
        new(
            EventId.DriveTripped,
            "The drive has been switched off",
            "",
            Part.Drive,
            0,
            [Safe],
            "Find out who or what switched it off. The first move after a recover command switches it on",
            RecoversAlone: false
        ),
    ]);

    public static int IndexOf(EventId id) => id - EventId.StageStalled;

    public static bool CanMask(double number) => Rules.Any(rule => (int)rule.Id == number && rule.CanBeMasked);

    public static uint BitOf(EventId id) => 1u << IndexOf(id);

    /// <summary>The monitors whose bits are set.</summary>
    public static IEnumerable<FaultRule> RulesIn(uint bits) => Rules.Where(rule => (bits & BitOf(rule.Id)) != 0);

    public static FaultRule Rule(EventId id) => Rules[IndexOf(id)];

    /// <summary>A table that would confuse two monitors stops the program as it starts.</summary>
    public static FaultRule[] Checked(FaultRule[] rules)
    {
        if (rules.Length > MostMonitors)
            throw new InvalidOperationException($"{rules.Length} monitors do not fit the {MostMonitors} fault bits.");
        IEnumerable<EventId> monitors = Enum.GetValues<EventId>().Where(id => id >= EventId.StageStalled);
        bool inOrder = rules.Index().All(rule => IndexOf(rule.Item.Id) == rule.Index);
        return inOrder && rules.Length == monitors.Count()
            ? rules
            : throw new InvalidOperationException("Each event from 100 on needs one rule, in the events' order.");
    }
}
