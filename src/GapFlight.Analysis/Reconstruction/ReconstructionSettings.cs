using GapFlight.Science;

namespace GapFlight.Analysis.Reconstruction;

internal sealed record ReconstructionSettings
{
    public SensorAxes Axes { get; init; }

    /// <summary>Set for a record that does not mark its dwells.</summary>
    public DwellRule? DwellsFromAngle { get; init; }

    /// <summary>
    /// The sensor's noise, if it is known. Scatter beyond it may be signal, and then counts in sigma.
    /// </summary>
    public NoiseModel? NoiseY { get; init; }

    public NoiseModel? NoiseZ { get; init; }

    /// <summary>Set to get the mean over each span of this length, and not every sample.</summary>
    public double? EveryS { get; init; }

    /// <summary>When one such span starts. By default it is half a step before the first sample.</summary>
    public double? StartS { get; init; }

    /// <summary>Fewer take less time, and follow less of what happens within a dwell.</summary>
    public int NodesPerFlip { get; init; } = Cadence.FineNodesPerFlip;

    public NoiseModel? NoiseOf(int axis) => axis == 0 ? NoiseY : NoiseZ;

    public bool Has(int axis) => Axes == SensorAxes.Both || Axes == (axis == 0 ? SensorAxes.YOnly : SensorAxes.ZOnly);
}
