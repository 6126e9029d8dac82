using GapFlight.Archive.Runs;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;
using GapFlight.Host.Workers;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>What puts things on disk.</summary>
internal sealed record Stores(
    Archiver Archiver,
    Keeper<Latches> Latches,
    Keeper<FlightSettings> Parameters,
    Keeper<Timetable> Schedule
);

/// <summary>The workers behind the control loop, and what the loop may know of them.</summary>
internal sealed class Downstream : IHostHealth
{
    // Polling spares the control thread the system call that a signal would cost. Those that carry answers poll fast.
    private const int PollMs = 100;
    private const int AnswerPollMs = 20;

    private const double SlowWriteS = 2;

    private readonly Crew crew;
    private readonly RecordBus bus;
    private readonly Stores stores;
    private readonly List<Subscription> subscriptions = [];
    private readonly Subscription archive;

    public Downstream(Crew crew, RecordBus bus, FlightSettings settings, Stores stores)
    {
        this.crew = crew;
        this.bus = bus;
        this.stores = stores;
        Science = new SciencePipeline(settings, bus);
        Subscribe(WorkerId.Demodulator, Science);
        archive = Subscribe(WorkerId.Archive, stores.Archiver);
        Latches = crew.Add(stores.Latches.Worker);
        Parameters = crew.Add(stores.Parameters.Worker);
        Schedule = crew.Add(stores.Schedule.Worker);
    }

    public SciencePipeline Science { get; }

    public IReadOnlyList<Subscription> Subscriptions => subscriptions;

    public Keepers Keepers => new(stores.Latches, stores.Parameters, stores.Schedule);

    public GroundLink? Link { get; init; }

    public (int Count, RestartCause Cause) Restarts { get; init; }

    /// <summary>Gives Unix time minus run time. Null on a virtual clock.</summary>
    public Func<double>? WallClock { get; init; }

    /// <summary>The same by the computer's date, for a schedule on a clock that has no dates.</summary>
    public Func<double>? Calendar { get; init; }

    /// <summary>Whether a slow disk is worth a word. A clock that runs freely just waits for it.</summary>
    public bool Watched { get; init; }

    public StorageState Storage
    {
        get
        {
            if (stores.Archiver.State != StorageState.Working)
                return stores.Archiver.State;
            if (stores.Latches.IsFailing)
                return StorageState.Failing;
            return Watched && archive.Pulse.QuietS > SlowWriteS ? StorageState.Slow : StorageState.Working;
        }
    }

    public HostStatus Status => new(Restarts.Count, Restarts.Cause, stores.Archiver.FreeBytes, crew.Down);

    public bool NeedsRestart => crew.NeedsRestart;

    public double WallClockOffsetS => WallClock?.Invoke() ?? double.NaN;

    public double DateOffsetS => (WallClock ?? Calendar)?.Invoke() ?? double.NaN;

    public long RecordDrops => DropsOf(WorkerId.Demodulator);

    public long ArchiveDrops => DropsOf(WorkerId.Archive) + stores.Archiver.Drops;

    public long LinkDrops => DropsOf(WorkerId.Downlink) + (Link?.Drops ?? 0);

    public long LinkRejects => Link?.Uplink.Rejects ?? 0;

    public long LinkOverflows => Link?.Uplink.Overflows ?? 0;

    private Pulse Latches { get; }

    private Pulse Parameters { get; }

    private Pulse Schedule { get; }

    public Subscription Subscribe(WorkerId id, FlightObserver subscriber, Action? chore = null)
    {
        RecordQueue queue = bus.Subscribe(subscriber);
        void Round()
        {
            queue.Drain();
            subscriber.Tend();
            chore?.Invoke();
        }

        void Finish()
        {
            queue.Drain();
            subscriber.OnEnd();
        }

        int pauseMs = id is WorkerId.Downlink or WorkerId.Console ? AnswerPollMs : PollMs;
        var worker = new Worker(id, Round) { PauseMs = pauseMs, Finish = Finish };
        subscriptions.Add(new Subscription(subscriber, queue, crew.Add(worker)));
        return subscriptions[^1];
    }

    /// <summary>Tells the subscribers of a period that an earlier process stored. Call it before they start.</summary>
    public void Recall(PeriodResult period)
    {
        foreach (Subscription each in subscriptions)
            each.Pulse.Worker.Attempt(() => each.Subscriber.OnEarlierPeriod(period));
    }

    /// <summary>Whether a file is still to be written, by a worker that has beaten within this time.</summary>
    public bool AwaitsKeeper(double patienceS) =>
        (stores.Latches.HasNews && Latches.IsAlive(patienceS))
        || (stores.Parameters.HasNews && Parameters.IsAlive(patienceS))
        || (stores.Schedule.HasNews && Schedule.IsAlive(patienceS));

    private long DropsOf(WorkerId id)
    {
        foreach (Subscription each in subscriptions)
        {
            if (each.Pulse.Worker.Id == id)
                return each.Queue.Drops;
        }

        return 0;
    }
}

internal sealed record Subscription(FlightObserver Subscriber, RecordQueue Queue, Pulse Pulse);
