namespace GapFlight.Hal.Linux;

/// <summary>Finds what is wrong with a bench on paper, before any bus is opened.</summary>
internal static class Wiring
{
    // The header pins of each SPI bus on a Raspberry Pi 4: its chip selects, and then MISO, MOSI and clock. SPI2 is that of a Pi 5.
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
        bool analog = bench.Devices.Accelerometer == AccelerometerKind.Ads126x;
        if ((analog ? bench.Ads126x.Check() : bench.Adxl355.Check()) is var (key, text))
            yield return ($"{(analog ? "ads126x" : "adxl355")}.{key}", text);
        if (analog && bench.Devices.Thermometer == ThermometerKind.Adxl355)
            yield return ("devices.thermometer", "It can be \"adxl355\" only if the accelerometer is.");
        if (bench.Biss.ZeroCount >> bench.Biss.Bits != 0)
            yield return ("biss.zero_count", $"It does not fit in {bench.Biss.Bits} bits.");
        if (bench.Devices.Drive == DriveKind.StepDir && 2 * bench.StepDir.PulseS * bench.StepRateHz > 1)
            yield return ("step_dir.pulse_s", "It is longer than half a step at stage.step_rate_hz.");

        (string Section, int Bus, int ChipSelect)[] chips = [.. SpiChips(bench)];
        foreach ((string section, int bus, int chipSelect) in chips)
        {
            if (bus == 1 && section != "adxl355" && bench.Devices.GpioChip.Length == 0)
                yield return ($"{section}.bus", "SPI1 of a Raspberry Pi cannot do SPI modes 1 and 3.");
            if (
                chips
                    .TakeWhile(chip => chip.Section != section)
                    .FirstOrDefault(chip => chip.Bus == bus && (chip.ChipSelect == chipSelect || section == "biss"))
                    .Section is
                { } other
            )
            {
                yield return (
                    $"{section}.bus",
                    section == "biss"
                        ? $"The encoder has no chip select, and cannot share SPI{bus} with {other}."
                        : $"SPI{bus} chip select {chipSelect} is used twice: also by {other}."
                );
            }
        }

        // The pins of the SPI buses are known only for a Raspberry Pi.
        IEnumerable<(string User, int Pin)> spiPins =
            bench.Devices.GpioChip.Length > 0
                ? []
                : chips
                    .Where(chip => SpiPins.ContainsKey(chip.Bus))
                    .SelectMany(chip =>
                        SpiPins[chip.Bus]
                            .Lines.Concat(SpiPins[chip.Bus].ChipSelects.Take(chip.Bus == 0 ? 2 : chip.ChipSelect + 1))
                            .Select(pin => ($"SPI{chip.Bus}", pin))
                    )
                    .Distinct();
        foreach (
            IGrouping<int, (string User, int Pin)> shared in spiPins
                .Concat(Pins(bench))
                .Where(use => use.Item2 >= 0)
                .GroupBy(use => use.Item2)
                .Where(uses => uses.Count() > 1)
        )
        {
            yield return (
                shared.Last().User.Contains('.') ? shared.Last().User : "biss.bus",
                $"GPIO {shared.Key} is used twice: by {string.Join(" and ", shared.Select(use => use.User))}."
            );
        }
    }

    private static IEnumerable<(string Section, int Bus, int ChipSelect)> SpiChips(BenchSettings bench)
    {
        yield return bench.Devices.Accelerometer == AccelerometerKind.Ads126x
            ? ("ads126x", bench.Ads126x.Bus, bench.Ads126x.ChipSelect)
            : ("adxl355", bench.Adxl355.Bus, bench.Adxl355.ChipSelect);
        if (bench.Devices.Thermometer == ThermometerKind.Max31865)
            yield return ("max31865", bench.Max31865.Bus, bench.Max31865.ChipSelect);
        yield return ("biss", bench.Biss.Bus, 0);
    }

    private static List<(string Key, int Pin)> Pins(BenchSettings bench)
    {
        List<(string, int)> pins = [];
        if (bench.Devices.Accelerometer == AccelerometerKind.Ads126x)
            pins.AddRange(("ads126x.chip_select_pin", bench.Ads126x.ChipSelectPin), ("ads126x.reset_pin", bench.Ads126x.ResetPin));
        if (bench.Devices.Drive == DriveKind.StepDir)
        {
            pins.AddRange(
                ("step_dir.step_pin", bench.StepDir.StepPin),
                ("step_dir.direction_pin", bench.StepDir.DirectionPin),
                ("step_dir.enable_pin", bench.StepDir.EnablePin)
            );
        }

        if (bench.Devices.Lock == LockKind.Gpio)
        {
            pins.AddRange(
                ("lock.engage_pin", bench.Lock.EngagePin),
                ("lock.release_pin", bench.Lock.ReleasePin),
                ("lock.sense_pin", bench.Lock.SensePin)
            );
        }

        return pins;
    }
}
