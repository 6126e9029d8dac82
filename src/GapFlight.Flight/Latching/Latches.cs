using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Flight.Latching;

/// <summary>What an operator or a fault has decided, and a restart must come back to.</summary>
internal readonly record struct Latches
{
    /// <summary>A process that has flown this long did not die of its own start.</summary>
    public const double ProvenLifeS = 600;

    /// <summary>One or two early deaths may be power cuts. After this many the stage waits.</summary>
    public const int MostShortLives = 3;

    /// <summary>For a record that cannot be read: it may have held anything, so a person decides.</summary>
    public static Latches Lost { get; } =
        new()
        {
            InSafeMode = true,
            Fault = EventId.LatchesLost,
            WaitsForCommand = true,
        };

    /// <summary>The last command that said whether the stage may move. Null leaves that to the profile.</summary>
    public CommandId? LastOrder { get; init; }

    /// <summary>The profile's <c>sequence.startup</c> when these were kept.</summary>
    public Startup Startup { get; init; }

    public bool Locked { get; init; }

    public bool InSafeMode { get; init; }

    /// <summary>The monitor that led to safe mode. Null if a command did.</summary>
    public EventId? Fault { get; init; }

    public bool WaitsForCommand { get; init; }

    public int Recoveries { get; init; }

    /// <summary>While the encoder has jumped, where the stage was last known to be.</summary>
    public TrustedAngle? BeforeJump { get; init; }

    /// <summary>Processes in a row that set out to measure, and neither proved themselves nor ended cleanly.</summary>
    public int ShortLives { get; init; }

    /// <summary>Over all runs. It is no decision, but it belongs to the rig as they do.</summary>
    public Wear Wear { get; init; }

    /// <summary>The fault bit of each monitor that is masked.</summary>
    public uint Masked { get; init; }

    public ScheduleMark? ScheduleMark { get; init; }

    /// <summary>A move that a restart cut short is never taken up again. Only measuring is.</summary>
    public Goal Goal =>
        (LastOrder, Startup) switch
        {
            (CommandId.Start, _) or (null, Startup.Measure) => Goal.Measure,
            (null, Startup.Standby) => Goal.Unlock,
            _ => Goal.None,
        };

    /// <summary>Why a process that starts with these does not do what its profile says. Null if it does.</summary>
    public string? WhyHeld
    {
        get
        {
            if (InSafeMode)
                return $"it is in safe mode, because {SafeStatus.CauseText(Fault)}";
            if (BeforeJump is { } trusted)
                return $"the encoder had jumped, and is believed only near {trusted.AngleRad:F3} rad";
            if (LastOrder is { } order && order != CommandId.Start)
                return $"the last command was {Names.Of(order)}, so the stage waits for the next one";
            return null;
        }
    }

    /// <summary>What a new process starts with. It must be on disk before anything moves.</summary>
    /// <param name="sameRun">Whether the process resumes the run in which these were kept.</param>
    public Latches ForStart(Startup startup, bool sameRun)
    {
        // A start command lapses with its run, or when sequence.startup changes. An order to stand still never does.
        bool startLapsed = LastOrder == CommandId.Start && (!sameRun || startup != Startup);
        Latches next = this with { Startup = startup, LastOrder = startLapsed ? null : LastOrder };
        if (next.Goal != Goal.Measure || WaitsForCommand)
            return next;

        next = next with { ShortLives = Math.Min(ShortLives, MostShortLives) + 1 };
        bool keepsDying = ShortLives >= MostShortLives;
        return keepsDying && !InSafeMode ? next with { InSafeMode = true, Fault = EventId.RestartLoop } : next;
    }

    /// <summary>
    /// A person has looked, and hands the rig back to its profile. Only accept_angle forgives a jump.
    /// </summary>
    public Latches Recovered() =>
        new()
        {
            Locked = Locked,
            BeforeJump = BeforeJump,
            Wear = Wear,
            Masked = Masked,
            ScheduleMark = ScheduleMark,
        };
}
