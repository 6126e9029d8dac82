using System.Collections.Concurrent;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Records;
using GapFlight.Hal;
using GapFlight.Link.Rows;

namespace GapFlight.Link;

/// <summary>What the ground asks for, by number or by run time. Both ends are included.</summary>
internal readonly record struct Wanted(long First, long Last);

/// <summary>
/// Sends what the run has stored. It has a worker of its own, so that neither its reading nor its pace can delay live
/// telemetry.
/// </summary>
internal sealed class Resender(IStoredRun run, Downlink downlink, int packetsPerS, IClock clock)
{
    // Enough for the gaps of a poor night, and a bound on what a flood of requests can leave behind.
    private const int MostRequests = 32;

    // One short read of the run file.
    private const int PageRows = 1000;

    private const double IdleS = 0.02;

    private readonly ConcurrentQueue<Job> jobs = new();
    private readonly Lock gate = new();
    private bool closed;

    public ArchiveStatus Status => new(run.BeganUnixS, run.Extent, jobs.Count);

    /// <summary>Answers at once with a refusal, or with acceptance and later with the end.</summary>
    public void Ask(Request request, Wanted wanted)
    {
        long next = request.Type == Packets.ResendPeriods.Type ? run.Extent.NextPeriod
            : request.Type == Packets.ResendEvents.Type ? run.Extent.NextEvent
            : long.MaxValue;
        if (wanted.First > wanted.Last || wanted.First >= next)
        {
            downlink.Refuse(request, wanted.First > wanted.Last ? Reason.BadArguments : Reason.NotStored);
            return;
        }

        IEnumerable<Action> sends = SendsFor(request.Type, wanted with { Last = Math.Min(wanted.Last, next - 1) });
        Begin(new Job(request, sends.GetEnumerator()) { Empty = Reason.NotStored }, isAccepted: false);
    }

    /// <summary>The rows go to the sender alone. What is on its way already is not sent twice.</summary>
    public void Ask(Request request, RowsWanted wanted)
    {
        if (jobs.Any(job => job.Rows == wanted && Equals(job.Request.From, request.From)))
            return;
        IEnumerable<Action> sends = RowSender
            .Answer(run, wanted)
            .Select<RowPart, Action>(part =>
                () => downlink.SendPrivately(RowPackets.Answer, RowPackets.Body(part), request)
            );
        Begin(new Job(request, sends.GetEnumerator()) { Rows = wanted }, isAccepted: false);
    }

    /// <summary>Sends a long answer to a request that has been accepted, and then completes that.</summary>
    public void SendEach<T>(Request request, PacketKind<T> kind, IEnumerable<T> items) =>
        Begin(new Job(request, Sends(kind, items).GetEnumerator()), isAccepted: true);

    /// <summary>Sends one packet at the allowed pace, or waits a moment for a request.</summary>
    public void SendNext()
    {
        if (!jobs.TryPeek(out Job? job))
        {
            Wait(IdleS);
            return;
        }

        try
        {
            if (!job.Sends.MoveNext())
            {
                EndOldest(job.HasSent ? Reason.None : job.Empty);
                return;
            }
        }
        catch (Exception problem)
        {
            EndOldest(Reason.RunUnreadable);
            if (problem is IOException)
                return;
            throw;
        }

        Wait(1.0 / Math.Min(packetsPerS, job.Rows?.PacketsPerS ?? packetsPerS));
        job.Sends.Current();
        job.HasSent = true;
    }

    /// <summary>Every request that is left fails as interrupted.</summary>
    public void Close()
    {
        lock (gate)
            closed = true;
        while (!jobs.IsEmpty)
            EndOldest(Reason.Interrupted);
    }

    /// <summary>The run is read a page at a time, as its rows are taken.</summary>
    public static IEnumerable<T> Paged<T>(double first, Func<double, int, IReadOnlyList<T>> read, Func<T, double> next)
    {
        for (IReadOnlyList<T> page; (page = read(first, PageRows)).Count > 0; first = next(page[^1]))
        {
            foreach (T row in page)
                yield return row;
        }
    }

    private void Wait(double seconds) => clock.SleepUntil(clock.NowNs + (long)Math.Ceiling(seconds * 1e9));

    private void Begin(Job job, bool isAccepted)
    {
        lock (gate)
        {
            if (closed || jobs.Count >= MostRequests)
            {
                Action<Request, Reason> turnDown = isAccepted ? downlink.Fail : downlink.Refuse;
                turnDown(job.Request, closed ? Reason.Interrupted : Reason.QueueFull);
                return;
            }

            if (!isAccepted)
                downlink.Accept(job.Request);
            jobs.Enqueue(job);
        }
    }

    private void EndOldest(Reason failure)
    {
        jobs.TryDequeue(out Job? job);
        if (failure == Reason.None)
            downlink.Complete(job!.Request);
        else
            downlink.Fail(job!.Request, failure);
    }

    private IEnumerable<Action> SendsFor(PacketType type, Wanted wanted)
    {
        if (type == Packets.ResendPeriods.Type)
        {
            var periods = Paged(wanted.First, (first, most) => run.PeriodsFrom((long)first, most), p => p.Index + 1);
            return Sends(Packets.StoredPeriod, periods.TakeWhile(period => period.Index <= wanted.Last));
        }

        if (type == Packets.ResendEvents.Type)
        {
            var events = Paged(wanted.First, (first, most) => run.EventsFrom((long)first, most), e => e.Number + 1);
            return Sends(Packets.StoredEvent, events.TakeWhile(numbered => numbered.Number <= wanted.Last));
        }

        return type == Packets.ResendSamples.Type
            ? SendsInTime(TableId.Samples, Packets.StoredSample, wanted)
            : SendsInTime(TableId.Housekeeping, Packets.StoredHousekeeping, wanted);
    }

    private IEnumerable<Action> SendsInTime(TableId table, PacketKind<StoredRow> kind, Wanted wanted)
    {
        IEnumerable<StoredRow> rows = RowSender.RowsAfter(run, table, run.KeyBefore(table, wanted.First));
        foreach (Action send in Sends(kind, rows.TakeWhile(row => kind.Fields[0].Read(row) <= wanted.Last)))
            yield return send;
    }

    private IEnumerable<Action> Sends<T>(PacketKind<T> kind, IEnumerable<T> items) =>
        items.Select<T, Action>(item => () => downlink.Send(kind, item));

    private sealed record Job(Request Request, IEnumerator<Action> Sends)
    {
        /// <summary>How it ends if there was nothing to send.</summary>
        public Reason Empty { get; init; }

        public RowsWanted? Rows { get; init; }

        public bool HasSent { get; set; }
    }
}
