using GapFlight.Hal;
using Stateless;
using Stateless.Reflection;

namespace GapFlight.Flight.Modes;

/// <summary>
/// The modes, the only ways between them, what must hold first, and what is done on the way. Firing allocates, so a
/// tick asks the guards itself and fires only when one holds.
/// </summary>
internal sealed class ModeMachine
{
    private readonly IModeWork work;
    private readonly StateMachine<Mode, Trigger> machine;
    private readonly List<Way> guarded = [];

    public ModeMachine(IModeWork work)
    {
        this.work = work;
        machine = new StateMachine<Mode, Trigger>(() => Mode, mode => Mode = mode);
        machine.OnTransitioned(transition => work.NoteTransition(transition.Source, transition.Destination));
        DeclareStartUp();
        DeclareLock();
        DeclareMoves();
        DeclareMeasuring();
        DeclareInterruptions();
    }

    public Mode Mode { get; private set; }

    public StateMachineInfo Info => machine.GetInfo();

    /// <summary>The mode, with the three parts of measuring as one.</summary>
    public static Mode TopOf(Mode mode) => mode is Mode.Dwell or Mode.Rotating or Mode.Settling ? Mode.Measuring : mode;

    /// <summary>For what a command or fault protection has decided.</summary>
    public void Fire(Trigger trigger) => machine.Fire(trigger);

    /// <summary>Takes the first way out of this mode whose guard holds, if there is one.</summary>
    /// <param name="only">Leaves out the ways of other triggers.</param>
    public void Advance(Trigger? only = null)
    {
        foreach (Way way in guarded)
        {
            if (way.From == Mode && way.Trigger == (only ?? way.Trigger) && way.Guard())
            {
                machine.Fire(way.Trigger);
                return;
            }
        }
    }

    private void DeclareStartUp()
    {
        In(Mode.Boot).Permit(Trigger.PowerOn, Mode.SelfTest).OnExit(work.HaltDrive);
        When(Mode.SelfTest, Trigger.FoundLocked, Mode.Locked, "passed, lock not open", () =>
            work.SelfTestHasPassed && work.Lock != LockState.Released
        );
        When(Mode.SelfTest, Trigger.FoundFree, Mode.Standby, "passed, lock open", () =>
            work.SelfTestHasPassed && work.Lock == LockState.Released
        );
        In(Mode.Locked).OnEntryFrom(Trigger.FoundLocked, work.StartRecording);
        In(Mode.Standby)
            .OnEntryFrom(Trigger.FoundFree, work.StartRecording)
            .OnEntryFrom(Trigger.FoundFree, work.ReviewLockLatch);
    }

    private void DeclareLock()
    {
        When(Mode.Locked, Trigger.Unlock, Mode.Unlocking, "to unlock or measure", () =>
            work.Goal is Goal.Unlock or Goal.Measure
        );
        When(Mode.Unlocking, Trigger.Released, Mode.Standby, "lock open", () => work.Lock == LockState.Released);
        When(Mode.Standby, Trigger.Relock, Mode.Locking, "was left locked", () => work.ShouldBeLocked);
        When(Mode.Standby, Trigger.Lock, Mode.Locking, "to lock, homed", () => work.Goal == Goal.Lock && work.IsHomed);
        When(Mode.Locking, Trigger.Engaged, Mode.Locked, "lock closed", () => work.Lock == LockState.Engaged);
        In(Mode.Unlocking).OnEntry(work.OpenLock);
        In(Mode.Locking).OnEntry(work.CloseLock);
        In(Mode.Locked).OnEntry(work.LatchLocked).OnEntryFrom(Trigger.Engaged, work.DropGoal);
    }

    private void DeclareMoves()
    {
        When(Mode.Standby, Trigger.Home, Mode.Homing, "home is needed", () =>
            work.Goal == Goal.Home || (work.Goal is Goal.Lock or Goal.Measure && !work.IsHomed)
        );
        When(Mode.Standby, Trigger.Move, Mode.Positioning, "to move", () => work.Goal == Goal.Position);
        When(Mode.Homing, Trigger.Arrived, Mode.Standby, "landed", () => work.HasLanded);
        When(Mode.Positioning, Trigger.Arrived, Mode.Standby, "landed", () => work.HasLanded);
        In(Mode.Standby).OnEntryFrom(Trigger.Arrived, work.NoteArrival);
    }

    private void DeclareMeasuring()
    {
        foreach (Mode part in new[] { Mode.Rotating, Mode.Settling, Mode.Dwell })
            In(part).SubstateOf(Mode.Measuring);
        When(Mode.Standby, Trigger.Start, Mode.Rotating, "to measure, homed", () =>
            work.Goal == Goal.Measure && work.IsHomed
        );
        When(Mode.Rotating, Trigger.Arrived, Mode.Settling, "landed", () => work.HasLanded);
        When(Mode.Settling, Trigger.Settled, Mode.Dwell, "rung down", () => work.HasSettled);
        When(Mode.Settling, Trigger.Turn, Mode.Rotating, "turn is due", () => work.TurnIsDue);
        When(Mode.Dwell, Trigger.Turn, Mode.Rotating, "turn is due", () => work.TurnIsDue);
    }

    /// <summary>A stop and a retry may come in any mode, and each halts the drive even if it changes no mode.</summary>
    private void DeclareInterruptions()
    {
        foreach (Mode mode in Enum.GetValues<Mode>().Where(mode => TopOf(mode) == mode))
        {
            if (mode is not (Mode.Boot or Mode.Safe))
                In(mode).Permit(Trigger.Fault, Mode.Safe);
            if (mode is Mode.Measuring or Mode.Homing or Mode.Positioning)
                In(mode).Permit(Trigger.Stop, Mode.Standby);
            else
                In(mode).InternalTransition(Trigger.Stop, StopInPlace);
            In(mode).InternalTransition(Trigger.Retry, RetryInPlace);
        }

        In(Mode.Standby).OnEntryFrom(Trigger.Stop, work.HaltDrive).OnEntryFrom(Trigger.Stop, work.DropGoal);
        In(Mode.Dwell).Permit(Trigger.Retry, Mode.Rotating);
        In(Mode.Settling).Permit(Trigger.Retry, Mode.Rotating);
        In(Mode.Rotating).OnEntryFrom(Trigger.Retry, work.HaltDrive).OnEntryFrom(Trigger.Retry, work.ForgetSteps);
        In(Mode.Safe)
            .OnEntry(work.HaltDrive)
            .OnEntry(work.ForgetSteps)
            .OnEntry(work.DropGoalUnlessMeasuring)
            .Permit(Trigger.Recover, Mode.SelfTest);
    }

    private void StopInPlace()
    {
        work.HaltDrive();
        work.DropGoal();
    }

    /// <summary>Entering the mode anew would give a jammed lock its allowed time again.</summary>
    private void RetryInPlace()
    {
        work.HaltDrive();
        work.ForgetSteps();
        if (Mode == Mode.Unlocking)
            work.OpenLock();
        else if (Mode == Mode.Locking)
            work.CloseLock();
    }

    private StateMachine<Mode, Trigger>.StateConfiguration In(Mode mode) => machine.Configure(mode);

    private void When(Mode from, Trigger trigger, Mode to, string condition, Func<bool> guard)
    {
        In(from).PermitIf(trigger, to, guard, condition);
        guarded.Add(new Way(from, trigger, guard));
    }

    private readonly record struct Way(Mode From, Trigger Trigger, Func<bool> Guard);
}
