namespace GapFlight.Hal.Linux;

/// <summary>
/// A driver written as one routine that yields whenever it has to wait, so that it never sleeps and runs on any clock.
/// A bus fault ends the routine, which starts again from its set-up a little later.
/// </summary>
internal abstract class BackgroundDriver(IClock clock) : IIdentified, IBackgroundWork
{
    protected const long Microsecond = 1_000;
    protected const long Millisecond = 1_000_000;
    private const long RestartAfterNs = 500 * Millisecond;

    private IEnumerator<long>? routine;
    private volatile int resetsAsked;
    private volatile int resetsTaken;
    private volatile string? problem;
    private volatile string? identity;

    public string? Problem
    {
        get => Refusal ?? problem;
        protected set => problem = value;
    }

    public string? Identity
    {
        get => identity;
        protected set => identity = value;
    }

    protected IClock Clock => clock;

    protected bool ResetPending => resetsAsked != resetsTaken;

    /// <summary>Why a device that works will not be used, or null. It outlasts a new set-up.</summary>
    protected virtual string? Refusal => null;

    public virtual void Reset() => resetsAsked++;

    public long Service(long nowNs)
    {
        int asked = resetsAsked;
        if (asked != resetsTaken)
        {
            OnReset();
            routine = null;
            resetsTaken = asked;
        }

        try
        {
            routine ??= Run().GetEnumerator();
            if (routine.MoveNext())
                return routine.Current;
            routine = null;
            return nowNs;
        }
        catch (Exception fault) when (DeviceException.IsBusFault(fault))
        {
            routine = null;
            Identity = null;
            Problem = DeviceException.Explain(fault);
            OnFault();
            return clock.NowNs + RestartAfterNs;
        }
    }

    /// <summary>
    /// Sets the device up and then serves it. Each value yielded is the time at which to go on. Ending starts it over.
    /// </summary>
    protected abstract IEnumerable<long> Run();

    protected virtual void OnFault() { }

    protected virtual void OnReset() { }

    protected long After(long waitNs) => clock.NowNs + waitNs;
}
