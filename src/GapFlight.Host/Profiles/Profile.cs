using GapFlight.Archive.Runs;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Hil.Acceptance;
using GapFlight.Hil.Emulators;
using GapFlight.Host.Rigs;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Host.Profiles;

/// <summary>Every setting, checked: the defaults, which are the paper's instrument, under the user's entries.</summary>
internal sealed class Profile
{
    private readonly ProfileReader reader;
    private readonly ConfiguredDevice sensor;

    /// <param name="foreignSensor">
    /// Set for somebody else's recording, to which the paper's noise and calibration must not be applied unasked.
    /// </param>
    public Profile(ProfileEntries entries, bool foreignSensor = false)
    {
        Entries = entries;
        reader = new ProfileReader(entries);
        Rig = reader.Read("rig", "Which rig this is.", new RigSettings());
        sensor = SimulatedSensor.Of(this);
        bool modelled = Rig.Hal != HalKind.Linux;
        BenchSettings bench = ReadBench(Rig.Hal != HalKind.Sim);
        Rig = Rig with { SensorIsSimulated = Rig.Hal != HalKind.Sim && bench.For(Role.Accelerometer) == sensor };
        bool modelsSensorAlone = Rig.SensorIsSimulated && !modelled;
        Role[] measuringRoles = [Role.Accelerometer, Role.Encoder, Role.Drive];
        HasOwnDevices = measuringRoles.Any(role => bench.For(role) is not { IsBuiltIn: true });
        Emulator = reader.Read("emulator", "The emulated chips.", new EmulatorSettings(), Rig.Hal == HalKind.Emulated);
        HilSettings limits = Rig.Hal == HalKind.Sim ? new() : new() { MaxWobbleMps2 = HilSettings.BenchWobbleMps2 };
        Hil = reader.Read("hil", "Limits of the acceptance procedures.", limits);
        var site = new SiteSettings { GravityMps2 = Rig.Hal == HalKind.Sim ? 0 : SiteSettings.StandardGravityMps2 };
        Site = reader.Read("site", "Where the rig stands.", site);
        Link = reader.Read("link", "The ground link, for `run`, `command` and `dictionary`.", new LinkSettings());
        Web = reader.Read("web", "The console of a run.", new WebSettings());
        Realtime = reader.Read("realtime", "What to ask of the kernel in a real-time run.", new RealtimeSettings());
        SimSettings sim = ReadSim(modelled || modelsSensorAlone, modelsSensorAlone ? SimulatedSensor.Defaults : new());

        bool paperNoise = Rig.Hal == HalKind.Sim && !foreignSensor && sim.Accelerometer.Noise != NoiseSource.Recording;
        NoiseSettings noise = ReadNoise(
            "noise",
            "The sensor's noise, for sigma, GLS and `design`.",
            paperNoise ? NoiseSettings.From(NoiseModel.Paper) : new()
        );
        NoiseSettings noiseZ = ReadNoise("noise_z", "The z axis's noise, where it differs.", noise);
        NoiseSettings trueNoise = ReadNoise(
            "sim.noise",
            "The simulated sensor's true noise, where it differs from the model.",
            modelsSensorAlone && noise.ToModel() is null ? SimulatedSensor.DefaultNoise : noise
        );
        NoiseModel? modelZ = noiseZ == noise ? null : noiseZ.ToModel();
        bool silent =
            sim.Accelerometer.Noise == NoiseSource.None
            || (sim.Accelerometer.Noise == NoiseSource.Model && trueNoise.ToModel() is null);

        bool simulatedErrors = modelled && !HasOwnDevices && !foreignSensor;
        FlightSettings flight = ReadFlight(simulatedErrors, DefaultStage(bench), DefaultHealth(sim, silent));
        NoiseModel? OnStage(NoiseModel? model) =>
            model is null ? null : model with { ReseatingMps2 = flight.Bearing.ReseatingMps2 };
        Flight = flight with { Noise = OnStage(noise.ToModel()), NoiseZ = OnStage(modelZ) };
        Bench = bench with { StepRateHz = Flight.Stage.StepRateHz, SpeedRadPerS = Flight.Stage.NominalSpeedRadPerS() };
        Sim = sim with
        {
            Seed = Rig.Seed,
            StepRateHz = Flight.Stage.StepRateHz,
            RangeMps2 = Flight.Accelerometer.RangeMps2,
            Noise = trueNoise.ToModel() ?? NoiseModel.Paper,
            NoiseZ = trueNoise == noise ? modelZ : null,
            Accelerometer = silent ? sim.Accelerometer with { Noise = NoiseSource.None } : sim.Accelerometer,
        };

        SimClock = reader.ReadParent("sim", "The simulator's clock.", new SimClockSettings(), modelled);
        reader.RefuseUnknownKeys();
        if (SimClock is { StartUtc.Length: > 0, StartUnixS: null })
            throw Error("sim.start_utc", "Write a date from 1970 on in ISO 8601, such as 2026-03-01T00:00:00Z.");
        Require(ProfileRules.FirstBroken(this));
    }

    public ProfileEntries Entries { get; }

    public RigSettings Rig { get; }

    public FlightSettings Flight { get; }

    public SimSettings Sim { get; }

    public SimClockSettings SimClock { get; }

    public SiteSettings Site { get; }

    public BenchSettings Bench { get; }

    /// <summary>
    /// Whether a program's own device measures or turns, so that the simulator's model says nothing of the result.
    /// </summary>
    public bool HasOwnDevices { get; }

    public EmulatorSettings Emulator { get; }

    public HilSettings Hil { get; }

    public RealtimeSettings Realtime { get; }

    public LinkSettings Link { get; }

    public WebSettings Web { get; }

    public IReadOnlyList<ProfileSection> Sections => reader.Sections;

    /// <summary>The profile with which a run began, under <paramref name="overrides"/>.</summary>
    public static Profile Of(RunReader run, ProfileEntries? overrides = null)
    {
        var entries = new ProfileEntries(overrides?.Drivers);
        entries.AddStored(run.Profile, $"the profile in {run.FilePath}");
        if (overrides is null)
            return new Profile(entries);

        // A noise model from a file stands alone, and takes no term from the one that it replaces.
        var merged = new ProfileEntries(overrides.Drivers);
        bool newNoise = overrides.In("noise").Any(entry => entry.FromFile);
        bool IsReplaced(ProfileEntry entry) => newNoise && ProfileEntries.SectionOf(entry.Key) is "noise" or "noise_z";
        foreach (ProfileEntry entry in entries.All.Where(entry => !IsReplaced(entry)))
            merged.Add(entry);

        merged.AddAll(overrides);
        return new Profile(merged);
    }

    /// <summary>Every key with its value. It reads back as the same profile.</summary>
    public string ToToml() =>
        string.Join(
            '\n',
            Sections.Where(section => section.Applies).OrderBy(SectionOrder).Select(section => section.ToToml())
        );

    /// <summary>What every rig has, then the bench's devices, then what is only modelled.</summary>
    public static int SectionOrder(ProfileSection section) =>
        section.Name switch
        {
            "rig" or "site" => 0,
            "noise" or "noise_z" => 2,
            "emulator" or "sim" or ['s', 'i', 'm', '.', ..] => 5,
            "hil" or "realtime" or "link" or "web" => 3,
            _ => section.Settings.GetType().Assembly == typeof(FlightSettings).Assembly ? 1 : 4,
        };

    public IEnumerable<(string Key, string Text)> WiringProblems() =>
        Rig.Hal == HalKind.Sim ? [] : Wiring.Problems(Bench);

    /// <summary>Values that may harm a device. They are flown, with a warning.</summary>
    public IEnumerable<string> Cautions() =>
        ProfileRules.Cautions(this).Select(caution => Error(caution.Key, caution.Text).Message);

    /// <summary>The single keys that were given for a part that this rig does not have.</summary>
    public IEnumerable<string> IdleKeys() =>
        Sections
            .Where(section => !section.Applies)
            .SelectMany(section => Entries.In(section.Name))
            .Where(entry => entry.Place.StartsWith(Setting.Overrides, StringComparison.Ordinal))
            .Select(entry => $"{entry.Place} has no effect on {Rig.Describe()}.");

    public void RequireSoundWiring() =>
        Require(WiringProblems().Select(problem => new PlanProblem(problem.Key, problem.Text)).FirstOrDefault());

    /// <summary>
    /// An error that points at the key if the user set it, and otherwise at what they did set in its section.
    /// </summary>
    public InputException Error(string key, string text)
    {
        ProfileEntry? entry = Entries[key] ?? Entries.In(ProfileEntries.SectionOf(key)).LastOrDefault();
        return new InputException($"{(entry is null ? "" : entry.Place + ": ")}{key}: {text}");
    }

    public void Require(PlanProblem? problem)
    {
        if (problem is not null)
            throw Error(problem.Key, problem.Text);
    }

    private StageSettings DefaultStage(BenchSettings bench)
    {
        if (Rig.Hal == HalKind.Sim || bench.For(Role.Drive)?.Declared is not { } drive)
            return new StageSettings();
        var stage = new StageSettings { Hops = drive.Hops, WakeS = drive.WakeS };
        return drive.HasFixedAmplitude ? stage with { MinAmplitude = 1 } : stage;
    }

    /// <summary>A simulated part with no noise repeats its readings without being stuck.</summary>
    private HealthSettings DefaultHealth(SimSettings sim, bool silent)
    {
        var health = new HealthSettings();
        bool readingsMayRepeat = silent || sim.Accelerometer.Noise == NoiseSource.Recording;
        if (Rig.Hal == HalKind.Sim && readingsMayRepeat)
            health = health with { StuckReadings = 0 };
        double countRad = Math.Tau / (1L << sim.Encoder.Bits);
        bool angleMayRepeat = Rig.Hal != HalKind.Linux && sim.Encoder.NoiseRad < countRad;
        return angleMayRepeat ? health with { FrozenEncoderS = 0 } : health;
    }

    private SimSettings ReadSim(bool applies, SimSettings defaults) =>
        new()
        {
            Signal = reader.Read("sim.signal", "The true acceleration.", defaults.Signal, applies),
            Stage = reader.Read(
                "sim.stage",
                "The stage as it really is. Flight code sees none of it.",
                new SimStageSettings(),
                applies
            ),
            Encoder = reader.Read("sim.encoder", "The encoder as it really is.", new SimEncoderSettings(), applies),
            Accelerometer = reader.Read(
                "sim.accelerometer",
                "The sensor as it really is.",
                defaults.Accelerometer,
                applies
            ),
            Thermal = reader.Read("sim.thermal", "The sensor's temperature.", new SimThermalSettings(), applies),
            Disturbance = reader.Read(
                "sim.disturbance",
                "What a laboratory adds. All of it is off by default.",
                new SimDisturbanceSettings(),
                applies
            ),
            Fault = reader.Read("sim.fault", "A fault to try.", new SimFaultSettings(), applies),
        };

    private BenchSettings ReadBench(bool applies)
    {
        // A program's own driver of that name comes first.
        ConfiguredDevice[] standIn = Entries.Drivers.Any(driver => driver.Name == SimulatedSensor.Name) ? [] : [sensor];
        Driver[] drivers = [.. Entries.Drivers, .. standIn.Select(device => device.Driver)];
        string[]? ChoicesOf(string key) =>
            Names.TryParse(key, out Role role) ? DeviceChoice.Choices(role, drivers) : null;
        const string Summary = "Which drivers an emulated or Linux rig has.";
        DeviceChoice choice = reader.Read("devices", Summary, new DeviceChoice(), applies, ChoicesOf);
        ConfiguredDevice[] known = [.. Entries.Drivers.Select(driver => reader.Read(driver, applies)), .. standIn];
        var bench = new BenchSettings(choice, known);

        // A thermometer inside the accelerometer is simulated along with it.
        bool followsSensor = bench.For(Role.Accelerometer) == sensor && bench.ThermometerIsInAnAccelerometer;
        return followsSensor ? bench with { Devices = choice with { Thermometer = SimulatedSensor.Name } } : bench;
    }

    private FlightSettings ReadFlight(bool modelled, StageSettings stage, HealthSettings health)
    {
        // The paper profile's calibration leaves 1e-6 of each of the simulator's errors.
        // A real rig starts uncalibrated.
        CalibrationSettings calibration = modelled
            ? new()
            {
                ScaleErrorY = 2e-5,
                ScaleErrorZ = -1.5e-5,
                EncoderOffsetRad = -2e-4,
            }
            : new();
        return new FlightSettings
        {
            Sequence = reader.Read("sequence", "The pattern of dwells.", new SequenceSettings()),
            Stage = reader.Read("stage", "What the servo is told of the stage.", stage),
            Bearing = reader.Read("bearing", "What the stage adds to the error.", new BearingSettings()),
            Accelerometer = reader.Read("accelerometer", "Sampling.", new AccelerometerSettings()),
            Calibration = reader.Read(
                "calibration",
                "The errors that flipping cannot remove. All default to 0 on a Linux rig.",
                calibration
            ),
            Demodulation = reader.Read("demodulation", "The fit of each period.", new DemodulationSettings()),
            Loop = reader.Read("loop", "The control loop.", new LoopSettings()),
            Health = reader.Read("health", "Limits for fault protection.", health),
        };
    }

    /// <summary>A section in a file is a whole model. Only overrides change terms of the inherited one.</summary>
    private NoiseSettings ReadNoise(string section, string summary, NoiseSettings inherited)
    {
        ProfileEntry[] given = [.. Entries.In(section)];
        bool standsAlone = given.Any(entry => entry.FromFile) || (given.Length > 0 && inherited.ToModel() is null);
        NoiseSettings noise = reader.Read(
            section,
            summary,
            standsAlone ? new NoiseSettings() : inherited with { },
            applies: section == "noise" || given.Length > 0
        );
        string[] known = [.. reader.Sections[^1].Keys.Select(key => key.FullName)];
        if (standsAlone && given.All(entry => known.Contains(entry.Key)))
        {
            if (Entries[$"{section}.density_mps2_per_rthz"] is null)
            {
                throw Error(
                    $"{section}.density_mps2_per_rthz",
                    "A noise model is stated whole, and needs its white level."
                );
            }

            if (noise.ToModel() is not null && Entries[$"{section}.sides"] is null)
            {
                throw Error(
                    $"{section}.sides",
                    "State \"one\" (datasheets, Welch estimates) or \"two\" (the paper). "
                        + "They differ by a factor 2 in variance."
                );
            }
        }

        return noise;
    }
}
