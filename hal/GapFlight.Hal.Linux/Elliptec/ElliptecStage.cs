using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Elliptec;

/// <summary>
/// A Thorlabs Elliptec ELL14 or ELL18. Pages in this folder are those of the ELLx protocol manual, issue 10.
/// Its stop command does not end a move (pp. 38 and 47), and it need not answer during one. So a burst is a row of
/// short relative moves, called hops, at the profile's step rate. It is never told to home, jog or tune itself.
/// </summary>
/// <param name="openLine">Called again after a fault, since a USB port that was unplugged is a new port.</param>
internal sealed class ElliptecStage(
    Func<ISerialLine> openLine,
    ElliptecSettings settings,
    double stepRateHz,
    IClock clock
) : BackgroundStage(clock), ICounting, IDisposable
{
    // At power-up the stage moves to tune its motors (p. 37), and we assume that it homes, which only an ELL15 can be
    // told not to do (p. 29). No status says that it has. But it should forget a jog step that was not saved (pp. 12
    // and 34). This one, never used to move, marks a stage whose cables a person has looked at since.
    private const int ReferenceMark = 37;

    // Replies have no checksum. A count at rest is believed once two in a row agree this well.
    private const int AgreeCounts = 2;
    private const int MostReadings = 6;

    // A hop that is said to end further than this from its target is asked about again.
    private const double ArrivedWithinRad = 2e-3;

    // The servo takes half a second without progress for a stall.
    private const double LongestHopS = 0.4;
    private const long StillWithinNs = 2500 * Millisecond;

    private readonly int sign = settings.Reversed ? -1 : 1;
    private ElliptecLink? link;
    private int countsPerTurn;
    private int? count;

    public long CountsPerTurn => countsPerTurn;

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
        Dispose();
    }

    protected override IEnumerable<long> SetUp()
    {
        count = null;
        Link.Cancel();
        foreach (long wakeNs in WaitUntilStill().Concat(AskTwice("in", ElliptecReply.Information)))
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

    protected override IEnumerable<long> Burst(int steps, double amplitude)
    {
        double hopRad = Math.Min(settings.HopRad, LongestHopS * stepRateHz * settings.StepRad);
        int longestHop = Math.Max(1, (int)(hopRad / CountRad));
        double wayCounts = sign * steps * settings.StepRad / CountRad;
        int hops = (int)Math.Ceiling(Math.Abs(wayCounts) / longestHop);
        double slotS = Math.Abs((double)steps) / stepRateHz / hops;
        long startNs = Clock.NowNs;
        int fromCount = count!.Value;
        for (int hop = 1; hop <= hops; hop++)
        {
            // In the middle of its slot, so that the stage keeps to the speed that the flight program expects.
            long dueNs = startNs + Nanoseconds.FromSeconds((hop - 0.5) * slotS);
            while (Clock.NowNs < dueNs && !StopAsked)
                yield return Math.Min(dueNs, After(IdlePollNs));
            if (StopAsked)
                break;

            // Each hop makes up for what the one before missed.
            double toGo = Apart(fromCount + Math.Round(wayCounts * hop / hops), count.Value);
            foreach (long wakeNs in Hop((int)Math.Clamp(toGo, -longestHop, longestHop)))
                yield return wakeNs;
        }

        // A late reply to an earlier query can look like the end of a short hop.
        foreach (long wakeNs in WaitUntilStill())
            yield return wakeNs;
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
        long target = (long)count!.Value + counts;
        long deadlineNs = After(StillWithinNs);
        Link.Send($"mr{counts:X8}");
        do
        {
            foreach (long wakeNs in Link.Await(ElliptecReply.Position))
                yield return wakeNs;
            ElliptecReply? reply = Link.Reply;
            reply?.RequireWell();
            bool isCount = reply?.Kind == ElliptecReply.Position;
            if (isCount && Math.Abs(Apart(reply!.Number, target)) * CountRad <= ArrivedWithinRad)
            {
                count = reply.Number;
                Publish(AngleRad, Clock.NowNs);
                yield break;
            }

            if (Clock.NowNs > deadlineNs)
                throw ElliptecLink.Silence("a move");
            if (reply is null || isCount)
                Link.Send("gs");
        } while (Link.Reply is not { Kind: ElliptecReply.Status, Number: ElliptecReply.Well });

        // That status may have been the late answer to an earlier query.
        foreach (long wakeNs in WaitUntilStill().Concat(Measure()))
            yield return wakeNs;
    }

    /// <summary>
    /// Reading the status clears an error (p. 11), so only one that comes twice is still there. One that can harm the
    /// stage counts at once.
    /// </summary>
    private IEnumerable<long> WaitUntilStill()
    {
        long deadlineNs = After(StillWithinNs);
        bool sawError = false;
        while (true)
        {
            Link.Send("gs");
            foreach (long wakeNs in Link.Await(ElliptecReply.Status))
                yield return wakeNs;
            int? status = Link.Reply?.Number;
            if (status == ElliptecReply.Well)
                yield break;
            if (sawError || status is ElliptecReply.TooHot or ElliptecReply.TooMuchCurrent)
                Link.Reply?.RequireWell();
            sawError |= status is not (null or ElliptecReply.Busy);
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
