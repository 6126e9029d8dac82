using System.Collections.Concurrent;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Records;

namespace GapFlight.Link;

/// <summary>The periods or events that the ground asks for, by their numbers. Both ends are included.</summary>
internal readonly record struct Wanted(long First, long Last);

/// <summary>
/// Sends stored periods and events again. It has a worker of its own, so that neither its reading nor its pace can
/// delay live telemetry.
/// </summary>
internal sealed class Resender(IStoredRun run, Downlink downlink, int packetsPerS)
{
    // Enough for the gaps of a poor night, and a bound on what a flood of requests can leave behind.
    private const int MostRequests = 32;

    // One short read of the run file.
    private const int PageRows = 1000;

    private const int IdleMs = 100;

    // A wait counts whole milliseconds, and the rate must not be exceeded.
    private readonly TimeSpan pause = TimeSpan.FromMilliseconds(Math.Ceiling(1000.0 / packetsPerS));
    private readonly ConcurrentQueue<Job> jobs = new();
    private readonly Lock gate = new();
    private bool closed;

    public ArchiveStatus Status => new(run.BeganUnixS, run.Extent, jobs.Count);

    /// <summary>Answers at once with a refusal, or with acceptance and later with the end.</summary>
    public void Ask(Request request, Wanted wanted)
    {
        bool ofPeriods = request.Type == Packets.ResendPeriods.Type;
        long next = ofPeriods ? run.Extent.NextPeriod : run.Extent.NextEvent;
        lock (gate)
        {
            Reason refusal = Refusal(wanted, next);
            if (refusal != Reason.None)
            {
                downlink.Refuse(request, refusal);
                return;
            }

            downlink.Accept(request);
            Wanted stored = wanted with { Last = Math.Min(wanted.Last, next - 1) };
            IEnumerable<Action> sends = ofPeriods
                ? Sends(stored, run.PeriodsFrom, period => period.Index, Packets.StoredPeriod)
                : Sends(stored, run.EventsFrom, numbered => numbered.Number, Packets.StoredEvent);
            jobs.Enqueue(new Job(request, sends.GetEnumerator()));
        }
    }

    /// <summary>Sends one packet at the allowed pace, or waits a moment for a request.</summary>
    public void SendNext()
    {
        if (!jobs.TryPeek(out Job? job))
        {
            Thread.Sleep(IdleMs);
            return;
        }

        try
        {
            if (!job.Sends.MoveNext())
            {
                EndOldest(job.HasSent ? Reason.None : Reason.NotStored);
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

        Thread.Sleep(pause);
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

    private Reason Refusal(Wanted wanted, long next)
    {
        if (closed)
            return Reason.Interrupted;
        if (wanted.First > wanted.Last)
            return Reason.BadArguments;
        if (wanted.First >= next)
            return Reason.NotStored;
        return jobs.Count >= MostRequests ? Reason.QueueFull : Reason.None;
    }

    private void EndOldest(Reason failure)
    {
        jobs.TryDequeue(out Job? job);
        if (failure == Reason.None)
            downlink.Complete(job!.Request);
        else
            downlink.Fail(job!.Request, failure);
    }

    /// <summary>One for each row. The run is read a page at a time, as they are taken.</summary>
    private IEnumerable<Action> Sends<T>(
        Wanted wanted,
        Func<long, int, IReadOnlyList<T>> read,
        Func<T, long> numberOf,
        PacketKind<T> kind
    )
    {
        for (long next = wanted.First; next <= wanted.Last;)
        {
            int most = (int)Math.Min(PageRows, wanted.Last - next + 1);
            T[] page = [.. read(next, most).TakeWhile(row => numberOf(row) <= wanted.Last)];
            if (page.Length == 0)
                break;
            foreach (T row in page)
                yield return () => downlink.Send(kind, row);
            next = numberOf(page[^1]) + 1;
        }
    }

    private sealed record Job(Request Request, IEnumerator<Action> Sends)
    {
        public bool HasSent { get; set; }
    }
}
