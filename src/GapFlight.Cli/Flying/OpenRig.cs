using GapFlight.Archive;
using GapFlight.Archive.Tables;
using GapFlight.Cli.Profiles;
using GapFlight.Hal;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Science;

namespace GapFlight.Cli.Flying;

/// <summary>The rig that a profile names, ready to fly.</summary>
internal sealed class OpenRig
{
    /// <param name="stageAngleRad">Where an earlier process left a simulated stage.</param>
    public OpenRig(Profile profile, bool realtime, double clockStartS, double stageAngleRad = double.NaN)
    {
        SimSettings sim = profile.Sim with { SignalTable = ReadSeries(profile.Sim.Signal.File), NoiseRecording = ReadSeries(profile.Sim.Accelerometer.NoiseFile) };
        if (double.IsFinite(stageAngleRad))
            sim = sim with { Stage = sim.Stage with { InitialAngleRad = stageAngleRad, InitiallyLocked = false } };
        long startNs = Nanoseconds.FromSeconds(clockStartS);
        Model = new RigModel(sim, realtime ? new MonotonicClock(startNs) : new VirtualClock(startNs));
        (Devices, FollowsRealTime) = (SimRig.On(Model), realtime);
    }

    public Rig Devices { get; }

    /// <summary>The truth behind a simulated rig. It is for judging results, and never reaches flight code.</summary>
    public RigModel? Model { get; }

    public bool FollowsRealTime { get; }

    private static TimeSeries? ReadSeries(string path)
    {
        if (path.Length == 0)
            return null;
        using var table = new SampleTable(path, new SampleColumns { NeedsAngle = false, Angle = "none", Valid = "none" });
        List<double> timesS = [], ys = [], zs = [];
        while (table.TryRead(out Sample sample))
        {
            if (sample.Status != SampleStatus.Valid)
                continue;
            timesS.Add(sample.TimeS);
            ys.Add(sample.YMps2);
            zs.Add(sample.ZMps2);
        }

        return timesS.Count >= 2 ? new TimeSeries([.. timesS], [.. ys], [.. zs]) : throw new InputException($"{path}: the table needs at least two rows.");
    }
}
