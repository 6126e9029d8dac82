using System.Numerics;

namespace GapFlight.Analysis.Calibration;

/// <summary>A rough look at a tumble: where gravity points, and whether the sensor saw it turn at all.</summary>
internal sealed class FirstHarmonic
{
    // No working sensor's scale is off by more.
    private const double MostScaleError = 0.3;

    // Gravity along Y and Z, as each axis sees it.
    private readonly Complex[] seenMps2 = new Complex[2];
    private readonly int[] axes;

    public FirstHarmonic(List<Visit> visits, int[] axes)
    {
        this.axes = axes;
        foreach (int axis in axes)
        {
            var problem = new Triangle(3);
            foreach (Visit visit in visits)
            {
                double meanMps2 = visit.Samples.Average(sample => axis == 0 ? sample.YMps2 : sample.ZMps2);
                problem.Add([1, Math.Cos(visit.AngleRad), Math.Sin(visit.AngleRad), meanMps2]);
            }

            double[] parts = problem.Solve();
            seenMps2[axis] = axis == 0 ? new Complex(parts[1], parts[2]) : new Complex(-parts[2], parts[1]);
        }
    }

    public double DirectionRad => seenMps2[axes[0]].Phase;

    /// <summary>Why this is no tumble under such gravity, or null.</summary>
    public Obstacle? Obstacle(double gravityMps2)
    {
        foreach (int axis in axes)
        {
            double sizeMps2 = seenMps2[axis].Magnitude;
            if (Math.Abs((sizeMps2 / gravityMps2) - 1) <= MostScaleError)
                continue;
            return new Obstacle(
                $"the {"yz"[axis]} axis swings by {sizeMps2:G3} m/s² as it turns, and not by about {gravityMps2}",
                sizeMps2 < gravityMps2 ? ObstacleKind.SwingTooSmall : ObstacleKind.SwingTooLarge
            );
        }

        bool disagree = (seenMps2[0] * Complex.Conjugate(seenMps2[1])).Real < 0;
        return disagree
            ? new Obstacle("the sense of rotation is reversed, or y and z are swapped", ObstacleKind.Reversed)
            : null;
    }
}
