using GapFlight.Science;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>What a whole record came to.</summary>
internal sealed class ReconstructionTotals
{
    public long Samples { get; set; }

    public long Bridged { get; set; }

    public long Empty { get; set; }

    public long Saturated { get; set; }

    public long Faulty { get; set; }

    /// <summary>Samples of a one-axis record that lay too far from 0 and 180 degrees to be used.</summary>
    public long Askew { get; set; }

    public long Spikes { get; set; }

    public long BiasSteps { get; set; }

    public long Restarts { get; set; }

    public double FromS { get; set; } = double.NaN;

    public double ToS { get; set; }

    /// <summary>The time that has values, which is what the velocity change covers.</summary>
    public double CoveredS { get; set; }

    public double StepS { get; set; }

    /// <summary>The time between the estimates. In a fast record it is longer than the step.</summary>
    public double ResolutionS { get; set; }

    public AxisTotals[] Axes { get; } = [new(), new()];

    public Estimate VelocityChange(int axis) => new(Axes[axis].VelocityMps, Math.Sqrt(Axes[axis].VelocityVariance));

    public Estimate Mean(int axis) => new(Axes[axis].VelocityMps / CoveredS, VelocityChange(axis).Sigma / CoveredS);
}

internal sealed class AxisTotals
{
    public double VelocityMps { get; set; }

    public double VelocityVariance { get; set; }

    /// <summary>For how long the readings held more fast scatter than noise explains.</summary>
    public double UnresolvedS { get; set; }
}
