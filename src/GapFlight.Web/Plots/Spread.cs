namespace GapFlight.Web.Plots;

/// <summary>The mean and the extremes of some values. With no values, all three are NaN.</summary>
internal readonly record struct Spread(int Count, double Sum, double Lowest, double Highest)
{
    public static Spread None { get; } = new(0, 0, double.NaN, double.NaN);

    public double Mean => Sum / Count;

    public static Spread Of(double value) => double.IsFinite(value) ? new Spread(1, value, value, value) : None;

    public Spread With(Spread other) =>
        new(
            Count + other.Count,
            Sum + other.Sum,
            double.MinNumber(Lowest, other.Lowest),
            double.MaxNumber(Highest, other.Highest)
        );

    /// <summary>A line through the means, less a level, in a band that reaches the extremes.</summary>
    public static Series Line(string label, int colour, Spread[] spreads, double level = 0, double scale = 1) =>
        new(label, spreads.Select(spread => (spread.Mean - level) / scale), colour)
        {
            Level = level / scale,
            Band = spreads.Select(spread => ((spread.Lowest - level) / scale, (spread.Highest - level) / scale)),
        };
}
