using System.ComponentModel;
using GapFlight.Hal;

namespace GapFlight.Host.Profiles;

internal enum HalKind
{
    Sim,
    Emulated,
    Linux,
}

internal sealed record RigSettings
{
    [Description("A name for the rig, kept with each run.")]
    [ChangesSamples(false)]
    public string Name { get; init; } = "paper";

    [Description(
        "What is behind the HAL: the model itself, the real drivers on emulated chips, or the real drivers on Linux."
    )]
    [ChangesSamples(true)]
    public HalKind Hal { get; init; } = HalKind.Sim;

    [Description("Seed of a simulated or emulated rig.")]
    [ChangesSamples(false)]
    public long Seed { get; init; } = 1;

    [Description(
        "Held while the rig is in use, so that two processes cannot own it. "
            + "Empty: `/run/lock/gapflight.lock` for a Linux rig, else none."
    )]
    [ChangesSamples(false)]
    public string OwnerFile { get; init; } = "";

    [Description(
        "Where the save command keeps parameters, which then override this profile. "
            + "Empty: `parameters.toml` in the run folder."
    )]
    [ChangesSamples(false)]
    public string ParameterFile { get; init; } = "";

    [Description(
        "Where safe mode and the last command are kept across restarts. "
            + "Empty: under `/var/lib/gapflight` for a Linux rig, else `latches` in the run folder."
    )]
    [ChangesSamples(false)]
    public string LatchFile { get; init; } = "";

    /// <summary>From [devices], and no key: whether the simulator plays the sensor on a stage with drivers.</summary>
    internal bool SensorIsSimulated { get; init; }

    /// <summary>Whether every device is real.</summary>
    internal bool IsAllHardware => Hal == HalKind.Linux && !SensorIsSimulated;

    public string Describe() =>
        Hal switch
        {
            HalKind.Sim => $"a simulated rig ({Name}, seed {Seed})",
            HalKind.Emulated when SensorIsSimulated => $"an emulated stage with a SIMULATED sensor ({Name})",
            HalKind.Linux when SensorIsSimulated => $"this computer's stage with a SIMULATED sensor ({Name})",
            HalKind.Emulated => $"emulated chips, not hardware ({Name}, seed {Seed})",
            _ => $"this computer's hardware ({Name})",
        };
}
