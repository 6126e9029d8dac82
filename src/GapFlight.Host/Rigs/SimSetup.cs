using GapFlight.Hal.Linux.LaunchLock;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Science;

namespace GapFlight.Host.Rigs;

/// <summary>
/// Completes a profile's simulated rig with the tables that it names, and with where its stage starts.
/// </summary>
internal static class SimSetup
{
    public static SimSettings Of(Profile profile, StageAsLeft? asLeft)
    {
        SimStageSettings stage = profile.Sim.Stage;
        bool hasLock = profile.Rig.Hal == HalKind.Sim || profile.Bench.SettingsInUse<GpioLockSettings>() is not null;
        return profile.Sim with
        {
            SignalTable = ReadSeries(profile.Sim.Signal.File),
            NoiseRecording = ReadSeries(profile.Sim.Accelerometer.NoiseFile),
            Stage = stage with
            {
                InitialAngleRad = asLeft?.AngleRad ?? stage.InitialAngleRad,
                InitiallyLocked = hasLock && (asLeft?.Locked ?? stage.InitiallyLocked),
            },
        };
    }

    private static TimeSeries? ReadSeries(string path)
    {
        if (path.Length == 0)
            return null;
        using var table = new SampleTable(path, new TableFormat { Angle = "none", Valid = "none" });
        List<double> timesS = [];
        List<double> ys = [];
        List<double> zs = [];
        while (table.TryRead(out Sample sample))
        {
            if (sample.Status != SampleStatus.Valid)
                continue;
            timesS.Add(sample.TimeS);
            ys.Add(sample.YMps2);
            zs.Add(sample.ZMps2);
        }

        return timesS.Count >= 2
            ? new TimeSeries([.. timesS], [.. ys], [.. zs])
            : throw new InputException($"{path}: the table needs at least two rows.");
    }
}
