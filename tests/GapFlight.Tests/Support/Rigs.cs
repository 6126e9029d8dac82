using GapFlight.Hal;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using Moq;

namespace GapFlight.Tests.Support;

internal static class Rigs
{
    /// <summary>The emulated bench for tests of drivers. It lacks the thermometer, which takes real time.</summary>
    public const string Emulated = "emulated-bench devices.thermometer=none" + PerfectBearing;

    /// <summary>For a test of something else that compares an emulated bench with the truth.</summary>
    public const string PerfectBearing =
        " sim.stage.reseating_rad=0 sim.stage.wobble_rad=0 sim.stage.rotor_hysteresis_rad=0"
        + " sim.stage.base_hysteresis_rad=0";

    /// <summary>Reads words such as "emulated-bench devices.drive=step_dir": a shipped profile, and keys.</summary>
    public static Profile Profile(string words)
    {
        var entries = new ProfileEntries();
        foreach (string word in words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (word.Contains('='))
                entries.AddAssignment(word);
            else
                ShippedProfiles.AddFileOrShipped(entries, word);
        }

        return new Profile(entries);
    }

    public static string[] Arguments(string words) =>
        [
            .. words
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(word => new[] { word.Contains('=') ? "--set" : "--config", word }),
        ];

    public static OpenRig Open(string words) => new(Profile(words), realtime: false, clockStartS: 0);

    public static void Sleep(this IClock clock, double seconds) =>
        clock.SleepUntil(clock.NowNs + Nanoseconds.FromSeconds(seconds));

    public static List<AccelerationReading> Record(this Rig rig, double seconds)
    {
        List<AccelerationReading> readings = [];
        var buffer = new AccelerationReading[512];
        for (int tick = 0; tick < seconds * 20; tick++)
        {
            rig.Clock.Sleep(0.05);
            readings.AddRange(buffer.AsSpan(0, rig.Accelerometer.Read(buffer)));
        }

        return readings;
    }

    public static IPiezoDrive Crippled(IPiezoDrive real, bool stops = true, bool resets = true)
    {
        var drive = new Mock<IPiezoDrive>();
        drive.Setup(part => part.Poll()).Returns(real.Poll);
        drive.Setup(part => part.Move(It.IsAny<int>(), It.IsAny<double>())).Callback<int, double>(real.Move);
        if (stops)
            drive.Setup(part => part.Stop()).Callback(real.Stop);
        if (stops && resets)
            drive.Setup(part => part.Reset()).Callback(real.Reset);
        return drive.Object;
    }
}
