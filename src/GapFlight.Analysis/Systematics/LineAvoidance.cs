using System.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// Finds periods at which the same pattern, scaled in time, lets little of a line in the bias through.
/// </summary>
internal sealed class LineAvoidance(PeriodCells typical, int axis, double cycleS)
{
    // Periods are tried half a percent apart, up to six times longer or shorter.
    private const double Stretch = 1.005;
    private const int Tries = 360;

    // A period must still serve if the line drifts by this share.
    private const double LineDrift = 0.005;

    // As shares of what passes now: enough to end the search, and enough at the bottom of a dip.
    private const double AmpleShare = 0.03;
    private const double GoodShare = 0.2;

    private readonly double periodS = typical.Result.EndS - typical.Result.StartS;

    /// <summary>At most a longer and a shorter one, the nearest first.</summary>
    public double[] BetterPeriodsS() =>
        [
            .. new[] { Walk(Stretch), Walk(1 / Stretch) }
                .Where(double.IsFinite)
                .OrderBy(triedS => Math.Abs(Math.Log(triedS / periodS))),
        ];

    private double Walk(double factor)
    {
        double now = Gain(periodS);
        double lastS = periodS;
        double last = now;
        for (int step = 1; step <= Tries; step++)
        {
            double triedS = Rounded.Near(periodS * Math.Pow(factor, step), 3);
            double gain = Gain(triedS);
            if (gain < AmpleShare * now)
                return triedS;
            if (gain > last && last < GoodShare * now)
                return lastS;
            lastS = triedS;
            last = gain;
        }

        return double.NaN;
    }

    private double Gain(double triedS) =>
        Math.Max(GainAt(triedS / cycleS * (1 - LineDrift)), GainAt(triedS / cycleS * (1 + LineDrift)));

    private double GainAt(double cycles)
    {
        Complex sum = 0;
        foreach (ref readonly Cell cell in typical.Cells)
        {
            // A cell has a width, over which a fast line averages down.
            double radPerTime = Math.PI * cycles;
            double left = Math.Exp(-radPerTime * radPerTime * cell.TimeVariance / 2);
            sum += Complex.FromPolarCoordinates(left * cell.Weight(axis), radPerTime * cell.Time);
        }

        return sum.Magnitude;
    }
}
