using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Elliptec;

/// <summary>
/// A Thorlabs Elliptec ELL14 or ELL18. Pages in this folder are those of the ELLx protocol manual, issue 10.
/// Its stop command does not end a move (pp. 38 and 47), and it need not answer during one. So it makes only
/// relative moves of a bounded length, called hops. It is never told to home, jog or tune itself.
/// </summary>
/// <param name="openLine">Called again after a fault, since a USB port that was unplugged is a new port.</param>
internal sealed class ElliptecStage(Func<ISerialLine> openLine, ElliptecSettings settings, IClock clock)
    : BackgroundStage(clock),
        ICounting,
        IDisposable
{
    // At power-up the stage moves to tune its motors (p. 37), and we assume that it homes, which only an ELL15 can be
    // told not to do (p. 29). No status says that it has. But it should forget a jog step that was not saved (pp. 12
    // and 34). This one, never used to move, marks a stage whose cables a person has looked at since.
    private const int ReferenceMark = 37;

    // Replies have no checksum. A count at rest is believed once two in a row agree this well.
    private const int AgreeCounts = 2;
    private const int MostReadings = 6;

    // Thorlabs' own program waits this long for the end of a move, and asks nothing meanwhile.
    private const double UnaskedS = 0.5;
    private const double StillWithinS = 2.5;

    private readonly int sign = settings.Reversed ? -1 : 1;
    private readonly long giveUpNs = Nanoseconds.FromSeconds(settings.Hops.GiveUpS);
    private ElliptecLink? link;
    private int countsPerTurn;
    private int? count;

    public long CountsPerTurn => countsPerTurn;

    public override long MuteNs => HasOrder ? giveUpNs : 0;

    private ElliptecLink Link => link ??= new ElliptecLink(openLine(), settings, Clock);

    private double CountRad => Math.Tau / countsPerTurn;

    private double AngleRad => sign * (count!.Value - settings.ZeroCount) * CountRad;

    public void Dispose()
    {
        link?.Dispose();
        link = null;
    }

    protected override void OnFault()
    {
        base.OnFault();
        if (link?.Reply is { IsHarmful: true } reply)
            Rest($"the stage reported {reply.Error}. It rests for {settings.CoolS:F0} s", settings.CoolS);
        Dispose();
    }

    protected override IEnumerable<long> SetUp()
    {
        count = null;
        Link.Cancel();
        foreach (long wakeNs in WaitUntilStill(StillWithinS).Concat(AskTwice("in", ElliptecReply.Information)))
            yield return wakeNs;
        string model = Identify(Link.Reply!);

        foreach (long wakeNs in double.IsNaN(StatedRad) ? Measure() : TakeReference().Concat(Measure()))
            yield return wakeNs;
        long shown = ((count!.Value % countsPerTurn) + countsPerTurn) % countsPerTurn;
        BecomeReady($"{model}, {countsPerTurn} counts a turn, at count {shown}");
    }

    /// <summary>The mark is read after the count, so that no count from after a loss of power gets out.</summary>
    protected override IEnumerable<long> Measure()
    {
        foreach (long wakeNs in ReadCount())
            yield return wakeNs;
        long measuredNs = Link.SentNs;
        foreach (long wakeNs in RequireReference())
            yield return wakeNs;
        Publish(AngleRad, measuredNs);
    }

    /// <summary>The servo asks for one hop at a time. A longer burst is a row of them.</summary>
    protected override IEnumerable<long> Burst(int steps, double amplitude)
    {
        int hops = settings.Hops.CountFor(steps);
        int counts = (int)Math.Round(sign * steps * settings.StepRad / CountRad / hops);
        for (int hop = 0; hop < hops && !StopAsked; hop++)
        {
            foreach (long wakeNs in hop == 0 ? Hop(counts) : Measure().Concat(Hop(counts)))
                yield return wakeNs;
        }
    }

    /// <summary>A burst has waited for its last hop, and there is no other motion to stop.</summary>
    protected override IEnumerable<long> Halt() => [];

    /// <summary>The fields are those of p. 10, and the models those of p. 8.</summary>
    private string Identify(ElliptecReply information)
    {
        const int FewestCounts = 65_536;
        int model = information.Field(0, 2);
        int travelDeg = information.Field(18, 4);
        countsPerTurn = information.Field(22, 8);
        if (model is not (14 or 18))
            throw new DeviceException($"this is an ELL{model}, and not an ELL14 or ELL18. Check elliptec.address");
        if (travelDeg != 360 || countsPerTurn < FewestCounts)
            throw new DeviceException($"it claims {countsPerTurn} counts in {travelDeg}°, which no ELL{model} has");
        if (settings.ZeroCount >= countsPerTurn)
            throw new DeviceException($"elliptec.zero_count must be less than its {countsPerTurn} counts a turn");
        return $"ELL{model} no. {information.Data[2..10]}";
    }

    /// <summary>The move is sent once, whatever becomes of its reply, which is a status or the count (p. 31).</summary>
    private IEnumerable<long> Hop(int counts)
    {
        if (StopAsked)
            yield break;
        Link.Send($"mr{counts:X8}");
        foreach (long wakeNs in Link.Await(ElliptecReply.Position, UnaskedS))
            yield return wakeNs;
        Link.Reply?.RequireWell();
        count = Link.Reply is { Kind: ElliptecReply.Position } landed ? landed.Number : null;

        // That reply may have been the late answer to an earlier query.
        foreach (long wakeNs in WaitUntilStill(settings.Hops.GiveUpS - UnaskedS))
            yield return wakeNs;
    }

    /// <summary>
    /// Reading the status clears an error (p. 11), so only one that comes twice is still there. One that can harm the
    /// stage counts at once. A move that it has given up has ended too, and the count tells how far it went.
    /// </summary>
    private IEnumerable<long> WaitUntilStill(double withinS)
    {
        long deadlineNs = After(Nanoseconds.FromSeconds(withinS));
        int? before = null;
        while (true)
        {
            Link.Send("gs");
            foreach (long wakeNs in Link.Await(ElliptecReply.Status, settings.TimeoutS))
                yield return wakeNs;
            int? status = Link.Reply?.Number;
            if (status == ElliptecReply.Well || (status == ElliptecReply.GaveUp && status == before))
                yield break;
            if (status == before || Link.Reply is { IsHarmful: true })
                Link.Reply?.RequireWell();
            before = status ?? before;
            if (Clock.NowNs <= deadlineNs)
                continue;
            throw status is null
                ? ElliptecLink.Silence("gs")
                : new DeviceException("the stage stays busy. It may be homing, or running a cleaning cycle");
        }
    }

    private IEnumerable<long> ReadCount()
    {
        for (int reading = 0; reading < MostReadings; reading++)
        {
            int? before = count;
            foreach (long wakeNs in Link.Ask("gp", ElliptecReply.Position))
                yield return wakeNs;
            count = Link.Reply!.Number;
            if (before is not null && Math.Abs(Apart(count.Value, before.Value)) <= AgreeCounts)
                yield break;
        }

        throw new DeviceException("its count keeps changing at rest. Check what turns the stage, and its cable");
    }

    private IEnumerable<long> RequireReference()
    {
        foreach (long wakeNs in Link.Ask("gj", ElliptecReply.JogStep))
            yield return wakeNs;
        foreach (long wakeNs in Link.Reply!.Number == ReferenceMark ? [] : AskTwice("gj", ElliptecReply.JogStep))
            yield return wakeNs;
        IsReferenced = Link.Reply!.Number == ReferenceMark;
        if (!IsReferenced)
        {
            throw new DeviceException(
                "the stage has been switched on since it was last referenced, and may have wound its cables as it "
                    + $"homed. Free them by hand, and {ReferenceAdvice}"
            );
        }
    }

    private IEnumerable<long> TakeReference()
    {
        foreach (long wakeNs in ReadCount())
            yield return wakeNs;
        double offRad = Math.Abs(Math.IEEERemainder(AngleRad - StatedRad, Math.Tau));
        if (offRad > StatedWithinRad && !settings.ZeroIsUnset)
        {
            throw new DeviceException(
                $"its count puts it {double.RadiansToDegrees(offRad):F0}° from the angle that you gave. "
                    + "Check that angle, elliptec.zero_count and elliptec.reversed"
            );
        }

        // The manual names no reply to this but in an example, where it is a status (pp. 35 and 38).
        foreach (long wakeNs in Link.Ask($"sj{ReferenceMark:X8}", ElliptecReply.Status))
            yield return wakeNs;
    }

    /// <summary>Asks until two replies in a row are the same.</summary>
    private IEnumerable<long> AskTwice(string query, string kind)
    {
        ElliptecReply? before = null;
        for (int reading = 0; reading < MostReadings; reading++)
        {
            foreach (long wakeNs in Link.Ask(query, kind))
                yield return wakeNs;
            if (Link.Reply == before)
                yield break;
            before = Link.Reply;
        }

        throw new DeviceException($"its answers to {query} differ each time. Check its cable");
    }

    /// <summary>The short way round, since the manual does not say whether the count wraps.</summary>
    private double Apart(double toCount, double fromCount) => Math.IEEERemainder(toCount - fromCount, countsPerTurn);
}
