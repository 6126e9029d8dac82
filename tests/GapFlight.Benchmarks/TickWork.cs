using System.Diagnostics;
using GapFlight.Flight;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Benchmarks;

/// <summary>
/// The work of a tick through the real drivers, on each shipped emulated profile, with every SPI transfer taking its
/// wire time. Serial lines, sockets and IIO are served by threads of their own, and so are no part of a tick.
/// </summary>
internal static class TickWork
{
    // The stage starts this far from home, so that even a short flight holds both a move and a dwell.
    // As many as the service has.
    private const int Subscribers = 6;

    private const string AwayFromHome = "sim.stage.initial_angle_rad=0.3";
    private const string Unlocked = "sim.stage.initially_locked=false";

    /// <summary>
    /// Prints a row for each profile, and says whether each kept within the share and allocated nothing.
    /// </summary>
    public static bool Report(double realTimeS, double allowedShare)
    {
        bool holds = true;
        foreach (string name in ShippedProfiles.Names.Where(name => Load(name).Rig.Hal == HalKind.Emulated))
        {
            // The first flight compiles the code. The second sees a whole period, and the third cold caches and
            // threads.
            Profile profile = Load(name);
            double periodS = profile.Flight.Sequence.PeriodS;
            Fly(profile, realtime: false, periodS);
            Flown period = Fly(profile, realtime: false, periodS);
            Flown live = Fly(profile, realtime: true, realTimeS);
            double share = Math.Max(period.P99S, live.P99S) * profile.Flight.Loop.TickHz;
            holds &= share < allowedShare && period.Bytes + live.Bytes == 0;
            Console.WriteLine(
                $"| Work in a tick through the drivers, p99, `{name}` | {live.P99S * 1e6:F0} µs in real time, "
                    + $"{period.P99S * 1e6:F0} µs over a period | {100 * share:F2} % of the tick; "
                    + $"{period.Bytes + live.Bytes} bytes allocated in {period.Ticks + live.Ticks} steady ticks |"
            );
        }

        return holds;
    }

    private static Profile Load(string name)
    {
        var entries = new ProfileEntries();
        ShippedProfiles.AddFileOrShipped(entries, name);
        entries.AddAssignment(AwayFromHome);
        entries.AddAssignment(Unlocked);
        entries.AddAssignment("realtime.priority=80");
        return new Profile(entries);
    }

    private static Flown Fly(Profile profile, bool realtime, double durationS)
    {
        // The virtual clock never sleeps, so it must not inherit a real-time priority: each flight has a new thread.
        Flown? flown = null;
        var thread = new Thread(() =>
        {
            using var rig = new OpenRig(profile, realtime, -Instrument.LeadS(profile.Flight));
            rig.Emulator!.World.TakesWireTime = true;
            if (realtime)
                RealtimeThread.Prepare(profile.Realtime).ForEach(Console.Error.WriteLine);
            flown = Tick(rig.RequireDevices(), profile.Flight, durationS);
        });
        thread.Start();
        thread.Join();
        return flown!;
    }

    private static Flown Tick(Rig rig, FlightSettings settings, double durationS)
    {
        var host = new IdleHost();
        var bus = new RecordBus(rig.Clock);
        RecordQueue[] queues = [.. Enumerable.Range(0, Subscribers).Select(_ => bus.Subscribe(host))];
        var start = new RunStart(new PeriodGrid(0, settings.Sequence.PeriodS));
        Latches latches = default(Latches).ForStart(settings.Sequence.Startup, sameRun: true);
        Instrument instrument = new(rig, settings, start, latches, new(host, host, host), new(), bus, host);
        var work = new LoopTiming.Histogram();
        long tickNs = Nanoseconds.FromSeconds(1 / settings.Loop.TickHz);
        long bytes = 0;
        int steadyTicks = 0;
        for (long dueNs = rig.Clock.NowNs; rig.Clock.NowS() < durationS; dueNs += tickNs)
        {
            rig.Clock.SleepUntil(dueNs);
            Mode mode = instrument.Executive.Mode;
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            long began = Stopwatch.GetTimestamp();
            instrument.Tick(rig.Clock.NowS());
            work.Add((long)Stopwatch.GetElapsedTime(began).TotalNanoseconds);

            // A change of mode allocates in the state machine.
            if (instrument.Executive.Mode == mode)
            {
                bytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
                steadyTicks++;
            }

            Array.ForEach(queues, queue => queue.Drain());
            if (instrument.Executive.TopMode == Mode.Safe)
                throw new InvalidOperationException("The flight went into safe mode, so its ticks say nothing.");
        }

        instrument.Halt(cleanly: true);
        return new Flown(work.QuantileS(0.99), bytes, steadyTicks);
    }

    private sealed record Flown(double P99S, long Bytes, int Ticks);

    /// <summary>Stands for the threads around the loop, which take what it gives at once.</summary>
    private sealed class IdleHost
        : FlightObserver, IHostHealth, IKeeper<Latches>, IKeeper<FlightSettings>, IKeeper<Timetable>
    {
        public StorageState Storage => StorageState.Working;

        public double WallClockOffsetS => double.NaN;

        public double DateOffsetS => double.NaN;

        public long RecordDrops => 0;

        public long ArchiveDrops => 0;

        public long LinkDrops => 0;

        public long LinkRejects => 0;

        public long LinkOverflows => 0;

        public HostStatus Status => default;

        public bool NeedsRestart => false;

        public long StoredRevision { get; private set; }

        public long RefusedRevision => 0;

        public long Offer(Latches value) => ++StoredRevision;

        public long Offer(Timetable value) => ++StoredRevision;

        public long Offer(FlightSettings value) => ++StoredRevision;
    }
}
