using GapFlight.Science.Fitting;

namespace GapFlight.Science;

/// <summary>How a record is cut into periods, and how each is fitted.</summary>
public sealed record DemodulatorSettings
{
    /// <summary>The length of a period.</summary>
    public required double PeriodS { get; init; }

    /// <summary>The usual time between samples. Single samples may be late, early or lost.</summary>
    public required double StepS { get; init; }

    /// <summary>When the first period starts. Earlier samples are ignored.</summary>
    public double StartS { get; init; }

    /// <summary>What signal and bias may do within a period.</summary>
    public BiasModel Model { get; init; }

    /// <summary>How the samples are weighted.</summary>
    public FitMethod Method { get; init; }

    /// <summary>Which of the sensor's axes the record holds.</summary>
    public SensorAxes Axes { get; init; }

    /// <summary>The sensor's noise. Without it, sigma is estimated from the residuals.</summary>
    public NoiseModel? Noise { get; init; }

    /// <summary>The noise of the z axis, where it differs from <see cref="Noise"/>.</summary>
    public NoiseModel? NoiseZ { get; init; }

    /// <summary>Whether to drop spikes and flag bias steps.</summary>
    public bool FindGlitches { get; init; } = true;

    internal long FirstIndex { get; init; }

    /// <summary>Set for a record that does not mark its dwells.</summary>
    internal DwellRule? DwellsFromAngle { get; init; }

    /// <summary>Sees the samples, weights and residuals of each period.</summary>
    internal IFitWatcher? Systematics { get; init; }

    /// <summary>Whether the record holds this axis. Here and throughout, 0 is y and 1 is z.</summary>
    internal bool Has(int axis) => Axes == SensorAxes.Both || (Axes == SensorAxes.YOnly ? axis == 0 : axis != 0);

    /// <summary>
    /// Set for a pattern that is known to dwell near both ends of its period. An end that is masked for long then means
    /// that the measurement began late or was stopped, and the period is partial.
    /// </summary>
    internal bool DwellsAtBothEnds { get; init; }

    internal NoiseModel? NoiseOf(int axis) => axis == 0 ? Noise : NoiseZ ?? Noise;
}

/// <summary>What signal and bias may do within a period.</summary>
public enum BiasModel
{
    /// <summary>Both are straight lines in time.</summary>
    Affine,

    /// <summary>Both are constant.</summary>
    Constant,

    /// <summary>As affine, and the bias has a term in the measured temperature.</summary>
    Thermal,
}

/// <summary>How the samples are weighted.</summary>
public enum FitMethod
{
    /// <summary>Least squares: all alike.</summary>
    Ls,

    /// <summary>Generalised least squares: by the inverse of their covariance. Needs a noise model.</summary>
    Gls,
}

/// <summary>Which of the sensor's axes a record holds.</summary>
public enum SensorAxes
{
    /// <summary>Both y and z.</summary>
    Both,

    /// <summary>Only y.</summary>
    YOnly,

    /// <summary>Only z.</summary>
    ZOnly,
}
