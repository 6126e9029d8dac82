namespace GapFlight.Hal.Linux;

/// <summary>
/// A drive whose control-thread side only leaves orders.
/// They are numbered, so that none is carried out twice or after a stop.
/// </summary>
internal abstract class BackgroundDrive(IClock clock) : BackgroundDriver(clock), IPiezoDrive
{
    protected const long IdlePollNs = 5 * Millisecond;

    private volatile int ordered;
    private volatile int cancelled;
    private volatile int taken;
    private volatile int finished;
    private volatile int stopsAsked;
    private volatile int stopsDone;
    private volatile bool failed;
    private (int Steps, double Amplitude) order;

    // A reset ends only a trip that the control thread has been told of.
    private volatile Pause? trip;
    private volatile Pause? tripEnded;
    private Pause? tripTold;
    private volatile Pause? rest;

    protected bool StopAsked => stopsAsked != stopsDone;

    protected bool HasOrder => ordered != finished;

    protected bool IsTripped => !ReferenceEquals(trip, tripEnded);

    protected override string? Refusal => IsTripped ? trip!.Why : RestUnderWay?.Why;

    private Pause? RestUnderWay => rest is { } pause && Clock.NowNs < pause.UntilNs ? pause : null;

    public DriveState Poll()
    {
        tripTold = trip;
        if (!ReferenceEquals(tripTold, tripEnded))
            return DriveState.Tripped;
        if (RestUnderWay is not null)
            return DriveState.Failed;
        if (ResetPending)
            return DriveState.Busy;
        if (failed)
            return DriveState.Failed;
        return Identity is null || HasOrder ? DriveState.Busy : DriveState.Idle;
    }

    public void Move(int steps, double amplitude)
    {
        if (Poll() != DriveState.Idle || steps == 0)
            return;
        order = (steps, amplitude);
        ordered++;
    }

    public void Stop()
    {
        cancelled = ordered;
        stopsAsked++;
    }

    public override void Reset()
    {
        Stop();
        tripEnded = tripTold;
        base.Reset();
    }

    protected override void OnReset()
    {
        Identity = null;
        failed = false;
    }

    /// <summary>A burst that a fault cut short is never sent again: nobody knows how much of it was done.</summary>
    protected override void OnFault()
    {
        failed = true;
        taken = ordered;
    }

    /// <summary>Call once the set-up has stopped the hardware.</summary>
    protected void BecomeReady(string identity)
    {
        int number = ordered;
        taken = number;
        finished = number;
        if (!failed)
            Problem = null;
        Identity = identity;
    }

    protected bool TryTakeOrder(out int steps, out double amplitude)
    {
        int number = ordered;
        (steps, amplitude) = order;
        if (number == taken || StopAsked)
            return false;
        taken = number;
        bool isVoid = number == cancelled || Refusal is not null;
        if (isVoid)
            finished = number;
        return !isVoid;
    }

    protected void FinishOrder() => finished = taken;

    /// <summary>Call just before stopping the hardware, so that a stop asked for meanwhile is not lost.</summary>
    protected void TakeStop() => stopsDone = stopsAsked;

    /// <summary>Makes no burst until it is reset.</summary>
    protected void Trip(string why) => trip = IsTripped ? trip : new Pause(why, long.MaxValue);

    /// <summary>Counts as failed for this long, however often it is reset.</summary>
    protected void Rest(string why, double forS) => rest = new Pause(why, After(Nanoseconds.FromSeconds(forS)));

    private sealed record Pause(string Why, long UntilNs);
}
