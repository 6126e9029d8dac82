using GapFlight.Hal;

namespace GapFlight.Flight.Modes;

/// <summary>What the mode machine asks before a transition, and what it has done on one.</summary>
internal interface IModeWork
{
    Goal Goal { get; }

    LockState Lock { get; }

    bool SelfTestHasPassed { get; }

    bool ShouldBeLocked { get; }

    bool IsHomed { get; }

    bool HasLanded { get; }

    bool HasSettled { get; }

    bool TurnIsDue { get; }

    void HaltDrive();

    void ForgetSteps();

    void StartRecording();

    void OpenLock();

    void CloseLock();

    void LatchLocked();

    /// <summary>A stage that was left locked and is found free stays marked as locked only if it is at home.</summary>
    void ReviewLockLatch();

    void NoteArrival();

    void DropGoal();

    /// <summary>An automatic recovery takes up measuring again, and nothing else.</summary>
    void DropGoalUnlessMeasuring();

    /// <summary>Called between the exit action and the entry action.</summary>
    void NoteTransition(Mode from, Mode to);
}
