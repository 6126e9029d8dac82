using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Archive.Runs;

/// <summary>
/// The subscriber that stores. While the disk refuses, rows wait in bounded memory and are tried again.
/// A period is announced only once it is on disk.
/// </summary>
internal sealed class Archiver(IRunStore store, double housekeepingEveryS, SyncSchedule schedule, IRecordSink audience)
    : FlightObserver
{
    public const int Capacity = 100_000;

    // Periods, and the grids that they lie on, are worth more than samples and keep their place for longer.
    private const int ReserveForPeriods = 20_000;

    private readonly RunBatch batch = new();
    private volatile StorageState state;
    private volatile StoredExtent extent = new();
    private long drops;
    private Wear? lastWear;
    private double freeBytes = double.NaN;
    private (double DueS, Mode Mode, uint Faults) lastHousekeeping = (double.NegativeInfinity, Mode.Boot, 0);

    public StorageState State => state;

    /// <summary>Set for a resumed run. Periods that fell wholly within it are stored, but announced as empty.</summary>
    public Outage? Outage { get; init; }

    /// <summary>
    /// Is told of each sample, and of each period that is on disk, with no queue between that could drop one.
    /// </summary>
    public FlightObserver? Tally { get; init; }

    /// <summary>What is on disk. A resumed run begins with what earlier processes stored.</summary>
    public StoredExtent Extent
    {
        get => extent;
        init => extent = value;
    }

    public string? Problem { get; private set; }

    public long Drops => Interlocked.Read(ref drops);

    public double FreeBytes => Volatile.Read(ref freeBytes);

    public override bool Wants(RecordKind kind) =>
        kind is RecordKind.Sample or RecordKind.Housekeeping
        || kind is RecordKind.Grid or RecordKind.Period or RecordKind.Event;

    public override void OnEarlierPeriod(PeriodResult period) => Tally?.OnEarlierPeriod(period);

    public override void OnSample(in Sample sample)
    {
        Gather(sample, batch.Samples, Capacity);
        Tally?.OnSample(sample);
    }

    public override void OnGrid(in PeriodGrid grid) => Gather(grid, batch.Grids, Capacity + ReserveForPeriods);

    public override void OnPeriod(PeriodReport report) => Gather(report, batch.Periods, Capacity + ReserveForPeriods);

    public override void OnEvent(in FlightEvent flightEvent) =>
        Gather(flightEvent, batch.Events, Capacity + (ReserveForPeriods / 2));

    public override void OnHousekeeping(in Housekeeping housekeeping)
    {
        // One row for each move that has ended, and one for the start.
        bool isMoving = housekeeping.Mode is Mode.Rotating or Mode.Homing or Mode.Positioning;
        if (lastWear is null || (!isMoving && housekeeping.Wear != lastWear))
        {
            lastWear = housekeeping.Wear;
            Gather((housekeeping.TimeS, housekeeping.Wear), batch.Wear, Capacity);
        }

        bool unchanged = housekeeping.Mode == lastHousekeeping.Mode && housekeeping.Faults == lastHousekeeping.Faults;
        if (unchanged && housekeeping.TimeS < lastHousekeeping.DueS)
            return;

        double dueS = Housekeeping.NextDueS(housekeeping.TimeS, housekeepingEveryS);
        lastHousekeeping = (dueS, housekeeping.Mode, housekeeping.Faults);
        Gather(housekeeping, batch.Housekeeping, Capacity);
    }

    public override void Tend()
    {
        if (schedule.TakeInspection())
        {
            store.Inspect();
            Volatile.Write(ref freeBytes, store.FreeBytes());
        }

        if (schedule.TakeSync(batch, refused: state != StorageState.Working))
            Store();
    }

    public override void OnEnd()
    {
        using (store)
        {
            if (batch.Count > 0)
                Store();
            store.Inspect();
        }
    }

    private void Store()
    {
        try
        {
            store.Write(batch);
        }
        catch (StorageException problem)
        {
            Problem = problem.Message;
            state = problem.DiskFull ? StorageState.Full : StorageState.Failing;
            return;
        }

        state = StorageState.Working;

        // This comes first, so that whatever the ground has heard of can be asked for.
        long number = extent.NextEvent;
        long nextPeriod = batch.Periods is [.., var last] ? last.Period.Index + 1 : extent.NextPeriod;
        extent = new StoredExtent(nextPeriod, number + batch.Events.Count);
        try
        {
            foreach (PeriodReport report in batch.Periods)
                Announce(report);
            foreach (FlightEvent e in batch.Events)
                audience.Post(new FlightRecord(new NumberedEvent(number++, e.Id, e.Severity, e.TimeS, e.Value)));
        }
        finally
        {
            batch.Clear();
        }
    }

    private void Announce(PeriodReport report)
    {
        bool swallowed = Outage?.Swallowed(report.Period) ?? false;
        var record = new FlightRecord(swallowed ? RecordKind.StoredEmptyPeriod : RecordKind.StoredPeriod, report);
        Tally?.Post(record);
        audience.Post(record);
    }

    private void Gather<T>(in T row, List<T> rows, int limit)
    {
        if (batch.Count < limit)
            rows.Add(row);
        else
            Interlocked.Increment(ref drops);
    }
}
