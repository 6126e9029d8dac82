namespace GapFlight.Science.Fitting;

/// <summary>
/// The one description of the noise: a sum of these kinds, each at a level that is fitted to the residuals. Those in
/// the bias pass the turns unchanged, and those in the signal turn with the stage, which tells them apart.
/// </summary>
internal static class NoiseKinds
{
    public const int White = 0;
    public const int Flicker = 1;
    public const int Walk = 2;

    /// <summary>Noise far above the flip frequency, in bias or signal. It enters through the dwells' edges.</summary>
    public const int Rising = 3;

    /// <summary>An offset that lasts from each landing to the next turn. Its level is the offset's variance.</summary>
    public const int Landing = 4;

    /// <summary>All fitted terms, or only the signal, change just between two periods. That harms neither.</summary>
    public const int Seam = 5;
    public const int SignalSeam = 6;

    public const int SignalWalk = 7;

    /// <summary>Then come the bands of frequency: in the bias, and then in the signal.</summary>
    public const int FirstBand = 8;
    public const int FirstSignalBand = FirstBand + Bands;

    /// <summary>The slowest band of the bias. Every real sensor has it, and it hides nothing else.</summary>
    public const int Drift = FirstBand;

    /// <summary>The given noise model. Its level is not fitted: it is one, or zero if there is no model.</summary>
    public const int Model = FirstSignalBand + Bands;

    public const int Count = Model + 1;
    public const int Bands = 9;

    /// <summary>
    /// No level can be negative, so each needless kind would make sigma too large. A group is therefore used only if it
    /// gains its price, in twice the logarithm of the likelihood. They are given up in this order, so that where two
    /// explain the same, the one with the larger sigma stays.
    /// </summary>
    public static readonly (Range Kinds, double Price)[] Groups =
    [
        (Seam..SignalWalk, 14),
        (FirstSignalBand..Model, 20),
        ((Drift + 1)..FirstSignalBand, 16),
        (SignalWalk..FirstBand, 8),
        (Rising..Landing, 9),
        (White..Rising, 13),
        (Drift..(Drift + 1), 6),
        (Landing..Seam, 9),
    ];

    /// <summary>In cycles a period. The bands are narrow where the patterns let most through.</summary>
    public static ReadOnlySpan<double> BandEdges => [0, 0.2, 0.5, 0.85, 1.25, 1.7, 2.2, 3, 4.2, 6];

    /// <summary>For a kind in the signal, the kind in the bias that moves alike. Otherwise null.</summary>
    public static int? Unturned(int kind) =>
        kind switch
        {
            SignalWalk => Walk,
            >= FirstSignalBand and < Model => kind - Bands,
            _ => null,
        };

    /// <summary>The levels that the same noise has in periods that are so many times as long.</summary>
    public static double[] Stretched(ReadOnlySpan<double> levels, double ratio)
    {
        double[] stretched = [.. levels];
        stretched[Walk] *= ratio;
        stretched[SignalWalk] *= ratio;
        stretched.AsSpan(FirstBand..Model).Clear();
        for (int kind = FirstBand; kind < Model; kind++)
        {
            int band = (kind - FirstBand) % Bands;
            (double from, double to) = (ratio * BandEdges[band], ratio * BandEdges[band + 1]);
            for (int other = 0; other < Bands; other++)
            {
                double overlap = Math.Min(to, BandEdges[other + 1]) - Math.Max(from, BandEdges[other]);
                stretched[kind - band + other] += levels[kind] * Math.Max(0, overlap) / (to - from);
            }
        }

        return stretched;
    }

    /// <summary>
    /// The covariance of the means of flicker or a walk over two spans of time, up to a constant that no fit can see.
    /// </summary>
    public static double Covariance(int kind, Interval a, Interval b)
    {
        double outer = TwiceIntegrated(kind, a.To - b.From) + TwiceIntegrated(kind, a.From - b.To);
        double inner = TwiceIntegrated(kind, a.To - b.To) + TwiceIntegrated(kind, a.From - b.From);
        return (outer - inner) / (a.Width * b.Width);
    }

    /// <summary>At a lag d, the covariances themselves are -ln d and -d / 2.</summary>
    private static double TwiceIntegrated(int kind, double lag)
    {
        double size = Math.Abs(lag);
        if (kind == Walk)
            return -size * size * size / 12;
        return size > 0 ? size * size * (0.75 - (Math.Log(size) / 2)) : 0;
    }
}
