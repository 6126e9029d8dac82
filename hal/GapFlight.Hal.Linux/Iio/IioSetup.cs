using System.Globalization;

namespace GapFlight.Hal.Linux.Iio;

/// <summary>Brings a device's buffer to what the profile says, and reads each setting back.</summary>
internal sealed class IioSetup
{
    public const string Timestamp = "timestamp";

    private const string ClockAttribute = "current_timestamp_clock";
    private const string TriggerAttribute = "trigger/current_trigger";
    private const string RateAttribute = "sampling_frequency";
    private const string SeeLog = "See dmesg for the kernel driver's reason";

    // The default is the wall clock, which steps.
    private const string Monotonic = "monotonic";

    private const double BufferS = 2;

    // The kernel may report a rate with fewer digits than it was given.
    private const double RoundingShare = 0.01;

    // Chips offer rates an octave apart at most. One further off is no neighbour of the profile's.
    private const double MostRateFactor = 2;

    // A timer that takes one reading in four already doubles the noise.
    private const double MostReadingsPerScan = 4;

    private readonly IIioFiles files;
    private readonly IioSettings settings;
    private readonly string bufferFolder;
    private readonly string scanFolder;
    private IioFolder? trigger;

    /// <summary>Finds the device, and changes nothing yet.</summary>
    public IioSetup(IIioFiles files, IioSettings settings)
    {
        this.files = files;
        this.settings = settings;
        RateHz = settings.RateHz;
        Device = Find();

        // Linux 5.11 merged the two folders into one for each buffer.
        bool isMerged = Device.Has("buffer0/enable");
        bufferFolder = isMerged ? "buffer0" : "buffer";
        scanFolder = isMerged ? "buffer0" : "scan_elements";
        RequireChannels();
    }

    public IioFolder Device { get; }

    /// <summary>Once configured, the kernel's nearest to the profile's.</summary>
    public double RateHz { get; private set; }

    public int BufferScans => (int)Math.Ceiling(BufferS * RateHz);

    /// <summary>False once the kernel has made the device anew, as when its driver is loaded again.</summary>
    public bool IsAsWeLeftIt => Device.Read(ClockAttribute) == Monotonic;

    public string Description =>
        $"{Device.Name} as {Device.Id}, {string.Join(", ", settings.Channels)} at {RateHz} Hz"
        + (RateHz == settings.RateHz ? "" : $" (the kernel's nearest to {settings.RateHz} Hz)")
        + (trigger is null ? "" : $" on trigger {trigger.Name}");

    /// <summary>The attribute of a high-pass filter that is on, if there is one.</summary>
    public string? HighPassPath =>
        settings
            .Channels.Select(channel => Device.AttributeOf(channel, "filter_high_pass_3db_frequency"))
            .FirstOrDefault(path => path is not null && Device.Number(path) != 0);

    private IEnumerable<string> Wanted => settings.Channels.Append(Timestamp);

    /// <summary>Call only while holding the character device, or another program's capture would be upset.</summary>
    public ScanLayout Configure()
    {
        // A killed process leaves the buffer running, and nothing can be set while it does.
        Stop();
        WriteOwnAttributes();
        Device.Set(ClockAttribute, Monotonic, "That needs Linux 4.5 or later, and the device's events off");
        ChooseTrigger();
        if (settings.SetRate)
            SetRate();
        RefuseHighPass();
        ScanLayout layout = EnableChannels();
        Device.Write($"{bufferFolder}/length", $"{BufferScans}", SeeLog);

        // A higher one would let a chip's own FIFO hold scans back.
        if (Device.Has($"{bufferFolder}/watermark"))
            Device.Set($"{bufferFolder}/watermark", "1", SeeLog);
        return layout;
    }

    /// <summary>A channel's value in the kernel's unit is (raw + offset) times scale.</summary>
    public (double Offset, double Scale) ScalingOf(string channel)
    {
        double scale = Device.AttributeOf(channel, "scale") is { } scalePath ? Device.Number(scalePath) : 0;
        if (scale == 0)
        {
            throw new DeviceException(
                $"{Device.Name} gives no scale for {channel}, so its readings have no unit. "
                    + "For an ADC, check the reference supply in its device tree"
            );
        }

        return (Device.AttributeOf(channel, "offset") is { } offsetPath ? Device.Number(offsetPath) : 0, scale);
    }

    public void Start()
    {
        bool lacksTrigger = trigger is null && Device.Has(TriggerAttribute);
        string advice = lacksTrigger ? $"It has no trigger. {TriggerAdvice()}" : SeeLog;
        Device.Set($"{bufferFolder}/enable", "1", advice);
    }

    public void Stop() => Device.Set($"{bufferFolder}/enable", "0", SeeLog);

    private IioFolder Find()
    {
        IioFolder[] devices = IioFolder.All(files, "iio:device");
        if (devices.Length == 0)
        {
            throw new DeviceException(
                "the kernel has no IIO device. Load the sensor's driver and its device-tree overlay, and see dmesg"
            );
        }

        bool IsMeant(IioFolder device) =>
            settings.Device == device.Id || settings.Device == device.Name || settings.Device == device.Read("label");
        IioFolder[] meant = [.. devices.Where(IsMeant)];
        if (meant is [var only])
            return only;
        string known = string.Join(", ", devices.Select(device => $"{device.Name} ({device.Id})"));
        throw new DeviceException(
            meant.Length == 0
                ? $"no IIO device is named \"{settings.Device}\". Set iio.device to one of {known}"
                : $"several IIO devices are named {settings.Device}. Set iio.device to a label or a number from {known}"
        );
    }

    /// <summary>The input channels that a scan can hold.</summary>
    private string[] Offered() =>
        [
            .. Device
                .List(scanFolder)
                .Where(name => name is ['i', 'n', '_', _, .., '_', 'e', 'n'])
                .Select(name => name["in_".Length..^"_en".Length])
                .Order(StringComparer.Ordinal),
        ];

    private void RequireChannels()
    {
        string[] offered = Offered();
        if (offered.Length == 0)
            throw new DeviceException($"the kernel's driver gives {Device.Name} no buffer. Check iio.device");
        if (!offered.Contains(Timestamp))
            throw new DeviceException($"{Device.Name} has no time stamps, so lost scans could not be noticed");
        foreach (Axis axis in settings.Axes.Where(axis => !offered.Contains(settings.ChannelOf(axis))))
        {
            throw new DeviceException(
                $"{Device.Name} has no channel {settings.ChannelOf(axis)}. Set iio.{IioSettings.KeyOf(axis)} to one of "
                    + string.Join(", ", offered.Where(channel => channel != Timestamp))
            );
        }
    }

    private void WriteOwnAttributes()
    {
        foreach (string[] pair in settings.Attributes.Select(text => text.Split('=', StringSplitOptions.TrimEntries)))
            Device.Write(pair[0], pair[1], $"Check iio.attributes{Device.Offers(pair[0])}");
    }

    private void ChooseTrigger()
    {
        if (!Device.Has(TriggerAttribute))
        {
            if (settings.Trigger.Length > 0)
                throw new DeviceException($"{Device.Name} takes no trigger. Leave iio.trigger empty");
            return;
        }

        IioFolder[] triggers = IioFolder.All(files, "trigger");
        IioFolder? Named(string? name) => triggers.FirstOrDefault(candidate => candidate.Name == name);
        if (settings.Trigger.Length > 0)
        {
            trigger = Named(settings.Trigger)
                ?? throw new DeviceException($"no trigger is named {settings.Trigger}. {TriggerAdvice()}");
        }
        else
        {
            // Drivers name a chip's data-ready trigger after the chip and its number.
            string ownName = $"{Device.Name}-dev{Device.Id["iio:device".Length..]}";
            trigger = Named(ownName) ?? Named(Device.Read(TriggerAttribute));
        }

        if (trigger is not null)
            Device.Set(TriggerAttribute, trigger.Name, $"The device does not take that trigger. {TriggerAdvice()}");
    }

    private string TriggerAdvice()
    {
        const string MakeOne = "make a timer with mkdir /sys/kernel/config/iio/triggers/hrtimer/gapflight";
        string known = string.Join(", ", IioFolder.All(files, "trigger").Select(candidate => candidate.Name));
        return known.Length == 0
            ? $"Wire its data-ready line, or {MakeOne} and set iio.trigger"
            : $"Set iio.trigger to one of {known}, or {MakeOne}";
    }

    /// <summary>A trigger with a rate of its own, such as a timer, sets the pace. Otherwise the chip does.</summary>
    private void SetRate()
    {
        if (trigger is not null && trigger.Has(RateAttribute))
        {
            SetRate(trigger, RateAttribute);
            RefuseUndersampling();
            return;
        }

        foreach (string channel in settings.Channels)
        {
            string? path = Device.AttributeOf(channel, RateAttribute)
                ?? Device.AttributeOf(channel, RateAttribute, "buffer");
            if (path is not null)
                SetRate(Device, path);
        }
    }

    /// <summary>Some drivers take only a rate of their list, digit for digit. Others round it themselves.</summary>
    private void SetRate(IioFolder folder, string path)
    {
        string asked = RateHz.ToString("0.######", CultureInfo.InvariantCulture);
        string wanted = folder.NearestOffered(path, RateHz) ?? asked;
        string advice = $"Check iio.rate_hz{folder.Offers(path)}";
        if (Math.Abs((folder.Number(path) / double.Parse(wanted, CultureInfo.InvariantCulture)) - 1) > RoundingShare)
            folder.Write(path, wanted, advice);
        double madeHz = folder.Number(path);
        if (madeHz < RateHz / MostRateFactor || madeHz > RateHz * MostRateFactor)
            throw new DeviceException($"the kernel made {folder.Read(path)} Hz of {RateHz} Hz. {advice}");
        RateHz = madeHz;
    }

    /// <summary>A chip filters for its own rate, so a far slower timer folds noise and vibration in.</summary>
    private void RefuseUndersampling()
    {
        foreach (string channel in settings.Channels.Where(channel => !IioSettings.IsVoltage(channel)))
        {
            string? path = Device.AttributeOf(channel, RateAttribute);
            if (path is null || Device.Number(path) <= MostReadingsPerScan * RateHz)
                continue;
            throw new DeviceException(
                $"the chip runs at {Device.Number(path)} Hz, and the timer takes only {RateHz} readings a "
                    + $"second. Add \"{path}=RATE\" to iio.attributes, with a rate near that{Device.Offers(path)}"
            );
        }
    }

    /// <summary>It would take away the very thing that is measured, and leave plausible noise.</summary>
    private void RefuseHighPass()
    {
        if (HighPassPath is { } path)
            throw new DeviceException($"its high-pass filter is on. Add \"{path}=0\" to iio.attributes");
    }

    private ScanLayout EnableChannels()
    {
        string[] offered = Offered();
        string SwitchOf(string channel) => $"{scanFolder}/in_{channel}_en";
        bool IsOn(string channel) => Device.Number(SwitchOf(channel)) != 0;
        foreach (string channel in offered.Except(Wanted).Where(IsOn))
            Device.Write(SwitchOf(channel), "0", SeeLog);
        foreach (string channel in Wanted)
            Device.Set(SwitchOf(channel), "1", "The device may be unable to capture these channels together");

        // What reads as enabled is in the scan, whether it was wanted or not.
        return new ScanLayout(offered.Where(IsOn).Select(ElementOf));
    }

    private ScanElement ElementOf(string channel)
    {
        string? text = Device.AttributeOf(channel, "type", scanFolder) is { } path ? Device.Read(path) : null;
        ScanType? type = ScanType.Parse(text ?? "");
        if (type is null || (type.Repeat > 1 && Wanted.Contains(channel)))
            throw new DeviceException($"its channel {channel} has the type \"{text}\", which this program cannot read");
        return new ScanElement(channel, (int)Device.Number($"{scanFolder}/in_{channel}_index"), type);
    }
}
