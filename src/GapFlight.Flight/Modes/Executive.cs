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
/// Does each mode's work, and moves through the modes towards the goal. It alone commands the servo and the lock.
/// </summary>
internal sealed class Executive(
    Rig rig,
    FlightSettings settings,
    AngleTracker angle,
    Sampler sampler,
    Sequencer sequencer,
    EventLog events,
    Latches latches
)
{
    public const double SelfTestS = 0.3;
    private const double HomeRad = 0;

    // Beyond the landing tolerance, a stage this near home has not been turned since it was locked.
    private const double NearHomeRad = 1e-3;

    private readonly ModeMachine modes = new();
    private double nowS;
    private double enteredS;
    private double positionRad;
    private bool homed;

    public Servo Servo { get; } = new(rig.Drive, settings.Stage, settings.Loop.TickHz);

    public Mode Mode => modes.Mode;

    public Mode TopMode => modes.TopMode;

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

    private bool SensorHeardInMode => sampler.Watch.HeardUntilS > enteredS;

    private bool SelfTestIsOver => TimeInModeS >= SelfTestS && SensorHeardInMode && Drive == DriveState.Idle;

    public void Sense(double timeS)
    {
        double lastTickS = nowS;
        nowS = timeS;
        Lock = rig.Lock.Poll();
        Drive = rig.Drive.Poll();
        MoveFailure = null;
        angle.Read(nowS, driven: Drive != DriveState.Idle || Servo.LastStepS >= lastTickS, Servo.HeadingRad);
        if (Mode == Mode.Dwell)
            sampler.MarkStill(enteredS, nowS);
    }

    /// <param name="healthy">Whether every check that can lead to safe mode passes.</param>
    public void Act(bool healthy)
    {
        switch (Mode)
        {
            case Mode.Boot:
                Servo.Halt(nowS);
                Fire(Trigger.PowerOn);
                break;
            case Mode.SelfTest when healthy && SelfTestIsOver:
                PassSelfTest();
                break;
            case Mode.Safe:
                Records |= SensorHeardInMode;
                break;
            case Mode.Locked when Goal is Goal.Unlock or Goal.Measure:
                ShouldBeLocked = false;
                rig.Lock.Release();
                Fire(Trigger.Unlock);
                break;
            case Mode.Unlocking when Lock == LockState.Released:
                Fire(Trigger.Released);
                break;
            case Mode.Locking when Lock == LockState.Engaged:
                Goal = Goal.None;
                ShouldBeLocked = true;
                Fire(Trigger.Engaged);
                break;
            case Mode.Standby:
                PursueGoal();
                break;
            case Mode.Homing or Mode.Positioning:
                Travel();
                break;
            case Mode.Rotating or Mode.Settling or Mode.Dwell:
                Measure();
                break;
        }
    }

    public void Pursue(Goal goal, double angleRad = HomeRad)
    {
        Goal = goal;
        positionRad = angleRad;
        homed &= goal != Goal.Lock;
    }

    public void Stop()
    {
        Goal = Goal.None;
        Servo.Halt(nowS);
        if (TopMode is Mode.Measuring or Mode.Homing or Mode.Positioning)
            Fire(Trigger.Stop);
    }

    /// <summary>
    /// Stops the drive and keeps only the goal of measuring, which an automatic recovery takes up again.
    /// </summary>
    public void EnterSafe()
    {
        Servo.Halt(nowS);
        Servo.Forget();
        Goal = Goal == Goal.Measure ? Goal.Measure : Goal.None;
        if (Mode == Mode.Boot)
            Fire(Trigger.PowerOn);
        if (Mode != Mode.Safe)
            Fire(Trigger.Fault);
    }

    public void Recover() => Fire(Trigger.Recover);

    /// <summary>Stops whatever was being done, and starts it afresh.</summary>
    public void Retry()
    {
        Servo.Halt(nowS);
        Servo.Forget();
        if (Mode is Mode.Dwell or Mode.Settling)
            Fire(Trigger.Turn);
        else if (Mode == Mode.Unlocking)
            rig.Lock.Release();
        else if (Mode == Mode.Locking)
            rig.Lock.Engage();
    }

    private void PassSelfTest()
    {
        Records = true;
        if (Lock != LockState.Released)
        {
            ShouldBeLocked = true;
            Fire(Trigger.FoundLocked);
            return;
        }

        // Closing the lock again needs no step. Going home for it would be a move that nobody asked for.
        bool atHome = Math.Abs(angle.AngleRad - HomeRad) <= Servo.ToleranceRad + NearHomeRad;
        ShouldBeLocked &= Goal == Goal.None && atHome;
        Fire(Trigger.FoundFree);
        if (ShouldBeLocked)
            CloseLock();
    }

    private void CloseLock()
    {
        rig.Lock.Engage();
        Fire(Trigger.Lock);
    }

    private void PursueGoal()
    {
        switch (Goal)
        {
            case Goal.Unlock:
                Goal = Goal.None;
                break;
            case Goal.Position:
                Fire(Trigger.Move);
                break;
            case Goal.Home:
            case Goal.Lock or Goal.Measure when !homed:
                Fire(Trigger.Home);
                break;
            case Goal.Lock:
                CloseLock();
                break;
            case Goal.Measure:
                Fire(Trigger.Start);
                break;
        }
    }

    private void Travel()
    {
        bool arrived = MoveTo(Mode == Mode.Homing ? HomeRad : positionRad);
        if (!arrived)
            return;
        homed = Mode == Mode.Homing;
        if (Goal is Goal.Home or Goal.Position)
            Goal = Goal.None;
        Fire(Trigger.Arrived);
    }

    private void Measure()
    {
        double targetRad = sequencer.TargetRad(nowS);
        if (Mode != Mode.Rotating && targetRad != Servo.TargetRad)
            Fire(Trigger.Turn);
        if (Mode == Mode.Rotating && MoveTo(targetRad))
            Fire(Trigger.Arrived);
        if (Mode == Mode.Settling && nowS >= Servo.LastStepS + SettleS)
            Fire(Trigger.Settled);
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

    private void Fire(Trigger trigger)
    {
        Mode before = TopMode;
        modes.Fire(trigger);
        enteredS = nowS;
        if (TopMode != before)
            events.Raise(EventId.ModeChanged, nowS, (int)TopMode);
    }
}
