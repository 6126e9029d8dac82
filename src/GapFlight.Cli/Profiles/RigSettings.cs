using System.ComponentModel;

namespace GapFlight.Cli.Profiles;

internal enum HalKind
{
    Sim,
}

internal sealed record RigSettings
{
    [Description("A name for the rig, kept with each run.")]
    public string Name { get; init; } = "paper";

    [Description("What is behind the HAL: the model itself, the real drivers on emulated chips, or the real drivers on Linux.")]
    public HalKind Hal { get; init; } = HalKind.Sim;

    [Description("Seed of a simulated or emulated rig.")]
    public long Seed { get; init; } = 1;
}
