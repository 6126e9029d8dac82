using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// The functions of time from which the paper's matrix J̃ is built. Time runs from -1 to 1 over the period.
/// </summary>
internal enum Term
{
    One,
    Cos,
    Sin,
    Time,
    CosTime,
    SinTime,
    Temperature,
}

/// <summary>Each <see cref="Term"/> at the kept samples of one period.</summary>
internal sealed class Basis
{
    public const int TermCount = 7;

    // Far below any thermometer's resolution, far above rounding.
    private const double FlatTemperatureK = 1e-9;

    // The mean of sin² θ for a stage that stands about six degrees off the line from 0 to 180 degrees.
    private const double OffAxisShare = 0.01;

    private double[] storage = [];

    public int Count { get; private set; }

    public Span<double> this[Term term] => storage.AsSpan((int)term * Count, Count);

    /// <summary>A row for each term, in their order.</summary>
    public ReadOnlySpan<double> Rows => storage.AsSpan(0, TermCount * Count);

    /// <summary>A model fits the terms up to this one.</summary>
    public static Term LastTermOf(BiasModel model) =>
        model switch
        {
            BiasModel.Constant => Term.Sin,
            BiasModel.Affine => Term.SinTime,
            _ => Term.Temperature,
        };

    public void Resize(int count)
    {
        Vectors.Scratch(ref storage, TermCount * count);
        Count = count;
    }

    public void Build(PeriodSamples samples, double centreS, double halfPeriodS)
    {
        Resize(samples.Count);
        this[Term.One].Fill(1);
        Vectors.Rescale(samples.TimesS, centreS, 1 / halfPeriodS, this[Term.Time]);
        Vectors.SinCos(samples.AnglesRad, this[Term.Sin], this[Term.Cos]);
        Vectors.Multiply(this[Term.Cos], this[Term.Time], this[Term.CosTime]);
        Vectors.Multiply(this[Term.Sin], this[Term.Time], this[Term.SinTime]);
    }

    /// <summary>
    /// Whether the samples lie well away from 0 and 180 degrees, so that each sensor axis sees both components.
    /// </summary>
    public bool SeesBothComponents() => Vectors.Dot(this[Term.Sin], this[Term.Sin]) > OffAxisShare * Count;

    /// <summary>Takes the temperature's departure from its own straight line, and says whether there is any.</summary>
    public bool TrySetTemperature(ReadOnlySpan<double> temperaturesC)
    {
        Span<double> departure = this[Term.Temperature];
        Span<double> time = this[Term.Time];
        Vectors.Rescale(temperaturesC, temperaturesC[0], 1, departure);
        double meanTime = Vectors.Sum(time) / Count;
        double mean = Vectors.Sum(departure) / Count;
        double slope =
            (Vectors.Dot(departure, time) - (Count * mean * meanTime))
            / (Vectors.Dot(time, time) - (Count * meanTime * meanTime));
        Vectors.Rescale(departure, mean - (slope * meanTime), 1, departure);
        Vectors.AddScaled(departure, -slope, time);
        return Math.Sqrt(Vectors.Dot(departure, departure) / Count) > FlatTemperatureK;
    }
}
