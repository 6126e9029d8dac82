using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Biss;
using GapFlight.Hal.Linux.LaunchLock;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Host.Profiles;

/// <summary>What must hold between keys. Each key's own range is checked as it is read.</summary>
internal static class ProfileRules
{
    public static PlanProblem? FirstBroken(Profile profile) =>
        OfRig(profile)
        ?? profile.Link.Check()
        ?? profile.Web.Check()
        ?? OfFlight(profile.Flight)
        ?? OfSimulation(profile.Sim);

    /// <summary>What may harm a device, though it breaks no rule.</summary>
    public static IEnumerable<PlanProblem> Cautions(Profile profile)
    {
        foreach (ConfiguredDevice device in profile.Rig.Hal == HalKind.Sim ? [] : profile.Bench.InUse)
        {
            if (device.Declared?.Caution is var (key, text))
                yield return new($"{device.Driver.Section}.{key}", text);
        }

        if (FlightPlan.CheckDuty(profile.Flight) is { } duty)
            yield return duty;
    }

    /// <summary>Null unless the rig's encoder has a driver that corrects an eccentricity.</summary>
    public static BissSettings? EccentricBiss(Profile profile)
    {
        BissSettings? biss = profile.Rig.Hal == HalKind.Sim ? null : profile.Bench.SettingsInUse<BissSettings>();
        return biss is { EccentricityCosRad: 0, EccentricitySinRad: 0 } ? null : biss;
    }

    private static PlanProblem? OfRig(Profile profile)
    {
        BenchSettings bench = profile.Bench;
        FlightSettings flight = profile.Flight;
        if (profile.Rig.Hal == HalKind.Sim)
        {
            bool namesOwnDevice = bench.InUse.Any(device =>
                !device.IsBuiltIn && device.Driver.DeviceType != typeof(SimulatedSensor)
            );
            return namesOwnDevice
                ? new("rig.hal", "A simulated rig opens no driver, so not yours. Use \"linux\" or \"emulated\".")
                : null;
        }

        bool calibratesEccentricity = flight.Calibration is not { EccentricityCosRad: 0, EccentricitySinRad: 0 };
        if (calibratesEccentricity && EccentricBiss(profile) is { } biss)
        {
            return new(
                biss.EccentricityCosRad == 0 ? "biss.eccentricity_sin_rad" : "biss.eccentricity_cos_rad",
                "[calibration] corrects the eccentricity too, so it would be corrected twice. "
                    + "What calibrate prints is the total: remove biss.eccentricity_cos_rad and _sin_rad."
            );
        }

        if (bench.SettingsInUse<GpioLockSettings>()?.DriveS >= flight.Stage.LockTimeoutS)
            return new("lock.drive_s", "It must be shorter than stage.lock_timeout_s.");
        if (bench.Devices.Thermometer == DeviceChoice.None && flight.Demodulation.Model == BiasModel.Thermal)
            return new("demodulation.model", "The thermal model needs a thermometer.");
        if (profile.Rig.Hal == HalKind.Linux && profile.Entries["accelerometer.range_mps2"] is null)
        {
            return new(
                "accelerometer.range_mps2",
                "A real rig must state its sensor's range, since the default is the paper's."
            );
        }

        return null;
    }

    private static PlanProblem? OfFlight(FlightSettings flight)
    {
        const string GlsNeedsNoise =
            "GLS needs a noise model. Make a [noise] section with gapflight characterize, "
            + $"and give it with {Setting.Profile}.";
        bool listsDwells = flight.Sequence.DwellAnglesDeg.Length + flight.Sequence.DwellDurationsS.Length > 0;
        if (flight.Noise is null && flight.NoiseZ is not null)
            return new("noise_z.density_mps2_per_rthz", "A model for z alone is not enough. Give [noise] too.");
        if (flight.Noise is null && flight.Demodulation.Method == FitMethod.Gls)
            return new("demodulation.method", GlsNeedsNoise);
        if (flight.Health.MinTemperatureC >= flight.Health.MaxTemperatureC)
            return new("health.min_temperature_c", "It must be below health.max_temperature_c.");
        if ((flight.Sequence.Pattern == PatternKind.Custom) != listsDwells)
            return new("sequence.pattern", "\"custom\" goes together with dwell_angles_deg and dwell_durations_s.");
        if (flight.Sequence.Pattern == PatternKind.Carousel && flight.Demodulation.Method == FitMethod.Gls)
            return new("demodulation.method", "A carousel cancels wobble only with equal weights. Use \"ls\".");
        return null;
    }

    private static PlanProblem? OfSimulation(SimSettings sim)
    {
        if ((sim.Signal.Kind == SignalKind.Table) != (sim.Signal.File.Length > 0))
            return new("sim.signal.kind", "\"table\" goes together with sim.signal.file.");
        if ((sim.Accelerometer.Noise == NoiseSource.Recording) != (sim.Accelerometer.NoiseFile.Length > 0))
            return new("sim.accelerometer.noise", "\"recording\" goes together with sim.accelerometer.noise_file.");
        if (sim.Stage.InitialAngleRad < sim.Stage.CableMinRad || sim.Stage.InitialAngleRad > sim.Stage.CableMaxRad)
            return new("sim.stage.initial_angle_rad", "It must lie between the cable limits.");
        return null;
    }
}
