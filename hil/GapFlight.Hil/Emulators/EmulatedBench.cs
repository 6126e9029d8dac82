using System.Device.Gpio;
using System.Device.Spi;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.Kernel;

namespace GapFlight.Hil.Emulators;

/// <summary>Emulated chips, wired to the buses and pins that the profile names. They share no constant or codec with the drivers.</summary>
internal sealed class EmulatedBench : IBuses
{
    private readonly BenchSettings wiring;
    private readonly Dictionary<(int Bus, int ChipSelect), SpiChip> chips = [];
    private readonly Dictionary<int, Action<bool>> outputs = [];
    private readonly Dictionary<int, Func<bool>> switchesToGround = [];

    public EmulatedBench(EmulatedWorld world, BenchSettings wiring)
    {
        (World, this.wiring, Agilis) = (world, wiring, new AgilisController(world, wiring.Agilis.Axis));
        if (wiring.Devices.Thermometer == ThermometerKind.Max31865)
        {
            chips[(wiring.Max31865.Bus, wiring.Max31865.ChipSelect)] = new Max31865Chip(
                world,
                wiring.Max31865.Pt1000 ? 1000 : 100,
                wiring.Max31865.ReferenceOhm,
                new MonotonicClock(0)
            );
        }

        chips[(wiring.Biss.Bus, 0)] = new ResoluteChip(world);
        if (wiring.Devices.Accelerometer == AccelerometerKind.Ads126x)
            WireAdc();
        else
            chips[(wiring.Adxl355.Bus, wiring.Adxl355.ChipSelect)] = new Adxl355Chip(world, (int)wiring.Adxl355.RotationAxis);
        if (wiring.Devices.Drive == DriveKind.StepDir)
            WireAmplifier();
        if (wiring.Devices.Lock == LockKind.Gpio)
            WireLock();
        GpioLibraries = [Library(1), Library(2)];
    }

    public EmulatedWorld World { get; }

    public AgilisController Agilis { get; }

    public IReadOnlyList<GpioLibrary> GpioLibraries { get; }

    public SpiDevice OpenSpi(SpiConnectionSettings settings) =>
        World.Has(ChipFault.SpiNoPermission) ? throw new UnauthorizedAccessException()
        : !World.Has(ChipFault.SpiNotEnabled) && chips.TryGetValue((settings.BusId, settings.ChipSelectLine), out SpiChip? chip)
            ? chip.Connect(settings)
        : throw new FileNotFoundException();

    public ISerialLine OpenSerial(string port, int baud) => Agilis.Connect(baud);

    private void WireAdc()
    {
        double InputVolts(int positive, int negative, double fromS, double toS)
        {
            for (Axis axis = Axis.X; axis <= Axis.Z; axis++)
            {
                if (wiring.Ads126x.InputsOf(axis) is [var plus, var minus] && plus == positive && minus == negative)
                    return wiring.Ads126x.ZeroV + (World.Model.Sensor.MeanOutputMps2(axis, fromS, toS) / wiring.Ads126x.Mps2PerV);
            }

            return 0;
        }

        var adc = new Ads1263Chip(World, InputVolts, wiring.Ads126x.ReferenceV)
        {
            Selected = wiring.Ads126x.ChipSelectPin < 0 ? null : false,
        };
        chips[(wiring.Ads126x.Bus, wiring.Ads126x.ChipSelect)] = adc;
        outputs[wiring.Ads126x.ChipSelectPin] = high => adc.Selected = !high;
        outputs[wiring.Ads126x.ResetPin] = adc.SetResetPin;
    }

    private void WireAmplifier()
    {
        var amplifier = new StepDirAmplifier(World, wiring.StepDir.EnablePin >= 0);
        outputs[wiring.StepDir.EnablePin] = amplifier.SetEnable;
        outputs[wiring.StepDir.DirectionPin] = amplifier.SetDirection;
        outputs[wiring.StepDir.StepPin] = high => amplifier.SetStep(high != wiring.StepDir.StepActiveLow);
    }

    private void WireLock()
    {
        outputs[wiring.Lock.EngagePin] = high => World.Model.Stage.LockCommanded |= high;
        outputs[wiring.Lock.ReleasePin] = high => World.Model.Stage.LockCommanded &= !high;
        switchesToGround[wiring.Lock.SensePin] = () => World.Model.Stage.Lock == LockState.Released;
    }

    private GpioLibrary Library(int version)
    {
        int HeaderChip() => World.Has(ChipFault.GpioChipRenumbered) ? 4 : 0;
        IList<GpioChipInfo> ListChips() =>
            World.Has(ChipFault.LibgpiodMissing) || (version == 1 && World.Has(ChipFault.OnlyLibgpiod2))
                ? throw (version == 1 ? new DllNotFoundException() : new IOException("Could not list chips.", new DllNotFoundException()))
                :
                [
                    new GpioChipInfo(4 - HeaderChip(), "gpiochip", "gpio-brcmstb", 32),
                    new GpioChipInfo(HeaderChip(), "gpiochip", "pinctrl-rp1", 54),
                ];

        // Any other chip opens just as well, and has nothing on its pins.
        return new GpioLibrary($"libgpiod {version}", ListChips, chip =>
            chip == HeaderChip()
                ? new HeaderPins(World, outputs, switchesToGround)
                : new HeaderPins(World, new Dictionary<int, Action<bool>>(), new Dictionary<int, Func<bool>>())
        );
    }
}
