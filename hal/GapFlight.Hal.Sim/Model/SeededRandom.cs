using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace GapFlight.Hal.Sim.Model;

/// <summary>One of a seed's independent streams. Each part has its own, so that changing one part leaves the others' noise alone.</summary>
internal sealed class SeededRandom
{
    private readonly Xoshiro256StarStar source;

    public SeededRandom(long seed, string stream)
    {
        // FNV-1a, since string.GetHashCode differs from process to process.
        ulong hash = 14695981039346656037;
        foreach (char letter in $"{seed}/{stream}")
            hash = (hash ^ letter) * 1099511628211;
        source = new Xoshiro256StarStar((int)(hash ^ (hash >> 32)), threadSafe: false);
    }

    public double Gaussian() => Normal.Sample(source, 0, 1);

    public double Uniform(double from, double to) => from + ((to - from) * source.NextDouble());

    public int Below(int count) => source.Next(count);
}
