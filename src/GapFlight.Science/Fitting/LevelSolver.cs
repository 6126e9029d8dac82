using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>Finds the levels that give some measured powers, and which of them are more than chance.</summary>
/// <param name="floor">No level goes below this.</param>
internal sealed class LevelSolver(Whitener whitener, double[] floor)
{
    private const int Kinds = NoiseKinds.Count;

    // While no kind's power has this much evidence of an excess, no group can gain its price.
    private const double WorthALook = 4;

    // Small losses add up, so no group is given up if some kind is then left with this much.
    private const double PlainExcess = 12;

    // In so few windows a drift can mimic a slow cycle, which does reach the result.
    private const double WindowsThatTellDrift = 2;

    // Up to this ratio of powers there is no skew to speak of, and its formula is mostly rounding.
    private const double LeastSkewedRatio = 1.01;

    private readonly double[] beyondFloor = new double[Kinds];
    private readonly bool[] allowed = new bool[Kinds];

    /// <summary>How many of the likeliest levels lie above the floor.</summary>
    public int FreeLevels { get; private set; }

    /// <summary>Returns whether the noise is disturbed: whether it needs more than calm kinds and drift.</summary>
    /// <param name="powers">The mean over so many independent windows.</param>
    /// <param name="disturbed">Set if that is known already.</param>
    /// <param name="likeliest">Receives the levels of a fit with every kind, unless the noise is plainly calm.</param>
    /// <param name="needed">Receives those of a fit without the groups that chance explains.</param>
    public bool Solve(
        ReadOnlySpan<double> powers,
        double windows,
        bool disturbed,
        Span<double> likeliest,
        Span<double> needed
    )
    {
        for (int kind = 0; kind < Kinds; kind++)
            beyondFloor[kind] = powers[kind] - PowerOf(kind, floor);

        // Calm is the floor or, with nothing known, the kinds of an undisturbed sensor.
        int calmKinds = Vectors.Sum(floor) == 0 ? NoiseKinds.Landing : 0;
        Array.Clear(allowed);
        allowed.AsSpan(..calmKinds).Fill(true);
        SolveAllowed(needed);
        CountFree(needed);
        if (!disturbed && GreatestExcess(powers, windows, needed) < WorthALook)
            return false;

        bool driftIsCalm = allowed[NoiseKinds.Drift] = windows > WindowsThatTellDrift;
        SolveAllowed(needed);
        disturbed |= GreatestExcess(powers, windows, needed) > NoiseWatch.Convincing;
        allowed.AsSpan(..NoiseKinds.Model).Fill(true);
        double explained = SolveAllowed(likeliest);
        CountFree(likeliest);
        likeliest.CopyTo(needed);
        Span<double> without = stackalloc double[Kinds];
        foreach ((Range group, double price) in NoiseKinds.Groups)
        {
            bool takesDrift = group.Start.Value == NoiseKinds.Drift + 1 && !driftIsCalm;
            Range kinds = takesDrift ? NoiseKinds.Drift..group.End : group;

            // Any disturbance hides the sensor's noise and the landings, which may still decide the result.
            int first = kinds.Start.Value;
            if ((disturbed && first is NoiseKinds.White or NoiseKinds.Landing) || (first == 0 && calmKinds > 0))
                continue;
            allowed.AsSpan(kinds).Clear();
            if (needed[kinds].SequenceEqual(floor.AsSpan(kinds)))
                continue;
            double left = SolveAllowed(without);
            bool gainsPrice = windows * (explained - left) * Skew(needed, without) > price;
            if (gainsPrice || GreatestExcess(powers, windows, without) > Math.Max(price, PlainExcess))
            {
                allowed.AsSpan(kinds).Fill(true);
                disturbed |= first >= calmKinds && group.Start.Value != NoiseKinds.Drift;
                continue;
            }

            without.CopyTo(needed);
            explained = left;
        }

        return disturbed;
    }

    private double PowerOf(int kind, ReadOnlySpan<double> levels) =>
        Vectors.Dot(levels, whitener.Information[(kind * Kinds)..]);

    private void CountFree(ReadOnlySpan<double> levels)
    {
        FreeLevels = 0;
        for (int kind = 0; kind < Kinds; kind++)
            FreeLevels += levels[kind] > floor[kind] ? 1 : 0;
    }

    /// <summary>Returns the chi-squared that the levels explain in one window.</summary>
    private double SolveAllowed(Span<double> levels)
    {
        NonNegative.Solve(whitener.Information, beyondFloor, allowed, levels);
        double explained = Vectors.Dot(levels, beyondFloor) / 2;
        Vectors.AddScaled(levels, 1, floor);
        return explained;
    }

    private double GreatestExcess(ReadOnlySpan<double> powers, double windows, ReadOnlySpan<double> levels)
    {
        double greatest = 0;
        for (int kind = 0; kind < Kinds; kind++)
        {
            double ratio = powers[kind] / PowerOf(kind, levels);
            double degrees = windows * Math.Pow(whitener.Expected[kind], 2) / whitener.Information[kind * (Kinds + 1)];
            if (ratio > 1)
                greatest = Math.Max(greatest, degrees * NoiseWatch.Evidence(ratio));
        }

        return greatest;
    }

    /// <summary>
    /// A gain in chi-squared depends on the weights, and is skewed while data are few. This factor turns it into one in
    /// twice the logarithm of the likelihood, as if it all came from the kind whose power rises most.
    /// </summary>
    private double Skew(ReadOnlySpan<double> wider, ReadOnlySpan<double> narrower)
    {
        (double Ratio, double Rise) most = (1, 0);
        for (int kind = 0; kind < Kinds; kind++)
        {
            if (!(wider[kind] > narrower[kind]))
                continue;
            (double before, double after) = (PowerOf(kind, narrower), PowerOf(kind, wider));
            if (after > most.Ratio * before)
                most = (after / before, (after - before) / whitener.Expected[kind]);
        }

        return most.Ratio > LeastSkewedRatio ? 2 * NoiseWatch.Evidence(most.Ratio) / (most.Rise * most.Rise) : 1;
    }
}
