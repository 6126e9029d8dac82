namespace GapFlight.Science.Fitting;

/// <summary>A jump that came at some moment between two bins.</summary>
internal readonly record struct Edge(Interval When, double HeightMps2);

/// <summary>
/// A jump of the bias or of the signal, which may come back. One inside a bin is shared between that bin's two edges.
/// </summary>
/// <param name="Power">How much it lowers chi-squared.</param>
/// <param name="Penalty">The cost of its rarity, and of its freedom to choose its times and heights.</param>
internal readonly record struct Step(bool InSignal, Edge First, Edge Second, double Power, double Penalty)
{
    // A few lost samples, and less than any turn.
    private const double TouchingWidth = 0.01;

    public bool Exists => Power > 0;

    public double SizeMps2 => Math.Max(Math.Abs(First.HeightMps2), Math.Abs(LastingMps2));

    /// <summary>Whether it is a jump of the bias that some of this period's samples precede.</summary>
    public bool Spoils(BinWindow window) =>
        Exists && !InSignal && Second.When.Centre > window.Bins[window.Past].Span.Centre;

    /// <summary>Whether it came, or went, between two bins that touch. No landing does that.</summary>
    public bool IsInDwell => Math.Min(First.When.Width, Second.When.Width) < TouchingWidth;

    private double LastingMps2 => First.HeightMps2 + Second.HeightMps2;

    /// <summary>What it adds to a bin, counted from the level that it ends at.</summary>
    public double In(in Bin bin)
    {
        double toComeMps2 = bin.Span.Centre < First.When.Centre ? First.HeightMps2 : 0;
        toComeMps2 += bin.Span.Centre < Second.When.Centre ? Second.HeightMps2 : 0;
        return -toComeMps2 * bin.Root * (InSignal ? bin.Cos : 1);
    }

    /// <summary>
    /// What looks the same within its period. A lasting jump after the last turn may be of the other of signal and
    /// bias. One that seems to come back may be a lasting change of the reading at one angle, and nothing to take out.
    /// </summary>
    /// <param name="cos">Of the period's last angle.</param>
    public Step Rival(double cos) =>
        LastingMps2 == 0
            ? default
            : this with
            {
                InSignal = !InSignal,
                First = First with { HeightMps2 = cos * First.HeightMps2 },
                Second = Second with { HeightMps2 = cos * Second.HeightMps2 },
            };

    public void TakeFrom(ReadOnlySpan<Bin> bins, Span<double> binned)
    {
        for (int bin = 0; Exists && bin < bins.Length; bin++)
            binned[bin] -= In(bins[bin]);
    }

    /// <summary>The mean square of its error in a period's mean, which has these binned weights.</summary>
    public double SquaredError(ReadOnlySpan<Bin> bins, ReadOnlySpan<double> weights)
    {
        double errorMps2 = 0;
        for (int bin = 0; Exists && bin < bins.Length; bin++)
            errorMps2 += weights[bin] * In(bins[bin]);

        // A jump of the signal belongs in the mean. If it came during a turn, any moment of the turn is as likely.
        double timingVariance = 0;
        foreach (Edge edge in InSignal ? [First, Second] : (ReadOnlySpan<Edge>)[])
        {
            var within = new Interval(Math.Max(-1, edge.When.From), Math.Max(-1, edge.When.To));
            errorMps2 += edge.HeightMps2 * (1 + within.Centre) / 2;
            timingVariance += Math.Pow(edge.HeightMps2 * within.Width / 2, 2) / 12;
        }

        return (errorMps2 * errorMps2) + timingVariance;
    }
}
