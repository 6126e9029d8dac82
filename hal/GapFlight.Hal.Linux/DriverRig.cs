using System.Device.Gpio;
using System.Device.Spi;
using GapFlight.Hal.Linux.Ads126x;
using GapFlight.Hal.Linux.Adxl355;
using GapFlight.Hal.Linux.Agilis;
using GapFlight.Hal.Linux.Biss;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.LaunchLock;
using GapFlight.Hal.Linux.Rtd;
using GapFlight.Hal.Linux.StepDir;

namespace GapFlight.Hal.Linux;

/// <summary>What was found of one device, or what to do about it.</summary>
internal sealed record Finding(string Device, bool Good, string Text);

/// <summary>
/// The drivers that a profile names, on their buses. One that cannot be opened becomes a finding and does not stop the others.
/// </summary>
internal sealed class DriverRig : IDisposable
{
    public const double BringUpS = 1.5;

    private readonly IBuses buses;
    private readonly IClock clock;
    private readonly Dictionary<int, Lock> busTurns = [];
    private readonly Stack<IDisposable> owned = new();
    private readonly List<(string Name, IDriver? Driver, Finding? Known)> parts = [];
    private readonly BissEncoder? encoder;
    private readonly Lazy<GpioController?> gpio;

    public DriverRig(BenchSettings bench, IBuses buses, IClock clock)
    {
        (this.buses, this.clock, gpio) = (buses, clock, new(() => OpenGpio(bench.Devices.GpioChip)));
        BackgroundAccelerometer? accelerometer = Add("accelerometer", () => OpenAccelerometer(bench));
        encoder = Add("encoder", () => new BissEncoder(Spi(bench.Biss.Bus, 0, SpiMode.Mode3, bench.Biss.ClockHz), bench.Biss, clock));
        BackgroundDrive? drive = Add<BackgroundDrive>("drive", () =>
            bench.Devices.Drive == DriveKind.Agilis
                ? new AgilisDrive(() => buses.OpenSerial(bench.Agilis.Port, bench.Agilis.Baud), bench.Agilis, clock)
                : new StepDirDrive(Gpio(), bench.StepDir, bench.StepRateHz, clock)
        );
        ILaunchLock? launchLock =
            bench.Devices.Lock == LockKind.None ? new NoLock() : Add("lock", () => new GpioLock(Gpio(), bench.Lock, clock));
        IThermometer? thermometer = bench.Devices.Thermometer switch
        {
            ThermometerKind.Max31865 => Add("thermometer", () =>
                new Max31865Thermometer(Spi(bench.Max31865.Bus, bench.Max31865.ChipSelect, SpiMode.Mode1, 1_000_000), bench.Max31865, clock)
            ),
            ThermometerKind.Adxl355 => accelerometer as IThermometer,
            _ => null,
        };
        if (parts.All(part => part.Known is not { Good: false }))
            Devices = new Rig(clock, accelerometer!, encoder!, drive!, launchLock!, thermometer);
    }

    /// <summary>Null if some bus could not be opened.</summary>
    public Rig? Devices { get; }

    public IReadOnlyList<IBackgroundWork> BackgroundWork => [.. parts.Select(part => part.Driver).OfType<IBackgroundWork>()];

    /// <summary>Waits for every driver to verify its chip, and says how each has fared. Nothing moves.</summary>
    public IReadOnlyList<Finding> BringUp()
    {
        for (
            long deadlineNs = clock.NowNs + Nanoseconds.FromSeconds(2 * BringUpS);
            clock.NowNs < deadlineNs && parts.Any(part => part.Driver is { Identity: null });

        )
        {
            encoder?.Read();
            clock.SleepUntil(clock.NowNs + 10_000_000);
        }

        return
        [
            .. parts.Select(part =>
                part.Known
                ?? (
                    part.Driver!.Identity is { } identity
                        ? new Finding(part.Name, true, part.Driver.Problem is { } remark ? $"{identity}, but {remark}" : identity)
                        : new Finding(part.Name, false, part.Driver.Problem ?? "it did not become ready in time")
                )
            ),
        ];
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

    private BackgroundAccelerometer OpenAccelerometer(BenchSettings bench)
    {
        if (bench.Devices.Accelerometer == AccelerometerKind.Adxl355)
        {
            return new Adxl355Accelerometer(
                Spi(bench.Adxl355.Bus, bench.Adxl355.ChipSelect, SpiMode.Mode0, bench.Adxl355.ClockHz),
                bench.Adxl355,
                clock
            );
        }

        Ads126xSettings adc = bench.Ads126x;
        SpiPort spi = Spi(adc.Bus, adc.ChipSelect, SpiMode.Mode1, adc.ClockHz);
        return new Ads126xAccelerometer(spi, Math.Max(adc.ChipSelectPin, adc.ResetPin) >= 0 ? Gpio() : null, busTurns[adc.Bus], adc, clock);
    }

    private T? Add<T>(string name, Func<T> open)
        where T : class, IDriver
    {
        try
        {
            T driver = open();
            parts.Add((name, driver, null));
            if (driver is IDisposable disposable)
                owned.Push(disposable);
            return driver;
        }
        catch (IOException problem)
        {
            parts.Add((name, null, new Finding(name, false, problem.Message)));
            return null;
        }
    }

    private SpiPort Spi(int bus, int chipSelect, SpiMode mode, int clockHz)
    {
        busTurns.TryAdd(bus, new Lock());
        var port = new SpiPort(buses, new SpiConnectionSettings(bus, chipSelect) { Mode = mode, ClockFrequency = clockHz }, busTurns[bus]);
        owned.Push(port);
        return port;
    }

    private GpioController Gpio() => gpio.Value ?? throw new DeviceException("it needs GPIO, which is not available");

    private GpioController? OpenGpio(string label)
    {
        try
        {
            (GpioController controller, string description) = GpioChip.Open(buses.GpioLibraries, label);
            owned.Push(controller);
            parts.Add(("gpio", null, new Finding("gpio", true, description)));
            return controller;
        }
        catch (DeviceException problem)
        {
            parts.Add(("gpio", null, new Finding("gpio", false, problem.Message)));
            return null;
        }
    }
}
