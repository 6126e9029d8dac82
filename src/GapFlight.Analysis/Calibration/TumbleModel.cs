using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Analysis.Calibration;

/// <summary>
/// What a sensor reads, less its bias, as gravity turns through its y-z plane. The unknowns are the terms, and then the
/// direction of gravity.
/// </summary>
internal sealed class TumbleModel(double gravityMps2, double directionRad)
{
    public const int Unknowns = 8;
    private const int Direction = Unknowns - 1;

    private readonly double[] values = [0, 0, 0, 0, 0, 0, 0, directionRad];

    /// <summary>
    /// How large each unknown may be in a poor sensor. The fit allows that much for a term that the record does not
    /// show, so that the others' sigmas include its effect.
    /// </summary>
    public double[] Widths { get; } = [0.1, 0.1, 0.05, 0.02 / gravityMps2, 0.02 / gravityMps2, 0.01, 0.01, Math.PI];

    public double GravityMps2 => gravityMps2;

    public double DirectionRad => values[Direction];

    public double this[Term term] => values[(int)term];

    public void Move(double[] steps)
    {
        for (int i = 0; i < Unknowns; i++)
            values[i] += steps[i];
    }

    /// <summary>Adds the knowledge that each term is about zero, within its width.</summary>
    public void AddWidths(Triangle problem)
    {
        for (int i = 0; i < Unknowns; i++)
        {
            double[] row = new double[Unknowns + 1];
            row[i] = 1 / Widths[i];
            row[Unknowns] = i == Direction ? 0 : -values[i] / Widths[i];
            problem.Add(row);
        }
    }

    /// <summary>The mean over a visit of the derivative by each unknown, and last of the residual.</summary>
    public double[] MeanRow(Visit visit, int axis)
    {
        double[] sums = new double[Unknowns + 1];
        foreach (Sample sample in visit.Samples)
            AddRow(sample, axis, sums);
        return Array.ConvertAll(sums, sum => sum / visit.Samples.Count);
    }

    public double ResidualMps2(in Sample sample, int axis)
    {
        Span<double> row = stackalloc double[Unknowns + 1];
        AddRow(sample, axis, row);
        return row[Unknowns];
    }

    private void AddRow(in Sample sample, int axis, Span<double> sums)
    {
        (double readSin, double readCos) = Math.SinCos(sample.AngleRad);
        double eccentricRad = (this[Term.EccentricityCosRad] * readCos) + (this[Term.EccentricitySinRad] * readSin);
        double axisRad = axis == 0 ? 0 : (Math.PI / 2) - this[Term.SkewRad];
        (double sin, double cos) = Math.SinCos(DirectionRad - (sample.AngleRad - eccentricRad) - axisRad);
        int scale = (int)Term.ScaleErrorY + axis;
        int quadratic = (int)Term.QuadraticYPerMps2 + axis;
        double feltMps2 = gravityMps2 * cos;
        double perRad = -gravityMps2 * sin * (1 + values[scale] + (2 * values[quadratic] * feltMps2));
        double expectedMps2 = feltMps2 * (1 + values[scale] + (values[quadratic] * feltMps2));

        sums[scale] += feltMps2;
        sums[quadratic] += feltMps2 * feltMps2;
        sums[(int)Term.SkewRad] += axis * perRad;
        sums[(int)Term.EccentricityCosRad] += readCos * perRad;
        sums[(int)Term.EccentricitySinRad] += readSin * perRad;
        sums[Direction] += perRad;
        sums[Unknowns] += (axis == 0 ? sample.YMps2 : sample.ZMps2) - expectedMps2;
    }
}
