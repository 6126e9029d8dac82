namespace GapFlight.Hal;

/// <summary>The one source of time. It never steps, whatever the wall clock does.</summary>
public interface IClock
{
    /// <summary>Nanoseconds of run time. Negative during start-up, before the first period.</summary>
    long NowNs { get; }

    /// <summary>Returns at the deadline, or at once if it has passed.</summary>
    void SleepUntil(long deadlineNs);
}
