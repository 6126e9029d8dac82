using System.Globalization;

namespace GapFlight.Link;

/// <summary>This boot of this computer.</summary>
internal static class Boot
{
    /// <summary>Linux draws a new one at each boot. Empty elsewhere.</summary>
    public static string Id { get; } = Read("/proc/sys/kernel/random/boot_id") ?? "";

    /// <summary>The time since the boot, to 10 ms. Nobody can set it.</summary>
    public static TimeSpan Uptime =>
        Read("/proc/uptime") is { } text
            ? TimeSpan.FromSeconds(double.Parse(text.Split(' ')[0], CultureInfo.InvariantCulture))
            : TimeSpan.FromMilliseconds(Environment.TickCount64);

    private static string? Read(string path) => File.Exists(path) ? File.ReadAllText(path).Trim() : null;
}
