using GapFlight.Science;

namespace GapFlight.Analysis.Systematics;

/// <summary>What is kept of periods of one timing, in bounded memory.</summary>
internal sealed class Evidence(AgeBins bins, BiasModel model)
{
    /// <summary>Lines are looked for in this many of the latest periods.</summary>
    public const int RecentPeriods = 128;

    // Correlations are taken over this many of the latest periods, which is a month of the paper's.
    private const int MostTraits = 4096;

    // A shift matters once it passes the long mean's sigma by half.
    private const double MattersSigmas = 1.5;

    // An error that differs between periods matters once it adds half to their variance.
    private const double MattersOfPeriodSigma = 0.7;

    // Tables round in about the tenth digit, and a record without noise repeats that rounding in every period.
    private const double RoundingShare = 1e-9;

    private readonly double[] varianceSums = new double[2];
    private readonly double[] stepSquares = new double[2];
    private bool followsResiduals;

    public AgeBins Bins => bins;

    public ResidualStack Stack { get; } = new();

    public SettlingCurve Settling { get; } = new(model);

    public Queue<PeriodCells> Recent { get; } = new();

    public Queue<PeriodTraits> Traits { get; } = new();

    public PeriodResult? Last { get; private set; }

    public long Periods => Stack.Periods;

    /// <summary>
    /// Whether the dwells lie near 90 and 270 degrees, where each sensor axis sees the other component.
    /// </summary>
    public bool Across { get; init; }

    public int Component(int axis) => Across ? 1 - axis : axis;

    /// <summary>Takes a period, and gives back one that it no longer needs, if any, to be filled again.</summary>
    public PeriodCells? Add(PeriodCells period)
    {
        Stack.Add(period);
        Settling.Add(period);
        if (Traits.Count == MostTraits)
            Traits.Dequeue();
        Traits.Enqueue(PeriodTraits.Of(period));
        for (int component = 0; component < 2; component++)
        {
            AxisResult result = period.Result[component];
            double stepMps2 = result.MeanMps2 - (Last?[component].MeanMps2 ?? result.MeanMps2);
            varianceSums[component] += result.SigmaMps2 * result.SigmaMps2;
            stepSquares[component] += stepMps2 * stepMps2;
        }

        followsResiduals |= (period.Result.Notes & (PeriodNotes.SigmaRaised | PeriodNotes.SigmaFromData)) != 0;
        Last = period.Result;
        Recent.Enqueue(period);
        return Recent.Count > RecentPeriods ? Recent.Dequeue() : null;
    }

    /// <summary>
    /// The sigma that noise gives the long mean which this sensor axis feeds. A sigma that follows the residuals also
    /// grows with what repeats in them, and would hide that very error, so the periods' scatter then limits it.
    /// </summary>
    public double SigmaMps2(int axis)
    {
        double statedMps2 = Math.Sqrt(varianceSums[Component(axis)]) / Periods;
        return followsResiduals ? Math.Min(statedMps2, ScatterMps2(axis) / Math.Sqrt(Periods)) : statedMps2;
    }

    /// <summary>
    /// The noise of one period, by the steps between neighbours. Unlike sigma, creep does not raise it.
    /// </summary>
    public double ScatterMps2(int axis) => Math.Sqrt(stepSquares[Component(axis)] / (2 * (Periods - 1)));

    public bool ShiftMatters(int axis, double shiftMps2) =>
        Math.Abs(shiftMps2) > Math.Max(MattersSigmas * SigmaMps2(axis), RoundingMps2(axis));

    /// <summary>Whether an error of this rms in each period makes the long mean markedly less precise.</summary>
    public bool ScatterMatters(int axis, double rmsMps2)
    {
        double noiseMps2 = Math.Min(SigmaMps2(axis) * Math.Sqrt(Periods), ScatterMps2(axis));
        return rmsMps2 > Math.Max(MattersOfPeriodSigma * noiseMps2, RoundingMps2(axis));
    }

    private double RoundingMps2(int axis) =>
        RoundingShare * (Math.Abs(Last![axis].BiasMps2) + Math.Abs(Last[Component(axis)].MeanMps2));
}
