namespace GapFlight.Hal.Linux;

/// <summary>
/// A stage whose controller is both drive and encoder. One routine asks for the angle and makes the bursts. After each
/// power-up it gives no angle and does not move, until a person has said where it stands.
/// </summary>
internal abstract class BackgroundStage(IClock clock) : BackgroundDrive(clock), IEncoder
{
    /// <summary>How well a person must know the angle that they state: about ten degrees.</summary>
    public const double StatedWithinRad = 0.175;

    public const string ReferenceAdvice = "say where it stands with gapflight reference";

    private const long RestingIntervalNs = 100 * Millisecond;

    private volatile Reading? latest;
    private volatile bool isReferenced;
    private double offeredRad = double.NaN;

    /// <summary>Whether the controller's count had its true meaning, when it was last asked.</summary>
    public bool IsReferenced
    {
        get => isReferenced;
        protected set => isReferenced = value;
    }

    /// <summary>How long it may give no new angle, now.</summary>
    public virtual long MuteNs => 0;

    /// <summary>Where a person has said that the stage stands, or NaN. Any fault or reset ends it.</summary>
    protected double StatedRad { get; private set; } = double.NaN;

    /// <summary>Starts afresh, on a person's word for the angle. It moves nothing.</summary>
    public void Assume(double angleRad)
    {
        Volatile.Write(ref offeredRad, angleRad);
        Reset();
    }

    public EncoderReading Read() =>
        latest is { } reading
            ? new EncoderReading(reading.AngleRad, EncoderStatus.Good) { TimeNs = reading.TimeNs }
            : new EncoderReading(double.NaN, EncoderStatus.Error);

    /// <summary>Verifies the controller, leaves it still, publishes an angle, and becomes ready.</summary>
    protected abstract IEnumerable<long> SetUp();

    protected abstract IEnumerable<long> Measure();

    /// <summary>Keeps publishing the angle, and ends early if a stop is asked for.</summary>
    protected abstract IEnumerable<long> Burst(int steps, double amplitude);

    protected abstract IEnumerable<long> Halt();

    protected sealed override IEnumerable<long> Run()
    {
        foreach (long wakeNs in SetUp())
            yield return wakeNs;
        long dueNs = Clock.NowNs;
        while (true)
        {
            if (TryTakeOrder(out int steps, out double amplitude))
            {
                // The angle comes before the burst counts as ended, so that an idle drive means a final angle.
                foreach (long wakeNs in Burst(steps, amplitude).Concat(HaltIfAsked()).Concat(Measure()))
                    yield return wakeNs;
                FinishOrder();
            }
            else if (StopAsked || Clock.NowNs >= dueNs)
            {
                dueNs = After(RestingIntervalNs);
                foreach (long wakeNs in HaltIfAsked().Concat(Measure()))
                    yield return wakeNs;
            }
            else
            {
                yield return After(IdlePollNs);
            }
        }
    }

    protected override void OnReset()
    {
        base.OnReset();
        StatedRad = Interlocked.Exchange(ref offeredRad, double.NaN);
    }

    protected override void OnFault()
    {
        base.OnFault();
        latest = null;
        StatedRad = double.NaN;
    }

    protected void Publish(double angleRad, long timeNs) =>
        latest = new Reading(angleRad - (Math.Tau * Math.Floor(angleRad / Math.Tau)), timeNs);

    private IEnumerable<long> HaltIfAsked()
    {
        if (!StopAsked)
            yield break;
        TakeStop();
        foreach (long wakeNs in Halt())
            yield return wakeNs;
    }

    /// <summary>Replaced as a whole, so that the control thread never sees half of one.</summary>
    private sealed record Reading(double AngleRad, long TimeNs);
}
