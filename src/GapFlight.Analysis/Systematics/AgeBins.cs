namespace GapFlight.Analysis.Systematics;

/// <summary>Ranges of age within a dwell, narrow at first, where creep changes fast.</summary>
internal sealed class AgeBins(double periodS, double stepS)
{
    public const int Count = 26;

    // With this many units a period, the paper's period has edges at round seconds.
    private const double UnitsPerPeriod = 600;

    private static readonly double[] StartUnits =
    [
        0,
        1,
        2,
        3,
        4,
        6,
        8,
        10,
        12,
        15,
        20,
        25,
        30,
        35,
        40,
        50,
        60,
        70,
        80,
        90,
        100,
        120,
        150,
        200,
        300,
        600,
    ];

    public double PeriodS => periodS;

    public double StepS => stepS;

    /// <summary>The width of the narrowest bin, a whole number of steps.</summary>
    public double UnitS { get; } = stepS * Math.Max(1, Math.Round(periodS / UnitsPerPeriod / stepS));

    public double StartS(int bin) => bin < Count ? StartUnits[bin] * UnitS : double.PositiveInfinity;

    /// <summary>The bin of this age, which is known not to lie before <paramref name="bin"/>.</summary>
    public int Find(double ageS, int bin)
    {
        while (bin < Count - 1 && ageS >= StartS(bin + 1))
            bin++;
        return bin;
    }
}
