using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.LaunchLock;

namespace GapFlight.Hal.Linux;

/// <summary>What was found of one device, or what to do about it.</summary>
internal sealed record Finding(string Device, bool Good, string Text);

/// <summary>
/// The drivers that a profile names, on their buses.
/// One that cannot be opened becomes a finding and does not stop the others.
/// </summary>
internal sealed class DriverRig : IDisposable
{
    /// <summary>About how long the slowest chip takes to be verified. Twice this is allowed.</summary>
    public const double BringUpS = 1.5;

    private const long PollNs = 10_000_000;

    private readonly IClock clock;
    private readonly Stack<IDisposable> owned = new();
    private readonly List<Func<Finding>> findings = [];

    // By driver's name. Null for one that could not be opened.
    private readonly Dictionary<string, IDevice?> opened = [];
    private readonly IEncoder? encoder;
    private bool hasAngle;

    public DriverRig(BenchSettings bench, IBuses buses, IClock clock)
    {
        this.clock = clock;
        var context = new BenchBuses(buses, bench, clock, owned.Push, finding => findings.Add(() => finding));
        T? Fill<T>(Role role)
            where T : class, IDevice => (T?)Open(bench, role, context);

        IAccelerometer? accelerometer = Fill<IAccelerometer>(Role.Accelerometer);
        encoder = Fill<IEncoder>(Role.Encoder);
        IPiezoDrive? drive = Fill<IPiezoDrive>(Role.Drive);
        ILaunchLock launchLock = Fill<ILaunchLock>(Role.Lock) ?? new NoLock();
        IThermometer? thermometer = Fill<IThermometer>(Role.Thermometer);
        if (opened.ContainsValue(null))
            return;
        var gate = new SlowEncoderGate(encoder!, drive!, clock);
        IEncoder read = (accelerometer as IFollowsEncoder)?.Follow(gate.Encoder) ?? gate.Encoder;
        Devices = new Rig(clock, accelerometer!, read, gate.Drive, launchLock, thermometer);
    }

    /// <summary>Null if some device could not be opened.</summary>
    public Rig? Devices { get; }

    /// <summary>Null unless the stage has its own encoder.</summary>
    public BackgroundStage? Stage => encoder as BackgroundStage;

    /// <summary>Null for an encoder whose zero is not a count.</summary>
    public long? CountsPerTurn => (encoder as ICounting)?.CountsPerTurn;

    public IReadOnlyList<IBackgroundWork> BackgroundWork => [.. opened.Values.OfType<IBackgroundWork>()];

    /// <summary>Waits for every driver to verify its chip, and says how each has fared. Nothing moves.</summary>
    public IReadOnlyList<Finding> BringUp()
    {
        long deadlineNs = clock.NowNs + Nanoseconds.FromSeconds(2 * BringUpS);
        while (clock.NowNs < deadlineNs && !opened.Values.OfType<IDevice>().All(IsReady))
        {
            hasAngle = encoder?.Read() is { Status: not EncoderStatus.Error };
            clock.SleepUntil(clock.NowNs + PollNs);
        }

        return [.. findings.Select(finding => finding())];
    }

    /// <summary>Call once the background work has ended.</summary>
    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? item))
        {
            try
            {
                item.Dispose();
            }
            catch (Exception fault) when (DeviceException.IsBusFault(fault))
            {
                // One dead bus must not keep the other devices from being switched off.
            }
        }
    }

    /// <summary>
    /// A device that fills several roles is opened for the first, and is reported under that one's name.
    /// </summary>
    private IDevice? Open(BenchSettings bench, Role role, DriverContext context)
    {
        string name = bench.Devices.NameFor(role);
        if (name == DeviceChoice.None || opened.ContainsKey(name))
            return opened.GetValueOrDefault(name);

        string label = role.ToString().ToLowerInvariant();
        ConfiguredDevice? chosen = bench.For(role);
        try
        {
            IDevice device = chosen?.Driver.Open(chosen.Settings, context)
                ?? throw new DeviceException($"this program has no driver \"{name}\". Use the one that began the run");
            opened[name] = device;
            findings.Add(() => Judge(label, device, chosen.Driver));
            if (device is IDisposable disposable)
                owned.Push(disposable);
            return device;
        }
        catch (Exception problem) when (problem is IOException || chosen is { IsBuiltIn: false })
        {
            opened[name] = null;
            string text = chosen is { IsBuiltIn: true } ? DeviceException.Explain(problem) : problem.Message;
            findings.Add(() => new Finding(label, false, text.TrimEnd('.')));
            return null;
        }
    }

    private bool IsReady(IDevice device)
    {
        if (device is IIdentified identified)
            return identified.Identity is not null;
        return device.Problem is null && (hasAngle || !ReferenceEquals(device, encoder));
    }

    private Finding Judge(string label, IDevice device, Driver driver)
    {
        if (!IsReady(device))
            return new Finding(label, false, device.Problem?.TrimEnd('.') ?? "it did not become ready in time");
        if (device is IPiezoDrive drive && drive.Poll() == DriveState.Tripped)
            return new Finding(label, false, device.Problem?.TrimEnd('.') ?? "it has been switched off");
        string identity = (device as IIdentified)?.Identity ?? driver.Summary.TrimEnd('.');
        return new Finding(label, true, device.Problem is { } remark ? $"{identity}, but {remark}" : identity);
    }
}
