using System.ComponentModel;
using GapFlight.Science;

namespace GapFlight.Flight.Settings;

internal sealed record DemodulationSettings
{
    [Description("What signal and bias may do within a period.")]
    public BiasModel Model { get; init; } = BiasModel.Affine;

    [Description("How the samples are weighted. GLS needs a `[noise]` section.")]
    public FitMethod Method { get; init; } = FitMethod.Ls;

    [Description("Whether to drop spikes and flag bias steps.")]
    public bool FindGlitches { get; init; } = true;
}
