using System.Numerics;
using GapFlight.Science;

namespace GapFlight.Analysis.Bearing;

/// <summary>What a bearing leaves in the mean of a pattern's periods.</summary>
internal static class BearingBudget
{
    private const double GravityMps2 = 9.81;

    /// <summary>With the axis vertical, no pattern can be wrong by more than the largest tilt.</summary>
    public static double WobbleMps2(double peakToPeakRad) => GravityMps2 * peakToPeakRad / 2;

    /// <summary>
    /// What a carousel leaves of the wobble that flips leave, if its harmonics fall as 1/k². Flips keep the multiples
    /// of two, and a carousel those of its number of positions.
    /// </summary>
    public static double CarouselShare(int positions) => 4.0 / (positions * positions);

    /// <summary>The false signal from offsets whose sign is the direction of arrival.</summary>
    /// <param name="sameSide">Whether the stage always arrives going forward.</param>
    public static double HysteresisMps2(Pattern pattern, bool sameSide, double rotorMps2, double baseMps2)
    {
        Complex rotorShare = 0;
        double baseShare = 0;
        foreach ((double angleRad, double arrivalRad, double share) in pattern.Rests())
        {
            double signed = sameSide ? share : Math.CopySign(share, arrivalRad);
            rotorShare += signed * Complex.FromPolarCoordinates(1, angleRad);
            baseShare += signed;
        }

        return double.Hypot(rotorShare.Magnitude * rotorMps2, baseShare * baseMps2);
    }

    /// <summary>What reseating adds to the variance of a long mean, times the number of its periods.</summary>
    public static double ReseatingVariance(Pattern pattern, NoiseModel noise) =>
        pattern.Rests().Sum(rest => Math.Pow(rest.Share * noise.ReseatingMps2, 2));
}
