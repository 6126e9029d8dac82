using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Amc;

/// <summary>
/// An attocube AMC100 or AMC300 with a rotator. Pages in this folder are those printed in its interface manual 1.4.0.
/// A burst is a counted row of steps where the controller has /PRO, and otherwise a near target for its own loop.
/// Continuous motion and its own search for the reference mark (p. 58) have no bound, and are never started.
/// </summary>
/// <param name="connect">Called again after a fault.</param>
internal sealed class AmcStage(Func<ISerialLine> connect, AmcSettings settings, double stepRateHz, IClock clock)
    : BackgroundStage(clock),
        ICounting,
        IDisposable
{
    // A rotator counts in microdegrees (p. 97).
    private const double CountsPerTurn = 360e6;
    private const double CountRad = Math.Tau / CountsPerTurn;

    // In a burst, the output is checked well before the servo would take the standstill for a stall.
    private const long CheckInBurstNs = 100 * Millisecond;
    private const long CheckAtRestNs = 1000 * Millisecond;
    private const long FollowEveryNs = 20 * Millisecond;

    // Its own loop is switched off once it is this share of a step from the target, or this long overdue.
    private const double ArrivedWithinSteps = 0.25;
    private const long ApproachNs = 200 * Millisecond;

    // Steps that go on for this long after their time, or after a stop, will not end.
    private const long StillWithinNs = 2000 * Millisecond;

    // Calls number the axes from 0 (p. 97).
    private readonly int axis = settings.Axis - 1;
    private readonly int sign = settings.Reversed ? -1 : 1;
    private AmcLink? link;
    private AmcOutput? output;
    private bool isAmc;
    private bool countsSteps;
    private bool isIncremental;
    private bool stopSent;
    private bool isStepping;
    private long amplitudeMv;
    private long checkedNs;

    // As the controller counts it, and what it counts at the reference mark and at an angle of zero.
    private double position;
    private double markPosition;
    private double? statedZeroPosition;

    long ICounting.CountsPerTurn => (long)CountsPerTurn;

    /// <summary>The answer to switching the output on may wait until it has started.</summary>
    public override long MuteNs => HasOrder ? Nanoseconds.FromSeconds(AmcOutput.StartS) : 0;

    private AmcLink Link => link ??= new AmcLink(connect(), settings, Clock, StopIfAsked);

    private AmcOutput Output => output ??= new AmcOutput(() => Link, axis, Clock);

    private bool MustStop => StopAsked || IsTripped;

    public void Dispose() => Disconnect(switchOff: true);

    protected override void OnFault()
    {
        base.OnFault();
        Disconnect(switchOff: false);
    }

    protected override IEnumerable<long> SetUp()
    {
        statedZeroPosition = null;
        foreach (long wakeNs in AskModel())
            yield return wakeNs;
        string model = Link.Reply.Text(1);
        isAmc = model.StartsWith("AMC", StringComparison.Ordinal);
        if (!isAmc)
            throw new DeviceException($"this is not an AMC: it answered \"{model}\". Check amc.address");

        // An earlier process may have left it moving, so it is stopped before anything else.
        foreach (long wakeNs in Halt().Concat(Inspect(model)).Concat(Locate()).Concat(Configure()).Concat(Locate()))
            yield return wakeNs;
        foreach (long wakeNs in CheckOutput())
            yield return wakeNs;
        double counts = position - markPosition;
        double shown = counts - (CountsPerTurn * Math.Floor(counts / CountsPerTurn));
        string how = countsSteps ? "by counted steps" : "by its own loop, since it lacks /PRO";
        BecomeReady($"{model}, axis {settings.Axis}, moving {how}, at count {Math.Floor(shown):F0}");
    }

    protected override IEnumerable<long> Measure()
    {
        bool checkIsDue = Clock.NowNs - checkedNs >= (HasOrder ? CheckInBurstNs : CheckAtRestNs) && !IsTripped;
        foreach (long wakeNs in checkIsDue ? CheckOutput().Concat(Locate()) : Locate())
            yield return wakeNs;
    }

    protected override IEnumerable<long> Burst(int steps, double amplitude)
    {
        foreach (long wakeNs in RequireSensor().Concat(CheckOutput()))
            yield return wakeNs;
        if (MustStop)
            yield break;
        foreach (long wakeNs in Output.SwitchOn())
            yield return wakeNs;

        // The angle is kept fresh, and a stop heard, while the output starts.
        while (Output.IsStarting && !MustStop)
        {
            foreach (long wakeNs in Follow(long.MaxValue))
                yield return wakeNs;
        }

        foreach (long wakeNs in countsSteps ? Step(sign * steps, amplitude) : Approach(sign * steps, amplitude))
            yield return wakeNs;
    }

    /// <summary>
    /// The output stays on, since it would take a second to start again. The first call ends its own loop (p. 67),
    /// and the second any other motion (p. 103).
    /// </summary>
    protected override IEnumerable<long> Halt() =>
        Set("control.setControlMove", false)
            .Concat(Set("move.setControlContinuousFwd", false))
            .Concat(WaitUntilStill());

    private static string Json(bool value) => value ? "true" : "false";

    private IEnumerable<long> Locate()
    {
        // With no target set, this only reads: the reference and the position, in one answer (pp. 29 and 30).
        const string NoTargets = "false, false, false, 0, 0, 0";
        long askedNs = Clock.NowNs;
        IEnumerable<long> query = isIncremental
            ? Link.Call("amc.control.MultiAxisPositioning", NoTargets)
            : Get("move.getPosition"); // p. 97
        foreach (long wakeNs in query)
            yield return wakeNs;
        position = Link.Reply.Number(isIncremental ? 7 + axis : 1);
        markPosition = isIncremental ? Link.Reply.Number(4 + axis) : 0;
        IsReferenced = !isIncremental || Link.Reply.Flag(1 + axis);
        Publish(sign * (position - ZeroPosition()) * CountRad, askedNs);
    }

    /// <summary>
    /// A search keeps to the stated angle even after the mark is found, so that the angle never jumps.
    /// </summary>
    private double ZeroPosition()
    {
        if (!IsReferenced && !double.IsNaN(StatedRad))
            statedZeroPosition ??= position - (sign * StatedRad / CountRad);
        if (statedZeroPosition is { } stated)
            return stated;
        return IsReferenced
            ? markPosition + settings.ZeroCount
            : throw new DeviceException(
                "it has not passed its reference mark since it was switched on, so it has no true angle. "
                    + $"Look at the stage, and {ReferenceAdvice}"
            );
    }

    /// <summary>Whether new firmware needs the product's name, or old firmware minds it, is not known.</summary>
    private IEnumerable<long> AskModel()
    {
        const string Method = "amc.description.getDeviceType"; // p. 81
        Link.NamesProduct = true;
        foreach (long wakeNs in Link.Try(Method))
            yield return wakeNs;
        Link.NamesProduct = Link.WasAccepted;
        foreach (long wakeNs in Link.WasAccepted ? [] : Link.Call(Method))
            yield return wakeNs;
    }

    /// <summary>Steps that are left pending would go on when somebody switches the output on again.</summary>
    private IEnumerable<long> CheckOutput()
    {
        checkedNs = Clock.NowNs;
        foreach (long wakeNs in Output.Check())
            yield return wakeNs;
        if (Output.Trouble is not { } trouble)
            yield break;
        Trip(trouble);
        SendStop();
    }

    private IEnumerable<long> Inspect(string model)
    {
        foreach (long wakeNs in Get("status.getOlStatus")) // p. 162
            yield return wakeNs;
        isIncremental = Link.Reply.Number(1) switch
        {
            0 => true, // NUM
            3 => false, // RES
            2 => throw new DeviceException($"axis {settings.Axis} has no positioner. Check its cable, and amc.axis"),
            _ => throw new DeviceException(
                $"axis {settings.Axis} has no NUM or RES sensor, so no move could be watched. Check amc.axis"
            ),
        };

        foreach (long wakeNs in Get("control.getActorType")) // p. 36
            yield return wakeNs;
        if (Link.Reply.Number(1) != 1)
            throw new DeviceException($"axis {settings.Axis} is not set up as a rotator. Choose yours on its web page");

        foreach (long wakeNs in RequireSensor().Concat(Link.Call("amc.description.getFeaturesActivated"))) // p. 82
            yield return wakeNs;
        string[] features = $"{model},{Link.Reply.Text(1)}".Split([',', '\\', '/'], StringSplitOptions.TrimEntries);
        countsSteps = features.Contains("Pro", StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Without power the sensor still gives positions, which are invalid (pp. 56 and 79).</summary>
    private IEnumerable<long> RequireSensor()
    {
        foreach (long wakeNs in Get("control.getSensorEnabled"))
            yield return wakeNs;
        if (!Link.Reply.Flag(1))
            throw new DeviceException($"the sensor of axis {settings.Axis} is off. Switch it on, on its web page");
    }

    private IEnumerable<long> Configure()
    {
        // Passing the mark must shift neither the position nor a reference that is known (pp. 64 and 69).
        IEnumerable<long> steadyReference = Set("control.setControlAutoReset", false)
            .Concat(Set("control.setControlReferenceAutoUpdate", false));
        amplitudeMv = 0;
        IEnumerable<long> configuration = (isIncremental ? steadyReference : [])
            .Concat(SetAndReadBack("ControlFrequency", (long)Math.Round(1000 * stepRateHz))) // In mHz, pp. 41 and 66.
            .Concat(SetAmplitude(1));
        foreach (long wakeNs in configuration)
            yield return wakeNs;
    }

    private IEnumerable<long> Step(int steps, double amplitude)
    {
        foreach (long wakeNs in SetAmplitude(amplitude))
            yield return wakeNs;
        if (MustStop)
            yield break;
        stopSent = false;
        long dueNs = After(DurationNs(steps));
        string parameters = $"{axis}, {Json(steps < 0)}, {Math.Abs((long)steps)}";
        foreach (long wakeNs in Link.CallOnce("amc.move.setNSteps", parameters)) // p. 109
            yield return wakeNs;

        // The status may still say idle just after the call, so it counts only once the steps have had their time.
        do
        {
            foreach (long wakeNs in Follow(dueNs).Concat(AskIfStepping(dueNs + StillWithinNs)))
                yield return wakeNs;
        } while ((isStepping || Clock.NowNs < dueNs) && !MustStop);
    }

    /// <summary>
    /// The burst lasts its nominal time, so that the profile's step rate holds however long a step is.
    /// </summary>
    private IEnumerable<long> Approach(int steps, double amplitude)
    {
        double stepCounts = amplitude * settings.StepRad / CountRad;
        long target = (long)Math.Round(position + (steps * stepCounts));
        foreach (
            long wakeNs in Link.Call(
                "amc.move.setControlTargetPosition",
                FormattableString.Invariant($"{axis}, {target}")
            )
        ) // p. 105
        {
            yield return wakeNs;
        }

        if (MustStop)
            yield break;
        stopSent = false;
        long dueNs = After(DurationNs(steps));
        foreach (long wakeNs in Link.CallOnce("amc.control.setControlMove", $"{axis}, true")) // p. 67
            yield return wakeNs;

        bool isOver = false;
        while (!isOver && !MustStop)
        {
            foreach (long wakeNs in Follow(dueNs).Concat(AskIfStepping(long.MaxValue)))
                yield return wakeNs;
            bool hasArrived = Math.Abs(position - target) <= ArrivedWithinSteps * stepCounts;
            isOver = Clock.NowNs >= (hasArrived ? dueNs : dueNs + ApproachNs);
        }

        // Left on, the loop would step during a dwell.
        foreach (long wakeNs in Halt())
            yield return wakeNs;
    }

    /// <summary>Waits a little, though not past the end of the burst, and reads the angle.</summary>
    private IEnumerable<long> Follow(long dueNs)
    {
        yield return Clock.NowNs < dueNs ? Math.Min(dueNs, After(FollowEveryNs)) : After(IdlePollNs);
        foreach (long wakeNs in Measure())
            yield return wakeNs;
    }

    private IEnumerable<long> WaitUntilStill()
    {
        long deadlineNs = After(StillWithinNs);
        do
        {
            foreach (long wakeNs in AskIfStepping(deadlineNs))
                yield return wakeNs;
        } while (isStepping);
    }

    /// <summary>The status is 0 when idle, 1 when driven, and 2 when driven with the output off (p. 167).</summary>
    private IEnumerable<long> AskIfStepping(long deadlineNs)
    {
        foreach (long wakeNs in Get("status.getStatusMoving"))
            yield return wakeNs;
        double status = Link.Reply.Number(1);
        isStepping = status == 1;
        if (status == 2 && HasOrder && !MustStop)
        {
            // The check may find the cause, and the first reason for a trip stands.
            foreach (long wakeNs in CheckOutput())
                yield return wakeNs;
            Trip(AmcOutput.SwitchedOff);
        }

        if (isStepping && Clock.NowNs > deadlineNs)
            throw new DeviceException("it does not stop stepping. Switch the controller off");
    }

    private IEnumerable<long> SetAmplitude(double amplitude)
    {
        long wantedMv = (long)Math.Round(1000 * amplitude * settings.AmplitudeV); // pp. 38 and 63
        foreach (long wakeNs in wantedMv == amplitudeMv ? [] : SetAndReadBack("ControlAmplitude", wantedMv))
            yield return wakeNs;
        amplitudeMv = wantedMv;
    }

    private IEnumerable<long> SetAndReadBack(string name, long value)
    {
        // The controller may round a value to what its hardware can make.
        const double RoundingShare = 0.02;
        foreach (
            long wakeNs in Link.Call($"amc.control.set{name}", $"{axis}, {value}").Concat(Get($"control.get{name}"))
        )
        {
            yield return wakeNs;
        }

        double found = Link.Reply.Number(1);
        if (Math.Abs(found - value) > RoundingShare * value)
        {
            throw new DeviceException(
                $"{name} was set to {value} but reads {found}. Check amc.amplitude_v and stage.step_rate_hz"
            );
        }
    }

    private IEnumerable<long> Get(string method) => Link.Call($"amc.{method}", $"{axis}");

    private IEnumerable<long> Set(string method, bool value) => Link.Call($"amc.{method}", $"{axis}, {Json(value)}");

    private long DurationNs(int steps) => Nanoseconds.FromSeconds(Math.Abs((double)steps) / stepRateHz);

    /// <summary>A stop must not wait for a reply that may never come.</summary>
    private void StopIfAsked()
    {
        if (StopAsked && !stopSent && isAmc)
            SendStop();
    }

    private void SendStop()
    {
        stopSent = true;
        Link.Send("amc.control.setControlMove", $"{axis}, false");
        Link.Send("amc.move.setControlContinuousFwd", $"{axis}, false");
    }

    private void Disconnect(bool switchOff)
    {
        try
        {
            if (link is not null && isAmc)
            {
                SendStop();
                if (switchOff)
                    link.Send("amc.control.setControlOutput", $"{axis}, false");
            }
        }
        catch (Exception fault) when (DeviceException.IsBusFault(fault))
        {
            // The burst under way is bounded, and the next set-up stops the stage.
        }

        link?.Dispose();
        link = null;
    }
}
