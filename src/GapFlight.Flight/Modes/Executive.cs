using System.Diagnostics;
using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Events;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;

namespace GapFlight.Flight.Modes;

/// <summary>What the instrument is working towards. It may take several modes to get there.</summary>
internal enum Goal
{
    None,
    Unlock,
    Home,
    Position,
    Lock,
    Measure,
}

/// <summary>
/// Does each mode's work, and what <see cref="ModeMachine"/> orders between modes. It alone commands the servo and the
/// lock.
/// </summary>
internal sealed class Executive(
    Rig rig,
    FlightSettings settings,
    AngleTracker angle,
    Sampler sampler,
    Sequencer sequencer,
    EventLog events,
    Latches latches
) : IModeWork
{
    public const double SelfTestS = 0.3;
    private const double HomeRad = 0;

    // Beyond the landing tolerance, a stage this near home has not been turned since it was locked.
    private const double NearHomeRad = 1e-3;

    private double nowS;
    private double enteredS;
    private double positionRad;
    private Mode cameFrom;
    private bool healthy;

    public Servo Servo { get; } = new(rig.Drive, settings.Stage, settings.Loop.TickHz);

    public Mode Mode => Modes.Mode;

    public Mode TopMode => ModeMachine.TopOf(Mode);

    public Goal Goal { get; private set; } = latches.Goal;

    public double SettleS { get; set; } = settings.Stage.SettleS;

    public double TimeInModeS => nowS - enteredS;

    /// <summary>Samples are kept once self-test has passed, or once the sensor is heard in safe mode.</summary>
    public bool Records { get; private set; }

    /// <summary>
    /// Whether the stage was last left locked. A rig with no lock of its own cannot tell after a restart.
    /// </summary>
    public bool ShouldBeLocked { get; private set; } = latches.Locked;

    public LockState Lock { get; private set; } = LockState.Unknown;

    public DriveState Drive { get; private set; }

    /// <summary>Where the stage came to rest.</summary>
    public double LandedRad { get; private set; }

    /// <summary>How a move failed in this tick, if one did.</summary>
    public MoveStatus? MoveFailure { get; private set; }

    public bool IsHomed { get; private set; }

    /// <summary>Whether a move has ended in this tick.</summary>
    public bool HasLanded { get; private set; }

    public bool HasSettled => nowS >= Servo.LastStepS + SettleS;

    public bool TurnIsDue => sequencer.TargetRad(nowS) != Servo.TargetRad;

    public bool SelfTestHasPassed =>
        healthy && TimeInModeS >= SelfTestS && SensorHeardInMode && Drive == DriveState.Idle;

    private ModeMachine Modes => field ??= new ModeMachine(this);

    private bool SensorHeardInMode => sampler.Watch.HeardUntilS > enteredS;

    public void Sense(double timeS)
    {
        double lastTickS = nowS;
        nowS = timeS;
        Lock = rig.Lock.Poll();
        Drive = rig.Drive.Poll();
        MoveFailure = null;
        HasLanded = false;
        angle.Read(nowS, driven: Drive != DriveState.Idle || Servo.LastStepS >= lastTickS, Servo.HeadingRad);
        if (Mode == Mode.Dwell)
            sampler.MarkStill(enteredS, nowS);
    }

    /// <param name="isHealthy">Whether every check that can lead to safe mode passes.</param>
    public void Act(bool isHealthy)
    {
        healthy = isHealthy;
        switch (Mode)
        {
            case Mode.Boot:
                Modes.Fire(Trigger.PowerOn);
                break;
            case Mode.SelfTest:
                Modes.Advance();
                Modes.Advance(Trigger.Relock);
                break;
            case Mode.Safe:
                Records |= SensorHeardInMode;
                break;
            case Mode.Standby when Goal == Goal.Unlock:
                Goal = Goal.None;
                break;
            case Mode.Standby or Mode.Locked or Mode.Locking or Mode.Unlocking:
                Modes.Advance();
                break;
            case Mode.Homing or Mode.Positioning:
                HasLanded = MoveTo(Mode == Mode.Homing ? HomeRad : positionRad);
                Modes.Advance();
                break;
            case Mode.Rotating or Mode.Settling or Mode.Dwell:
                Modes.Advance(Trigger.Turn);
                HasLanded = Mode == Mode.Rotating && MoveTo(sequencer.TargetRad(nowS));
                Modes.Advance(Trigger.Arrived);
                Modes.Advance(Trigger.Settled);
                break;
            default:
                throw new UnreachableException($"The mode {Mode} has no work.");
        }
    }

    public void Pursue(Goal goal, double angleRad = HomeRad)
    {
        Goal = goal;
        positionRad = angleRad;
        IsHomed &= goal != Goal.Lock;
    }

    public void Stop() => Modes.Fire(Trigger.Stop);

    public void EnterSafe()
    {
        if (Mode == Mode.Boot)
            Modes.Fire(Trigger.PowerOn);
        if (Mode != Mode.Safe)
            Modes.Fire(Trigger.Fault);
    }

    public void Recover() => Modes.Fire(Trigger.Recover);

    /// <summary>Stops whatever was being done, and starts it afresh.</summary>
    public void Retry() => Modes.Fire(Trigger.Retry);

    void IModeWork.HaltDrive() => Servo.Halt(nowS);

    void IModeWork.ForgetSteps() => Servo.Forget();

    void IModeWork.StartRecording() => Records = true;

    void IModeWork.OpenLock()
    {
        ShouldBeLocked = false;
        rig.Lock.Release();
    }

    void IModeWork.CloseLock() => rig.Lock.Engage();

    void IModeWork.LatchLocked() => ShouldBeLocked = true;

    void IModeWork.ReviewLockLatch()
    {
        // Closing the lock again needs no step. Going home for it would be a move that nobody asked for.
        bool atHome = Math.Abs(angle.AngleRad - HomeRad) <= Servo.ToleranceRad + NearHomeRad;
        ShouldBeLocked &= Goal == Goal.None && atHome;
    }

    void IModeWork.NoteArrival()
    {
        IsHomed = cameFrom == Mode.Homing;
        if (Goal is Goal.Home or Goal.Position)
            Goal = Goal.None;
    }

    void IModeWork.DropGoal() => Goal = Goal.None;

    void IModeWork.DropGoalUnlessMeasuring() => Goal = Goal == Goal.Measure ? Goal.Measure : Goal.None;

    void IModeWork.NoteTransition(Mode from, Mode to)
    {
        cameFrom = from;
        enteredS = nowS;
        if (ModeMachine.TopOf(to) != ModeMachine.TopOf(from))
            events.Raise(EventId.ModeChanged, nowS, (int)ModeMachine.TopOf(to));
    }

    /// <summary>Does one tick of a move, and says whether the stage has landed.</summary>
    private bool MoveTo(double targetRad)
    {
        // The longer a burst ran on after a jump, the more believable the false angle would become.
        if (angle.Jumped && Servo.Active)
            Servo.Halt(nowS);

        // Without an angle no burst starts. One under way is bounded, and fault protection ends it if the angle stays
        // away.
        if (!angle.Fresh || Lock != LockState.Released)
            return false;
        if (!Servo.Active || Servo.TargetRad != targetRad)
            Servo.Start(targetRad, angle.AngleRad, nowS);

        MoveStatus status = Servo.Update(nowS, angle.AngleRad, Drive);
        if (status == MoveStatus.LandedAtBest)
            events.RaiseLasting(new FlightEvent(EventId.LandedOutsideTolerance, nowS, Servo.LandingErrorRad));
        else if (status is not (MoveStatus.Moving or MoveStatus.Landed))
            MoveFailure = status;
        LandedRad = angle.AngleRad;
        return status is MoveStatus.Landed or MoveStatus.LandedAtBest;
    }
}
