using System.Net.Sockets;

namespace GapFlight.Hal.Linux.Kernel;

/// <summary>
/// systemd's watchdog and a hardware one. The control thread only raises a flag, and a worker passes it on.
/// </summary>
internal sealed class Watchdogs : IWatchdog, IBackgroundWork, IDisposable
{
    private const long PollNs = 100_000_000;

    private readonly Socket? systemd;
    private readonly UnixDomainSocketEndPoint? systemdAddress;
    private readonly FileStream? hardware;
    private volatile bool fed;
    private bool ready;

    /// <param name="notifySocket">As a rule <see cref="SystemdSocket"/>.</param>
    /// <exception cref="DeviceException">The hardware watchdog cannot be opened.</exception>
    public Watchdogs(string? notifySocket, string hardwarePath)
    {
        try
        {
            hardware =
                hardwarePath.Length == 0
                    ? null
                    : new FileStream(hardwarePath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception fault) when (DeviceException.IsBusFault(fault))
        {
            throw new DeviceException(
                $"realtime.watchdog_file: {fault.Message} systemd may hold it (RuntimeWatchdogSec), "
                    + "or the udev rules are not installed."
            );
        }

        if (string.IsNullOrEmpty(notifySocket))
            return;
        systemdAddress = new UnixDomainSocketEndPoint(notifySocket[0] == '@' ? "\0" + notifySocket[1..] : notifySocket);
        systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
    }

    /// <summary>Null unless systemd has started this process as a service.</summary>
    public static string? SystemdSocket =>
        Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is { Length: > 0 } name ? name : null;

    /// <summary>Set after a clean stop. Otherwise closing leaves the hardware watchdog running.</summary>
    public bool DisarmOnClose { get; set; }

    public void Feed() => fed = true;

    public long Service(long nowNs)
    {
        if (fed)
        {
            fed = false;
            ready |= TryNotify(ready ? "WATCHDOG=1"u8 : "READY=1\nWATCHDOG=1"u8);
            hardware?.WriteByte(0);
        }

        return nowNs + PollNs;
    }

    public void Dispose()
    {
        TryNotify("STOPPING=1"u8);
        systemd?.Dispose();
        if (DisarmOnClose)
            hardware?.WriteByte((byte)'V');
        hardware?.Dispose();
    }

    private bool TryNotify(ReadOnlySpan<byte> message)
    {
        try
        {
            return systemd?.SendTo(message, systemdAddress!) > 0;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
