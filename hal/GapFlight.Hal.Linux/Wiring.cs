using System.Device.Spi;

namespace GapFlight.Hal.Linux;

/// <summary>Finds what is wrong with a bench on paper, before any bus is opened.</summary>
internal static class Wiring
{
    // The header pins of each SPI bus on a Raspberry Pi 4: its chip selects, and then MISO, MOSI and clock.
    // SPI2 is that of a Pi 5.
    private static readonly Dictionary<int, (int[] ChipSelects, int[] Lines)> SpiPins = new()
    {
        [0] = ([8, 7], [9, 10, 11]),
        [1] = ([18, 17, 16], [19, 20, 21]),
        [2] = ([0, 24], [1, 2, 3]),
        [3] = ([0, 24], [1, 2, 3]),
        [4] = ([4, 25], [5, 6, 7]),
        [5] = ([12, 26], [13, 14, 15]),
        [6] = ([18, 27], [19, 20, 21]),
    };

    /// <summary>Each problem, with the profile key to change.</summary>
    public static IEnumerable<(string Key, string Text)> Problems(BenchSettings bench)
    {
        // The pins of the SPI buses are known only for a Raspberry Pi.
        bool onPi = bench.Devices.GpioChip.Length == 0;
        List<Chip> chips = [.. Chips(bench)];
        return [.. OfDevices(bench), .. OfBuses(chips, onPi), .. OfPins(bench, onPi ? chips : [])];
    }

    private static IEnumerable<(string Key, string Text)> OfDevices(BenchSettings bench)
    {
        foreach (ConfiguredDevice device in bench.InUse)
        {
            if (device.Declared?.Check(bench.StepRateHz) is var (key, text))
                yield return ($"{device.Driver.Section}.{key}", text);
            if (device.Declared?.TopSpeed is var (speedKey, topRadPerS) && topRadPerS < bench.SpeedRadPerS)
            {
                yield return (
                    $"{device.Driver.Section}.{speedKey}",
                    $"The stage turns faster, at {bench.SpeedRadPerS:G3} rad/s or more. Give about three times that."
                );
            }
        }

        // A stage with its own encoder moves by that encoder, and answers for both on one line.
        foreach ((Role role, Role other) in new[] { (Role.Drive, Role.Encoder), (Role.Encoder, Role.Drive) })
        {
            ConfiguredDevice? stage = bench.For(role);
            bool isBoth = stage?.Driver.DeviceType.IsAssignableTo(typeof(BackgroundStage)) ?? false;
            if (isBoth && stage != bench.For(other))
            {
                string key = $"devices.{other.ToString().ToLowerInvariant()}";
                yield return (key, $"It must be \"{stage!.Driver.Name}\" too, since that is both drive and encoder.");
            }
        }

        // An accelerometer's own thermometer is read along with its samples.
        ConfiguredDevice? thermometer = bench.For(Role.Thermometer);
        if (bench.ThermometerIsInAnAccelerometer && thermometer != bench.For(Role.Accelerometer))
        {
            yield return (
                "devices.thermometer",
                $"It can be \"{thermometer!.Driver.Name}\" only if the accelerometer is."
            );
        }
    }

    private static IEnumerable<(string Key, string Text)> OfBuses(List<Chip> chips, bool onPi)
    {
        foreach ((int index, (string section, SpiClaim spi)) in chips.Index())
        {
            string key = $"{section}.bus";
            if (onPi && spi.Bus == 1 && spi.Mode is SpiMode.Mode1 or SpiMode.Mode3)
                yield return (key, "SPI1 of a Raspberry Pi cannot do SPI modes 1 and 3.");

            bool Clashes(Chip other) =>
                other.Spi.Bus == spi.Bus && (spi.ChipSelect is null || other.Spi.ChipSelect == spi.ChipSelect);
            if (chips.Take(index).FirstOrDefault(Clashes) is not { } earlier)
                continue;
            yield return spi.ChipSelect is null
                ? (key, $"The encoder has no chip select, and cannot share SPI{spi.Bus} with {earlier.Section}.")
                : (key, $"SPI{spi.Bus} chip select {spi.ChipSelect} is used twice: also by {earlier.Section}.");
        }
    }

    private static IEnumerable<(string Key, string Text)> OfPins(BenchSettings bench, List<Chip> chips)
    {
        List<PinUse> uses = [.. chips.SelectMany(PinsOfBus).DistinctBy(use => (use.User, use.Pin))];
        foreach (ConfiguredDevice device in bench.InUse)
        {
            foreach ((string name, int pin) in device.Declared?.Pins ?? [])
            {
                string key = $"{device.Driver.Section}.{name}";
                uses.Add(new PinUse(pin, key, key));
            }
        }

        foreach (IGrouping<int, PinUse> shared in uses.Where(use => use.Pin >= 0).GroupBy(use => use.Pin))
        {
            string users = string.Join(" and ", shared.Select(use => use.User));
            if (shared.Count() > 1)
                yield return (shared.Last().Key, $"GPIO {shared.Key} is used twice: by {users}.");
        }
    }

    private static IEnumerable<PinUse> PinsOfBus(Chip chip)
    {
        if (!SpiPins.TryGetValue(chip.Spi.Bus, out (int[] ChipSelects, int[] Lines) pins))
            return [];

        // Switching SPI0 on takes both of its chip selects. The other buses take as many as their overlay names.
        int chipSelects = chip.Spi.Bus == 0 ? 2 : (chip.Spi.ChipSelect ?? 0) + 1;
        return pins
            .Lines.Concat(pins.ChipSelects.Take(chipSelects))
            .Select(pin => new PinUse(pin, $"SPI{chip.Spi.Bus}", $"{chip.Section}.bus"));
    }

    /// <summary>A chip with no chip select comes last, so that it is the one that is told to move.</summary>
    private static IEnumerable<Chip> Chips(BenchSettings bench) =>
        bench
            .InUse.Where(device => device.Declared?.Spi is not null)
            .Select(device => new Chip(device.Driver.Section, device.Declared!.Spi!.Value))
            .OrderBy(chip => chip.Spi.ChipSelect is null);

    private sealed record Chip(string Section, SpiClaim Spi);

    private sealed record PinUse(int Pin, string User, string Key);
}
