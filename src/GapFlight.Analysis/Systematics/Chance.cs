using GapFlight.Science;
using MathNet.Numerics;

namespace GapFlight.Analysis.Systematics;

internal static class Chance
{
    /// <summary>How often noise alone puts an estimate this far from zero, by Student's t.</summary>
    public static double Of(Estimate estimate, double freedom)
    {
        double ratio = estimate.Value / estimate.Sigma;
        if (double.IsNaN(ratio) || !(freedom >= 1))
            return 1;
        return SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + (ratio * ratio)));
    }
}
