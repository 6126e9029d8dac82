using GapFlight.Archive;
using GapFlight.Flight.Hosting;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Hil.Emulators;
using GapFlight.Host.Profiles;
using GapFlight.Host.Workers;

namespace GapFlight.Host.Rigs;

/// <summary>
/// The rig that a profile names, owned by this process and with its drivers brought up. Closing it stops the stage.
/// </summary>
internal sealed class OpenRig : IDisposable
{
    private const string LinuxOwnerFile = "/run/lock/gapflight.lock";
    private const double StopS = 1;
    private const long StopPollNs = 10_000_000;
    private static readonly TimeSpan DriverEndsWithin = TimeSpan.FromSeconds(1);

    private readonly ExclusiveLock? owner;
    private readonly DriverRig? drivers;

    /// <param name="clockStartS">The run time at which the devices should be ready.</param>
    /// <param name="stage">How an earlier process left a simulated stage.</param>
    public OpenRig(Profile profile, bool realtime, double clockStartS, StageAsLeft? stage = null)
    {
        HalKind hal = profile.Rig.Hal;
        SimSettings? sim = hal == HalKind.Linux ? null : SimSetup.Of(profile, stage);
        string ownerFile =
            profile.Rig.OwnerFile.Length == 0 && hal == HalKind.Linux ? LinuxOwnerFile : profile.Rig.OwnerFile;
        owner =
            ownerFile.Length == 0
                ? null
                : new ExclusiveLock(ownerFile, $"Another process owns this rig: it holds {ownerFile}. Stop it first.");

        FollowsRealTime = realtime || hal == HalKind.Linux;
        long startNs = Nanoseconds.FromSeconds(clockStartS - (hal == HalKind.Sim ? 0 : DriverRig.BringUpS));
        Clock = FollowsRealTime ? new MonotonicClock(startNs) : new VirtualClock(startNs);
        Model = sim is null ? null : new RigModel(sim, Clock);
        if (hal == HalKind.Sim)
        {
            Devices = SimRig.On(Model!);
            Findings = [new Finding("model", true, "a simulated rig has no wiring or drivers to check")];
            return;
        }

        Emulator = Model is null ? null : new EmulatedBench(new EmulatedWorld(Model, profile.Emulator), profile.Bench);
        drivers = new DriverRig(profile.Bench, Emulator ?? (IBuses)new LinuxBuses(), Clock);
        if (Clock is VirtualClock virtualClock)
        {
            virtualClock.Run(drivers.BackgroundWork);
        }
        else
        {
            var favoured = new RealtimeSettings { Priority = Math.Max(0, profile.Realtime.Priority - 1) };
            Workers =
            [
                .. drivers.BackgroundWork.Select(work =>
                    TimedWork.WorkerFor(WorkerId.Driver, work, Clock, () => RealtimeThread.Prepare(favoured))
                ),
            ];
            foreach (Worker worker in Workers)
                worker.Start();
        }

        Devices = drivers.Devices;
        Findings = [.. drivers.BringUp(), .. Workers.Where(worker => worker.IsDead).Select(FindingOf)];
    }

    public IClock Clock { get; }

    /// <summary>Null if a bus could not be opened.</summary>
    public Rig? Devices { get; }

    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>
    /// The truth behind a simulated or emulated rig. It is for judging results, and never reaches flight code.
    /// </summary>
    public RigModel? Model { get; }

    public EmulatedBench? Emulator { get; }

    /// <summary>Null unless the stage has its own encoder.</summary>
    public BackgroundStage? Stage => drivers?.Stage;

    /// <summary>Null for an encoder whose zero is not a count.</summary>
    public long? CountsPerTurn => drivers?.CountsPerTurn;

    public bool FollowsRealTime { get; }

    /// <summary>Those of the drivers, which are running. A virtual clock needs none.</summary>
    public IReadOnlyList<Worker> Workers { get; } = [];

    /// <summary>A run needs every device but the thermometer.</summary>
    public Rig RequireDevices()
    {
        Finding[] problems = [.. Findings.Where(finding => !finding.Good)];
        if (Devices is not null && problems.All(finding => finding.Device == "thermometer"))
            return Devices;
        string list = string.Concat(problems.Select(finding => $"\n  {finding.Device}: {finding.Text}."));
        throw new DeviceException($"The rig is not ready, and nothing has moved.{list}");
    }

    public void Dispose()
    {
        try
        {
            StopStage();
        }
        finally
        {
            foreach (Worker worker in Workers)
                worker.End(DriverEndsWithin);
            drivers?.Dispose();
            owner?.Dispose();
        }
    }

    private static Finding FindingOf(Worker dead) => new(dead.Part!, Good: false, Pulse.Describe(dead.Failure!));

    private void StopStage()
    {
        Devices?.Drive.Stop();
        double untilS = Clock.NowS() + StopS;
        while (Devices?.Drive.Poll() == DriveState.Busy && Clock.NowS() < untilS)
            Clock.SleepUntil(Clock.NowNs + StopPollNs);
    }
}
