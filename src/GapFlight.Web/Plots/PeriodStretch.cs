using GapFlight.Science;
using GapFlight.Science.Averaging;

namespace GapFlight.Web.Plots;

/// <summary>One axis of some unflagged periods, in m/s².</summary>
internal readonly record struct AxisSpread(Spread Signal, Spread Bias, double VarianceSum)
{
    public static AxisSpread None { get; } = new(Spread.None, Spread.None, 0);

    public double SigmaMps2 => Math.Sqrt(VarianceSum) / Signal.Count;

    public static AxisSpread Of(AxisResult axis) =>
        new(Spread.Of(axis.MeanMps2), Spread.Of(axis.BiasMps2), axis.SigmaMps2 * axis.SigmaMps2);

    public AxisSpread With(AxisSpread other) =>
        new(Signal.With(other.Signal), Bias.With(other.Bias), VarianceSum + other.VarianceSum);
}

/// <summary>A period or several neighbours, and the running mean's state after the last.</summary>
internal readonly record struct PeriodStretch(
    double StartS,
    double EndS,
    AxisSpread Y,
    AxisSpread Z,
    double UsedTimeS,
    double MeanSigmaY,
    double MeanSigmaZ
) : IStretch<PeriodStretch>
{
    public bool IsUsed => Y.Signal.Count + Z.Signal.Count > 0;

    public double CentreS => (StartS + EndS) / 2;

    public AxisSpread this[int axis] => axis == 0 ? Y : Z;

    public static PeriodStretch Empty(double startS, double endS) =>
        new(startS, endS, AxisSpread.None, AxisSpread.None, 0, 0, 0);

    public static PeriodStretch Of(PeriodResult period, RunningMean mean)
    {
        bool good = period.Flags == PeriodFlags.None;
        return new PeriodStretch(
            period.StartS,
            period.EndS,
            good ? AxisSpread.Of(period.Y) : AxisSpread.None,
            good ? AxisSpread.Of(period.Z) : AxisSpread.None,
            mean.UsedTimeS,
            mean.Mean(0).Sigma,
            mean.Mean(1).Sigma
        );
    }

    public PeriodStretch With(PeriodStretch later) =>
        later with
        {
            StartS = StartS,
            Y = Y.With(later.Y),
            Z = Z.With(later.Z),
        };
}
