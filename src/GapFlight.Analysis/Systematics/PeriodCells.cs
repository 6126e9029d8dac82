using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>Neighbouring samples of one dwell and one age bin, as sums over them.</summary>
/// <param name="Time">Their mean time, from -1 to 1 over the period.</param>
/// <param name="Sign">How the signal enters: 1 in one position of the stage, and -1 in the opposite one.</param>
/// <param name="WeightY">Their weight in the mean, for the sensor's y axis.</param>
internal record struct Cell(
    int Bin,
    int Count,
    double AgeS,
    double Time,
    double TimeVariance,
    double AngleRad,
    double Sign,
    double TemperatureC,
    double ResidualY,
    double ResidualZ,
    double WeightY,
    double WeightZ
)
{
    public readonly double Residual(int axis) => axis == 0 ? ResidualY : ResidualZ;

    public readonly double Weight(int axis) => axis == 0 ? WeightY : WeightZ;
}

/// <summary>
/// One solved period, reduced to about a hundred cells so that the search costs little at any sample rate.
/// A vector over the cells holds each cell's mean times the root of its count, so plain dot products weigh them right.
/// </summary>
internal sealed class PeriodCells
{
    // A bias and a signal, each up to a parabola, so that what curves through a period is not taken for creep.
    // A cubic bias is only measured: taking it out as well would cost half of what the residuals say about creep.
    private const int SmoothTerms = 6;

    // No cell is wider than this share of a period, so that a line of several cycles a period is resolved.
    private const double WidestShare = 1.0 / 30;

    // A term that the others explain but for this share of its square adds nothing.
    private const double DependentShare = 1e-9;

    private readonly List<Cell> cells = [];
    private readonly Positions positions = new();
    private int cubicTerm;
    private double[] roots = [];
    private double[] smooth = [];
    private double[] cleaned = [];

    public PeriodResult Result { get; private set; } = null!;

    public ReadOnlySpan<Cell> Cells => CollectionsMarshal.AsSpan(cells);

    /// <summary>The root of each cell's count.</summary>
    public ReadOnlySpan<double> Roots => roots.AsSpan(0, cells.Count);

    public int SmoothCount { get; private set; }

    /// <summary>One of the orthonormal vectors that span a smooth signal and bias, and the bearing's offsets.</summary>
    public Span<double> Smooth(int term) => smooth.AsSpan(term * cells.Count, cells.Count);

    /// <summary>The residuals of a sensor axis, less all that is smooth.</summary>
    public Span<double> Cleaned(int axis) => cleaned.AsSpan(axis * cells.Count, cells.Count);

    /// <summary>The residuals projected on a cubic bias of unit length.</summary>
    public double OnCubic(int axis)
    {
        Span<double> cubic = Smooth(cubicTerm);
        return Vectors.Dot(cubic, Cleaned(axis)) / Math.Sqrt(Vectors.Dot(cubic, cubic));
    }

    public double TimeS(in Cell cell) => Result.CentreS + (cell.Time * (Result.EndS - Result.StartS) / 2);

    /// <param name="columns">The residuals of y and z, and then their weights, each as long as the samples.</param>
    /// <param name="across">Whether the dwells lie near 90 and 270 degrees.</param>
    public void Fill(
        PeriodResult result,
        PeriodSamples samples,
        ReadOnlySpan<double> columns,
        bool across,
        DwellClock clock,
        AgeBins bins
    )
    {
        Result = result;
        Cut(samples, columns, clock, bins);
        Span<Cell> all = CollectionsMarshal.AsSpan(cells);
        Span<double> rootCounts = Vectors.Scratch(ref roots, all.Length);
        Vectors.Scratch(ref cleaned, 2 * all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            all[i].Sign = across ? Math.Sin(all[i].AngleRad) : Math.Cos(all[i].AngleRad);
            rootCounts[i] = Math.Sqrt(all[i].Count);
            cleaned[i] = all[i].ResidualY / rootCounts[i];
            cleaned[all.Length + i] = all[i].ResidualZ / rootCounts[i];
        }

        BuildSmooth();
        Clean(Cleaned(0));
        Clean(Cleaned(1));
    }

    /// <summary>Takes from a vector all that a smooth signal and bias explain.</summary>
    public void Clean(Span<double> vector)
    {
        for (int term = 0; term < SmoothCount; term++)
            Vectors.AddScaled(vector, -Vectors.Dot(vector, Smooth(term)), Smooth(term));
    }

    private void Cut(PeriodSamples samples, ReadOnlySpan<double> columns, DwellClock clock, AgeBins bins)
    {
        cells.Clear();
        ReadOnlySpan<double> timesS = samples.TimesS;
        ReadOnlySpan<double> anglesRad = samples.AnglesRad;
        int first = 0;
        int bin = 0;
        double ageS = 0;
        double untilS = double.NegativeInfinity;
        for (int i = 0; i < timesS.Length; i++)
        {
            bool turned = clock.Advance(timesS[i], anglesRad[i]);
            if (!turned && timesS[i] < untilS)
                continue;
            if (i > 0)
                cells.Add(Sum(samples, columns, first, i, bin, ageS));
            first = i;
            ageS = timesS[i] - clock.ArrivedS;
            bin = bins.Find(ageS, turned ? 0 : bin);
            untilS = timesS[i] + (WidestShare * bins.PeriodS);
            if (bin < AgeBins.Count - 1)
                untilS = Math.Min(untilS, clock.ArrivedS + bins.StartS(bin + 1));
        }

        cells.Add(Sum(samples, columns, first, timesS.Length, bin, ageS));
    }

    private Cell Sum(PeriodSamples samples, ReadOnlySpan<double> columns, int first, int end, int bin, double ageS)
    {
        ReadOnlySpan<double> timesS = samples.TimesS;
        ReadOnlySpan<double> anglesRad = samples.AnglesRad;
        ReadOnlySpan<double> temperaturesC = samples.TemperaturesC;
        var cell = new Cell { Bin = bin, Count = end - first };
        for (int i = first; i < end; i++)
        {
            double lateS = timesS[i] - timesS[first];
            double offRad = anglesRad[i] - anglesRad[first];
            cell.Time += lateS;
            cell.TimeVariance += lateS * lateS;
            cell.AngleRad += Math.Abs(offRad) > Math.PI ? Angles.Wrap(offRad) : offRad;
            cell.TemperatureC += temperaturesC[i];
            cell.ResidualY += columns[i];
            cell.ResidualZ += columns[timesS.Length + i];
            cell.WeightY += columns[(2 * timesS.Length) + i];
            cell.WeightZ += columns[(3 * timesS.Length) + i];
        }

        double share = 1.0 / cell.Count;
        double perS = 2 / (Result.EndS - Result.StartS);
        double meanLateS = cell.Time * share;
        cell.AgeS = ageS + meanLateS;
        cell.Time = (timesS[first] + meanLateS - Result.CentreS) * perS;
        cell.TimeVariance = ((cell.TimeVariance * share) - (meanLateS * meanLateS)) * perS * perS;
        cell.AngleRad = anglesRad[first] + (cell.AngleRad * share);
        cell.TemperatureC *= share;
        return cell;
    }

    private void BuildSmooth()
    {
        ReadOnlySpan<Cell> all = Cells;
        positions.Clear();
        foreach (ref readonly Cell cell in all)
            positions.Add(cell.AngleRad);

        // Between so many positions the fit also takes a slope from the other component, and that must go as well.
        int crossTerm = SmoothTerms + positions.TermCount;
        cubicTerm = crossTerm + (positions.TermCount > 0 ? 1 : 0);
        Span<double> terms = Vectors.Scratch(ref smooth, (cubicTerm + 1) * all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            double time = all[i].Time;
            double sign = all[i].Sign;
            double square = (time * time) + all[i].TimeVariance;
            double cube = time * (square + (2 * all[i].TimeVariance));
            ReadOnlySpan<double> values = [1, sign, time, sign * time, square, sign * square];
            for (int term = 0; term < SmoothTerms; term++)
                terms[(term * all.Length) + i] = roots[i] * values[term];
            for (int term = 0; term < positions.TermCount; term++)
                Smooth(SmoothTerms + term)[i] = roots[i] * positions.Value(term, i);
            if (cubicTerm > crossTerm)
                Smooth(crossTerm)[i] = roots[i] * time * (Math.Sin(all[i].AngleRad) + Math.Cos(all[i].AngleRad));
            Smooth(cubicTerm)[i] = roots[i] * cube;
        }

        // Gram and Schmidt's method.
        SmoothCount = 0;
        for (int term = 0; term < cubicTerm; term++)
        {
            Span<double> vector = Smooth(term);
            double before = Vectors.Dot(vector, vector);
            Clean(vector);
            double after = Vectors.Dot(vector, vector);
            if (after > DependentShare * before)
                Vectors.Rescale(vector, 0, 1 / Math.Sqrt(after), Smooth(SmoothCount++));
        }

        Clean(Smooth(cubicTerm));
    }
}
