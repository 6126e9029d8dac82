using GapFlight.Hal.Linux.Kernel;

namespace GapFlight.Hal.Linux.Iio;

/// <summary>
/// An accelerometer, or an ADC with one on its inputs, read through the kernel's buffer. The kernel drops scans
/// without a sign when that is full, so each scan's own time stamp tells both its time and what was lost.
/// </summary>
internal sealed class IioAccelerometer(IIioFiles files, IioSettings settings, IClock clock)
    : BackgroundAccelerometer(clock),
        IDisposable
{
    private const long PollNs = 50 * Millisecond;

    // The kernel may round the buffer's length up to a power of two, and scans go on arriving.
    private const int MostReadsPerPoll = 4;

    // Longer than a few steps at the slowest rate, and than most chips take to wake.
    private const long LongestSilenceNs = 1500 * Millisecond;

    // Another program can change a chip's range or filter while the buffer runs.
    private const long RecheckNs = 1000 * Millisecond;

    private const int ClockReadings = 5;
    private const double VoltsPerMillivolt = 1e-3;

    private readonly bool feelsGravity = settings.Channels.Count(channel => !IioSettings.IsVoltage(channel)) == 3;
    private IioSetup? setup;
    private IIioScans? scans;
    private Input[] inputs = [];
    private (int AtByte, ScanType Type) stamp;
    private ScanTimes times = null!;
    private StampClock stamps = null!;
    private double rateHz = settings.RateHz;
    private long delayNs;
    private long kernelAheadNs;
    private long heardNs;
    private string? refusal;

    /// <summary>The profile's, until the kernel has said which of its own is nearest.</summary>
    public override double RateHz => Volatile.Read(ref rateHz);

    public void Dispose()
    {
        try
        {
            if (scans is not null)
                setup!.Stop();
        }
        catch (IOException)
        {
            // A device that is gone has no buffer to stop.
        }

        scans?.Dispose();
        scans = null;
    }

    protected override void OnFault()
    {
        base.OnFault();
        Dispose();
    }

    protected override IEnumerable<long> Run()
    {
        Dispose();
        Mark(ReadingFlags.AfterGap);
        int scanBytes = Begin();
        byte[] buffer = new byte[setup!.BufferScans * scanBytes];
        long recheckNs = After(RecheckNs);
        while (true)
        {
            yield return After(PollNs);
            if (Clock.NowNs >= recheckNs)
            {
                if (SettingsHaveChanged())
                {
                    Mark(ReadingFlags.AfterReset);
                    yield break;
                }

                recheckNs = After(RecheckNs);
            }

            Poll(buffer, scanBytes);
        }
    }

    /// <summary>Starts the capture, and returns the length of a scan.</summary>
    private int Begin()
    {
        setup = new IioSetup(files, settings);
        scans = Open(setup.Device.Id);
        if (!setup.IsAsWeLeftIt)
            Mark(ReadingFlags.AfterReset);
        ScanLayout layout = setup.Configure();
        Volatile.Write(ref rateHz, setup.RateHz);
        delayNs = Nanoseconds.FromSeconds(settings.DelaySamples / RateHz);
        stamp = layout[IioSetup.Timestamp];
        inputs = [.. settings.Axes.Select(axis => InputOf(axis, layout))];
        kernelAheadNs = KernelAheadNs();
        times = new ScanTimes(RateHz, Clock.NowNs);
        stamps = new StampClock(Math.Min(1 / RateHz, Nanoseconds.ToSeconds(PollNs)));
        setup.Start();
        heardNs = Clock.NowNs;
        refusal = null;
        return layout.Bytes;
    }

    private Input InputOf(Axis axis, ScanLayout layout)
    {
        string channel = settings.ChannelOf(axis);
        (int atByte, ScanType type) = layout[channel];
        return new Input(axis, channel, atByte, type, setup!.ScalingOf(channel));
    }

    private IIioScans Open(string id)
    {
        try
        {
            return files.Open(id);
        }
        catch (IOException fault) when (fault.HResult == KernelFile.Busy)
        {
            throw new DeviceException($"another program has /dev/{id}, perhaps iiod or iio-sensor-proxy. Stop it");
        }
        catch (IOException fault)
        {
            string advice = KernelFile.IsDenial(fault) ? IioFolder.PermissionAdvice : "See dmesg";
            throw new DeviceException($"/dev/{id} cannot be opened ({fault.Message}). {advice}");
        }
    }

    /// <summary>Both clocks run at one rate. A pause between reading them only adds, so the least is best.</summary>
    private long KernelAheadNs() =>
        Enumerable
            .Range(0, ClockReadings)
            .Min(_ =>
            {
                long oursNs = Clock.NowNs;
                return files.MonotonicNs - oursNs;
            });

    private bool SettingsHaveChanged()
    {
        try
        {
            return inputs.Any(input => setup!.ScalingOf(input.Channel) != input.Scaling)
                || setup!.HighPassPath is not null;
        }
        catch (IOException)
        {
            // Some drivers refuse the question while they capture. A device that is gone fails its next read.
            return false;
        }
    }

    private void Poll(byte[] buffer, int scanBytes)
    {
        long polledNs = Clock.NowNs;
        long? newestNs = null;
        int bytes = buffer.Length;
        for (int reads = 0; reads < MostReadsPerPoll && bytes == buffer.Length; reads++)
        {
            bytes = ReadScans(buffer);
            if (bytes % scanBytes != 0)
            {
                throw new DeviceException(
                    $"its scans are not the {scanBytes} bytes long that its kernel driver states"
                );
            }

            for (int first = 0; first < bytes; first += scanBytes)
                newestNs = Take(buffer.AsSpan(first, scanBytes));
        }

        if (newestNs is { } stampNs)
            stamps.Observe(stampNs, Clock.NowNs);
        if (polledNs - heardNs > LongestSilenceNs)
        {
            throw new DeviceException(
                refusal
                    ?? "it gives no scans. Check its power, its interrupt line and iio.trigger. "
                        + "After a loss of power, load its kernel driver again"
            );
        }

        if (!times.RateIsVerified)
            return;
        Problem = null;
        Identity ??= setup!.Description;
    }

    private int ReadScans(byte[] buffer)
    {
        try
        {
            return scans!.ReadAvailable(buffer);
        }
        catch (IOException fault)
        {
            // Its number may be another device's by now, whose buffer is not ours to stop.
            scans!.Dispose();
            scans = null;
            throw new DeviceException(
                $"/dev/{setup!.Device.Id} has stopped working ({fault.Message}). Check its power, and see dmesg"
            );
        }
    }

    /// <summary>Returns the scan's stamp, or null if the scan is refused.</summary>
    private long? Take(ReadOnlySpan<byte> scan)
    {
        long stampNs = stamp.Type.Integer(scan[stamp.AtByte..]) - kernelAheadNs;
        long timeNs = stamps.TimeOf(stampNs);
        refusal = times.IsPossible(stampNs, aheadNs: timeNs - Clock.NowNs)
            ? FaultIn(scan)
            : "its time stamps do not follow the monotonic clock. Check its kernel driver, or use a timer trigger";
        if (refusal is not null)
        {
            Mark(ReadingFlags.AfterGap);
            return null;
        }

        if (times.FollowsAGap(stampNs))
            Mark(ReadingFlags.AfterGap);
        heardNs = Clock.NowNs;
        foreach (Input input in inputs)
        {
            double raw = input.Type.Value(scan[input.AtByte..]);
            double value = (raw + input.Scaling.Offset) * input.Scaling.Scale;
            if (IioSettings.IsVoltage(input.Channel))
                value = ((value * VoltsPerMillivolt) - settings.ZeroV) * settings.Mps2PerV;
            Deliver(timeNs - delayNs, input.Axis, value, input.Type.IsClipped(raw));
        }

        return stampNs;
    }

    /// <summary>
    /// Kernel drivers pass on what a dead bus reads. Three axes cannot all read that under gravity, but an ADC can.
    /// </summary>
    private string? FaultIn(ReadOnlySpan<byte> scan)
    {
        bool allZeros = feelsGravity;
        bool allOnes = feelsGravity;
        foreach (Input input in inputs)
        {
            double raw = input.Type.Value(scan[input.AtByte..]);
            if (!double.IsFinite(raw))
                return "its readings are not numbers. Check its kernel driver";
            allZeros &= raw == 0;
            allOnes &= raw == -1;
        }

        if (allZeros)
            return "every axis reads all zeros. Check its power, and that its data line is not shorted to ground";
        return allOnes ? "every axis reads all ones. Check its power and its data line" : null;
    }

    private sealed record Input(
        Axis Axis,
        string Channel,
        int AtByte,
        ScanType Type,
        (double Offset, double Scale) Scaling
    );
}
