namespace GapFlight.Science.Fitting;

/// <summary>
/// Notices when the noise is no longer what recent periods showed: at once if it is far louder, and otherwise by a
/// cumulative sum for each kind. Evidence is twice the logarithm of a likelihood ratio.
/// </summary>
internal sealed class NoiseWatch
{
    // Chance gives some kind this much evidence about once in 2,000 periods.
    public const double Convincing = 23;

    // The sums lose this much each period, so that chance alone does not build them up.
    private const double Leak = 1.4;

    // So it takes two loud periods to make a lasting change.
    private const double MostFromOnePeriod = 0.6 * Convincing;

    // A period's power in one shape can be zero by chance.
    private const double SmallestRatio = 1e-3;

    private readonly double[] rises = new double[NoiseKinds.Count];
    private readonly double[] falls = new double[NoiseKinds.Count];

    /// <summary>For each degree of freedom, that a variance is so many times what was assumed.</summary>
    public static double Evidence(double ratio) => ratio - 1 - Math.Log(ratio);

    /// <param name="allowance">The factor by which the assumed levels may themselves be too low.</param>
    public static bool IsLoud(Whitener measured, double allowance)
    {
        for (int kind = 0; kind < NoiseKinds.Count; kind++)
        {
            (double ratio, double degrees) = measured.News(kind);
            if (ratio > allowance && degrees * Evidence(ratio / allowance) > Convincing)
                return true;
        }

        return false;
    }

    public (bool HasRisen, bool HasFallen) Add(Whitener measured)
    {
        (bool hasRisen, bool hasFallen) = (false, false);
        for (int kind = 0; kind < NoiseKinds.Count; kind++)
        {
            (double ratio, double degrees) = measured.News(kind);
            if (double.IsNaN(ratio + degrees))
                continue;
            rises[kind] = Math.Max(0, rises[kind] + Math.Min(Signed(ratio, degrees), MostFromOnePeriod) - Leak);

            // Only a fitted level that accounts for a contrast or more can come down. A steady cycle is foreseen from
            // the period before, so its end shows only in the whole window.
            bool matters = kind != NoiseKinds.Model && measured.Levels[kind] * measured.Expected[kind] > 1;
            double evidence = Signed(measured.Powers[kind] / measured.Expected[kind], degrees);
            falls[kind] = matters ? Math.Max(0, falls[kind] - evidence - Leak) : 0;
            hasRisen |= rises[kind] > Convincing;
            hasFallen |= falls[kind] > Convincing;
        }

        if (hasRisen || hasFallen)
        {
            Array.Clear(rises);
            Array.Clear(falls);
        }

        return (hasRisen, hasFallen);
    }

    private static double Signed(double ratio, double degrees) =>
        Math.Sign(ratio - 1) * degrees * Evidence(Math.Max(SmallestRatio, ratio));
}
