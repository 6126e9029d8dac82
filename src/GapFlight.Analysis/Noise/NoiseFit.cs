using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>Fits white, 1/f, random-walk and f⁴ terms to a spectrum, keeping only those that it needs.</summary>
internal static class NoiseFit
{
    // No real sensor follows four power laws to better than a few per cent.
    // So the many fast bins must not outvote the slow ones.
    private const double MostAverages = 1500;

    // What a term must gain in deviance to be kept: about 2.5 sigma.
    private const double CostOfTerm = 6;

    // Behind a filter whose shape is fitted too, a slow term comes by chance more easily, so it must gain this more.
    private const double CostOfSlowTermBehindFilter = 4;

    // The model states its corners against the white level, so that is at least this share of the lowest band.
    private const double LeastWhiteShare = 1e-3;

    private const int ReweightingPasses = 12;

    // White, 1/f, random walk and f⁴. A choice of terms has one bit for each.
    private const int TermCount = 4;

    private static readonly int[] AllChoices = [.. Enumerable.Range(1, (1 << TermCount) - 1)];

    // White alone, and with either slow term or both.
    private static readonly int[] LevelChoices = [0b0001, 0b0011, 0b0101, 0b0111];

    public static bool CanFit(IReadOnlyList<SpectrumBand> bands) =>
        bands.Count >= TermCount && bands.All(band => band.Psd > 0);

    /// <summary>The deviance of the best model, with the cost of its terms.</summary>
    public static double Cost(IReadOnlyList<SpectrumBand> bands) =>
        Fits(bands, AllChoices).Min(levels => Cost(bands, levels));

    /// <summary>
    /// The levels of the best model among those that are mostly white at a filter's corner, or null if there is none.
    /// </summary>
    public static double[]? BestLevelAt(IReadOnlyList<SpectrumBand> bands, double cornerHz)
    {
        var corner = new SpectrumBand(Math.Min(cornerHz, bands[^1].FrequencyHz), 0, 0);
        return Fits(bands, LevelChoices)
            .Where(levels => 2 * levels[0] > Psd(levels, corner))
            .MinBy(levels => CostBehindFilter(bands, levels));
    }

    public static double Cost(IReadOnlyList<SpectrumBand> bands, double[] levels) =>
        bands.Sum(band => Deviance(band, levels)) + (CostOfTerm * levels.Count(level => level > 0));

    public static double Deviance(SpectrumBand band, double[] levels) =>
        2 * Weight(band) * (OverModel(levels, band) - 1 - Math.Log(OverModel(levels, band)));

    /// <param name="level">Whether the bands are known to end level, as below a filter's corner.</param>
    /// <returns>The model, and the rms of the natural logarithm of the spectrum over it.</returns>
    /// <exception cref="ArgumentException">The spectrum is empty or zero.</exception>
    public static (NoiseModel Model, double Misfit) To(
        IReadOnlyList<SpectrumBand> bands,
        double bandwidthHz,
        bool level = false
    )
    {
        if (!CanFit(bands))
            throw new ArgumentException("The record shows no noise to fit.");

        double[] levels = level
            ? Fits(bands, LevelChoices).MinBy(fit => CostBehindFilter(bands, fit))!
            : Fits(bands, AllChoices).MinBy(fit => Cost(bands, fit))!;
        double white = Math.Max(levels[0], LeastWhiteShare * bands.Min(band => band.Psd));
        levels[0] = white;
        var model = new NoiseModel(Math.Sqrt(white), SpectrumSides.One)
        {
            FlickerCornerHz = levels[1] / white,
            RandomWalkCornerHz = Math.Sqrt(levels[2] / white),
            F4CornerHz = levels[3] > 0 ? Math.Pow(white / levels[3], 0.25) : 0,
            BandwidthHz = bandwidthHz,
        };
        double squares = bands.Sum(band => Weight(band) * Math.Pow(Math.Log(OverModel(levels, band)), 2));
        return (model, Math.Sqrt(squares / bands.Sum(Weight)));
    }

    private static IEnumerable<double[]> Fits(IReadOnlyList<SpectrumBand> bands, int[] choices) =>
        choices.Select(terms => Fit(bands, terms)).OfType<double[]>();

    private static double CostBehindFilter(IReadOnlyList<SpectrumBand> bands, double[] levels) =>
        Cost(bands, levels) + (CostOfSlowTermBehindFilter * levels.Skip(1).Count(level => level > 0));

    private static double Weight(SpectrumBand band) => Math.Min(band.Averages, MostAverages);

    private static double Psd(double[] levels, SpectrumBand band)
    {
        double psd = 0;
        for (int term = 0; term < TermCount; term++)
            psd += levels[term] * Shape(term, band);
        return psd;
    }

    private static double OverModel(double[] levels, SpectrumBand band) => band.Psd / Psd(levels, band);

    private static double Shape(int term, SpectrumBand band)
    {
        double hz = band.FrequencyHz;
        return term switch
        {
            0 => 1,
            1 => 1 / hz,
            2 => 1 / (hz * hz),
            _ => hz * hz * hz * hz,
        };
    }

    /// <summary>Whittle's likelihood by reweighted least squares. Null if a term comes out negative.</summary>
    private static double[]? Fit(IReadOnlyList<SpectrumBand> bands, int termBits)
    {
        int[] terms = [.. Enumerable.Range(0, TermCount).Where(term => (termBits & (1 << term)) != 0)];
        double[] levels = new double[TermCount];
        for (int pass = 0; pass < ReweightingPasses; pass++)
        {
            double[] normal = new double[terms.Length * terms.Length];
            double[] solution = new double[terms.Length];
            foreach (SpectrumBand band in bands)
            {
                double weight = Weight(band) / Math.Pow(pass == 0 ? band.Psd : Psd(levels, band), 2);
                for (int i = 0; i < terms.Length; i++)
                {
                    solution[i] += weight * Shape(terms[i], band) * band.Psd;
                    for (int j = 0; j <= i; j++)
                        normal[(i * terms.Length) + j] += weight * Shape(terms[i], band) * Shape(terms[j], band);
                }
            }

            if (!Cholesky.TryFactor(normal, terms.Length, Cholesky.RoundingPivot))
                return null;
            Cholesky.Solve(normal, solution);
            for (int i = 0; i < terms.Length; i++)
                levels[terms[i]] = Math.Max(0, solution[i]);
        }

        return terms.All(term => levels[term] > 0) ? levels : null;
    }
}
