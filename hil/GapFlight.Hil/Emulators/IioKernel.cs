using System.Globalization;
using System.Numerics;
using GapFlight.Hal;
using GapFlight.Hal.Linux.Iio;
using GapFlight.Hal.Sim;

namespace GapFlight.Hil.Emulators;

/// <summary>
/// The kernel's IIO core, with a chip as its second device. It refuses what the kernel refuses, with the kernel's
/// error numbers.
/// </summary>
internal sealed class IioKernel : IIioFiles
{
    private const string Device = "iio:device1";
    private const string ClockPath = $"{Device}/current_timestamp_clock";
    private const string TriggerPath = $"{Device}/trigger/current_trigger";
    private const string ChipRatePath = $"{Device}/in_accel_sampling_frequency";
    private const string TimerRatePath = "trigger1/sampling_frequency";
    private const long BootedAgoNs = 86_400_000_000_000;
    private const long EpochAgoNs = 1_800_000_000_000_000_000;

    private readonly EmulatedWorld world;
    private readonly IioChip chip;
    private readonly AccelerometerSupply supply;
    private readonly IioChannel[] channels;
    private readonly string bufferFolder;
    private readonly string scanFolder;
    private readonly Dictionary<string, string> attributes = [];
    private readonly Dictionary<string, string[]> listings = [];
    private IioBuffer? running;
    private object? holder;
    private double enabledS;

    public IioKernel(EmulatedWorld world, IioSettings wiring)
    {
        this.world = world;
        chip = new IioChip(world, wiring);
        supply = new AccelerometerSupply(world);
        channels = [.. chip.Channels(), new("timestamp", 8, "le:s64/64>>0", 8, Stamp)];
        bufferFolder = $"{Device}/{(chip.IsAdc ? "buffer" : "buffer0")}";
        scanFolder = $"{Device}/{(chip.IsAdc ? "scan_elements" : "buffer0")}";
        Probe();
    }

    public long MonotonicNs => world.Model.Clock.NowNs + BootedAgoNs;

    public IReadOnlyList<string> List(string folder)
    {
        using Lock.Scope turn = Enter();
        string prefix = folder.Length == 0 ? "" : folder.TrimEnd('/') + "/";
        if (!listings.TryGetValue(prefix, out string[]? names))
        {
            IEnumerable<string> inside = attributes.Keys.Where(path =>
                path.StartsWith(prefix, StringComparison.Ordinal)
            );
            names = [.. inside.Select(path => path[prefix.Length..].Split('/')[0]).Distinct()];
            listings[prefix] = names;
        }

        return supply.IsOff ? [.. names.Where(name => IsPresent(prefix + name))] : names;
    }

    public string? Read(string path)
    {
        using Lock.Scope turn = Enter();

        // As Linux 6.1 does, which counts the clock's name with the NUL that ends it.
        string ending = path == ClockPath ? "\n\0" : "\n";
        return IsPresent(path) && attributes.TryGetValue(path, out string? value) ? value + ending : null;
    }

    public void Write(string path, string text)
    {
        using Lock.Scope turn = Enter();
        if (!IsPresent(path) || !attributes.ContainsKey(path))
            throw NoSuchFile();
        if (world.Has(ChipFault.IioNoPermission))
            throw Denied();
        string value = text.TrimEnd('\n');
        if (path == $"{bufferFolder}/enable")
            Enable(value != "0");
        else if (running is not null)
            throw Busy();
        attributes[path] = Accepted(path, value);
    }

    public IIioScans Open(string device)
    {
        using Lock.Scope turn = Enter();
        if (device != Device || supply.IsOff)
            throw NoSuchFile();
        if (holder is not null || world.Has(ChipFault.IioBusy))
            throw Busy();
        var node = new Node(this);
        holder = node;
        return node;
    }

    /// <summary>As when a process is killed: its node is closed, and the buffer goes on running.</summary>
    public void CloseNode() => holder = null;

    /// <summary>As another program would, on a driver that lets it.</summary>
    public void Change(string attribute, string value) => attributes[$"{Device}/{attribute}"] = value;

    private static IOException NoSuchFile() => new("No such file or directory", 2);

    private static IOException Denied() => new("Permission denied", 13);

    private static IOException Busy() => new("Device or resource busy", 16);

    private static IOException Invalid() => new("Invalid argument", 22);

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw Invalid();

    private bool IsPresent(string path) => !supply.IsOff || !path.StartsWith(Device, StringComparison.Ordinal);

    /// <summary>
    /// A chip that loses power comes back as a new device. The kernel does that for one on USB.
    /// On SPI it takes a person who loads the driver again.
    /// </summary>
    private Lock.Scope Enter()
    {
        Lock.Scope turn = world.Enter();
        bool wasReset = world.Model.Faults.Strikes(RigFault.AdcReset, world.NowS, out _);
        if (supply.TakeLoss() || wasReset)
            Probe();
        return turn;
    }

    private void Probe()
    {
        running = null;
        holder = null;
        attributes["iio:device0/name"] = "ads1015";
        attributes["trigger1/name"] = "gapflight";
        attributes[TimerRatePath] = "100.000000";
        if (!chip.IsAdc)
            attributes["trigger0/name"] = "adxl355-dev1";
        foreach ((string name, string value) in chip.Attributes())
            attributes[$"{Device}/{name}"] = value;
        attributes[ClockPath] = "realtime";
        attributes[TriggerPath] = "";
        attributes[$"{bufferFolder}/enable"] = "0";
        attributes[$"{bufferFolder}/length"] = "2";
        attributes[$"{bufferFolder}/watermark"] = "1";
        foreach (IioChannel channel in channels)
        {
            // An earlier program has left one channel on.
            attributes[$"{scanFolder}/in_{channel.Name}_en"] = channel == channels[^2] ? "1" : "0";
            attributes[$"{scanFolder}/in_{channel.Name}_index"] = $"{channel.Index}";
            attributes[$"{scanFolder}/in_{channel.Name}_type"] = channel.Type;
        }
    }

    /// <summary>What an attribute reads after this value is written to it.</summary>
    private string Accepted(string path, string value)
    {
        switch (path[(path.LastIndexOfAny(['/', '_']) + 1)..])
        {
            case "enable" or "en" or "length" or "watermark":
                return $"{(int)Number(value)}";
            case "clock":
                return value is "realtime" or "monotonic" or "boottime" ? value : throw Invalid();
            case "trigger":
                // An unknown name leaves the device with no trigger, and is no error.
                return value == "gapflight" || (value == "adxl355-dev1" && !chip.IsAdc) ? value : "";
            case "frequency":
                string rate = $"{Number(value):F6}";
                bool isOffered = path != ChipRatePath || IioChip.AccelerometerRates.Split(' ').Contains(rate);
                return isOffered ? rate : throw Invalid();
            case "scale":
                throw Invalid();
            default:
                throw Denied();
        }
    }

    private void Enable(bool on)
    {
        if (!on)
            running = null;
        if (!on || running is not null)
            return;
        IioChannel[] enabled = [.. channels.Where(channel => attributes[$"{scanFolder}/in_{channel.Name}_en"] != "0")];
        if (enabled.All(channel => channel.Name == "timestamp") || attributes[TriggerPath].Length == 0)
            throw Invalid();
        double rateHz = Number(attributes[attributes[TriggerPath] == "gapflight" ? TimerRatePath : ChipRatePath]);
        uint capacity = BitOperations.RoundUpToPowerOf2((uint)Number(attributes[$"{bufferFolder}/length"]));
        enabledS = world.NowS;
        running = new IioBuffer(world, chip, enabled, (int)capacity, rateHz);
    }

    private ulong Stamp(double atS)
    {
        bool isWallClock = attributes[ClockPath] == "realtime" || world.Has(ChipFault.IioWrongClock);

        // Such a driver reads the kernel's clock once, as the buffer starts, and adds the chip's own count to that.
        if (world.Settings.StampsFollowChip && !chip.IsAdc)
            atS = enabledS + ((atS - enabledS) * world.ChipClockRate);
        return (ulong)(Nanoseconds.FromSeconds(atS) + (isWallClock ? EpochAgoNs : BootedAgoNs));
    }

    private sealed class Node(IioKernel kernel) : IIioScans
    {
        public int ReadAvailable(Span<byte> bytes)
        {
            using Lock.Scope turn = kernel.Enter();
            if (kernel.holder != this)
                throw new IOException("No such device", 19);
            return kernel.running?.Read(bytes) ?? 0;
        }

        public void Dispose()
        {
            if (kernel.holder == this)
                kernel.CloseNode();
        }
    }
}
