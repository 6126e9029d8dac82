using System.Numerics;
using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>What the axes read, in m/s². X is the one about which the sensor is taken to turn.</summary>
internal readonly record struct Reading(double Y, double Z, double X = 0)
{
    // A median of this many samples, evenly spread, is as good as that of all.
    private const int MostInMedian = 1000;

    public Complex InPlane => new(Y, Z);

    public static Reading operator +(Reading a, Reading b) => new(a.Y + b.Y, a.Z + b.Z, a.X + b.X);

    public static Reading operator -(Reading a, Reading b) => new(a.Y - b.Y, a.Z - b.Z, a.X - b.X);

    public static Reading operator /(Reading a, double count) => new(a.Y / count, a.Z / count, a.X / count);

    public static Reading Of(in Sample sample) => new(sample.YMps2, sample.ZMps2);

    public static Reading MedianOf(List<Sample> samples) => MedianOf(CollectionsMarshal.AsSpan(samples));

    public static Reading MedianOf(ReadOnlySpan<Sample> samples)
    {
        int stride = 1 + (samples.Length / MostInMedian);
        double[] ys = new double[(samples.Length + stride - 1) / stride];
        double[] zs = new double[ys.Length];
        for (int i = 0; i < ys.Length; i++)
        {
            ys[i] = samples[i * stride].YMps2;
            zs[i] = samples[i * stride].ZMps2;
        }

        return new Reading(Vectors.Median(ys), Vectors.Median(zs));
    }

    public double DistanceTo(Reading other) =>
        Math.Sqrt(((Y - other.Y) * (Y - other.Y)) + ((Z - other.Z) * (Z - other.Z)));

    public double DistanceTo(in Sample sample) => DistanceTo(Of(sample));
}
