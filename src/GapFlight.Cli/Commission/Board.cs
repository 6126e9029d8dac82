using GapFlight.Hal.Linux;
using GapFlight.Hil.Commissioning;
using GapFlight.Host.Profiles;

namespace GapFlight.Cli.Commission;

/// <summary>
/// What the kernel's own lists say of this computer. No device is opened, since on unknown wiring even a question
/// could drive a pin.
/// </summary>
/// <param name="root">The root of the file system.</param>
internal sealed class Board(string root = "/")
{
    // The same header pins are SPI3 on a Pi 4 and SPI2 on a Pi 5. These also cover the 400, the 500 and the modules.
    private static readonly (string Model, long Bus)[] EncoderBuses =
    [
        ("Raspberry Pi 4", 3),
        ("Raspberry Pi Compute Module 4", 3),
        ("Raspberry Pi 5", 2),
        ("Raspberry Pi Compute Module 5", 2),
    ];

    public string Model => ReadText("proc/device-tree/model") ?? "a computer that names no board";

    /// <summary>The board and its buses, with the shipped profile that they point to, if any.</summary>
    public string Describe()
    {
        string[] ports = [.. List("dev", "gapflight-*"), .. List("dev/serial/by-id", "*")];
        string[] sensors =
        [
            .. List("sys/bus/iio/devices", "iio:device*").Select(device => ReadText($"{device}/name")).OfType<string>(),
        ];
        static string Joined(string[] names) => names.Length == 0 ? "none" : string.Join(", ", names);
        string hint = "";
        if (sensors.Length > 0)
            hint = " That suggests pi-iio.";
        else if (ports.Contains("/dev/gapflight-agilis"))
            hint = " That suggests pi-ads1263.";
        return $"This is {Model}. SPI: {Joined(List("dev", "spidev*"))}. Serial ports: {Joined(ports)}. "
            + $"IIO devices: {Joined(sensors)}.{hint}";
    }

    /// <summary>Null if the encoder is not on the usual pins, or if --set has chosen its bus.</summary>
    public (string Key, Found Bus)? EncoderBus(Profile profile)
    {
        if (profile.Bench.For(Role.Encoder) is not { Declared.Spi.Bus: 2 or 3 } encoder)
            return null;
        string key = $"{encoder.Driver.Section}.bus";
        if (profile.Entries[key] is { FromFile: false })
            return null;
        foreach ((string model, long bus) in EncoderBuses)
        {
            if (Model.StartsWith(model, StringComparison.Ordinal))
                return (key, new Found(bus, $"the encoder's bus on a {Model}"));
        }

        return null;
    }

    private string[] List(string folder, string pattern)
    {
        string path = Path.Combine(root, folder);
        string[] entries = Directory.Exists(path) ? Directory.GetFileSystemEntries(path, pattern) : [];
        return [.. entries.Select(entry => $"/{folder}/{Path.GetFileName(entry)}").Order(StringComparer.Ordinal)];
    }

    private string? ReadText(string name)
    {
        string path = Path.Join(root, name);
        return File.Exists(path) ? File.ReadAllText(path).Trim('\0', '\n', ' ') : null;
    }
}
