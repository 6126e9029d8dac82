namespace GapFlight.Science.Fitting;

/// <summary>Probe powers from recent periods, grouped by slowness, and the noise level that they imply at any slowness.</summary>
internal sealed class NoisePool
{
    // Each group spans a factor of two in slowness.
    private const int Groups = 20;

    private readonly Group[] groups = new Group[Groups];

    public double ProbeCount { get; private set; }

    public void CopyFrom(NoisePool other)
    {
        other.groups.CopyTo(groups, 0);
        ProbeCount = other.ProbeCount;
    }

    public void Fade(double share)
    {
        foreach (ref Group group in groups.AsSpan())
            group = new Group(group.Count * share, group.Slowness * share, group.Power * share);
        ProbeCount *= share;
    }

    public void Add(ReadOnlySpan<double> slownesses, ReadOnlySpan<double> powers, double powerScale = 1)
    {
        for (int i = 0; i < slownesses.Length; i++)
        {
            ref Group group = ref groups[Math.Clamp(Math.ILogB(slownesses[i]), 1 - Groups, 0) + Groups - 1];
            group = new Group(group.Count + 1, group.Slowness + slownesses[i], group.Power + (powerScale * powers[i]));
        }

        ProbeCount += slownesses.Length;
    }

    /// <summary>Fits white noise plus a random walk, trusting most the probes nearest <paramref name="slowness"/>.</summary>
    public NoiseLevel Near(double slowness)
    {
        Span<Group> means = stackalloc Group[Groups];
        int count = 0;
        foreach (Group group in groups)
        {
            if (group.Count < 1e-6)
                continue;
            double ratio = group.Slowness / group.Count / slowness, nearness = 4 / (2 + Math.Sqrt(ratio) + Math.Sqrt(1 / ratio));
            means[count++] = new Group(group.Count * nearness * nearness, ratio, group.Power / group.Count);
        }

        // A power's variance is its own square, so the weights follow the fit.
        (double white, double walk) = (1, 1);
        for (int pass = 0; pass < 3 && white + walk > 0; pass++)
            (white, walk) = Refit(means[..count], white / (white + walk), walk / (white + walk));
        return new NoiseLevel(white, walk / slowness);
    }

    private static (double White, double Walk) Refit(ReadOnlySpan<Group> means, double white, double walk)
    {
        double w = 0, wx = 0, wxx = 0, wy = 0, wxy = 0;
        foreach ((double count, double x, double y) in means)
        {
            double expected = white + (walk * x), weight = count / (expected * expected);
            (w, wx, wxx, wy, wxy) = (w + weight, wx + (weight * x), wxx + (weight * x * x), wy + (weight * y), wxy + (weight * x * y));
        }

        double determinant = (w * wxx) - (wx * wx), slope = ((w * wxy) - (wx * wy)) / determinant, level = (wy - (slope * wx)) / w;
        if (!(determinant > 1e-9 * w * wxx) || slope <= 0)
            return (wy / w, 0);
        return level <= 0 ? (0, wxy / wxx) : (level, slope);
    }

    private readonly record struct Group(double Count, double Slowness, double Power);
}

/// <summary>The power, in m²/s⁴, that a waveform of unit norm takes from the noise.</summary>
internal readonly record struct NoiseLevel(double White, double Walk)
{
    public double At(double slowness) => White + (Walk * slowness);
}
