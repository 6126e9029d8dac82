using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Noise;

/// <summary>A recording of a sensor at rest.</summary>
internal sealed class StaticRecord(SensorAxes axes)
{
    public const int MaxSamples = 20_000_000;

    // Far above an encoder's noise, and far below a flip.
    private const double TurnRad = 0.05;

    private readonly List<double> ys = [];
    private readonly List<double> zs = [];

    // Only where the lines stop counting up with the samples, which spares a long record their memory.
    private readonly List<(int Index, long Line)> lines = [];
    private double firstAngleRad = double.NaN;

    public SensorAxes Axes => axes;

    public List<double> TimesS { get; } = [];

    /// <summary>What must be added to the times to give the record's own.</summary>
    public double OriginS { get; set; }

    /// <summary>Returns why the sample cannot be part of the record, if it cannot.</summary>
    /// <param name="line">Where it stands in a table, or null in a run.</param>
    public string? Add(in Sample sample, long? line = null)
    {
        if (double.IsNaN(firstAngleRad))
            firstAngleRad = sample.AngleRad;
        if (Math.Abs(Angles.Wrap(sample.AngleRad - firstAngleRad)) > TurnRad)
            return "the stage turns here, and characterize needs a sensor at rest.";
        if (TimesS.Count == MaxSamples)
            return $"the record is longer than the limit of {MaxSamples} samples. Average or shorten it first.";
        if (!double.IsFinite(sample.YMps2 + sample.ZMps2))
            return null;

        bool countsUp = lines.Count > 0 && line - lines[^1].Line == TimesS.Count - lines[^1].Index;
        if (line is not null && !countsUp)
            lines.Add((TimesS.Count, line.Value));
        TimesS.Add(sample.TimeS);
        ys.Add(sample.YMps2);
        zs.Add(sample.ZMps2);
        return null;
    }

    public double[] Values(int axis) => [.. axis == 0 ? ys : zs];

    public string PlaceOf(int index)
    {
        string time = $"{TimesS[index] + OriginS:0.###} s";
        if (lines.Count == 0)
            return $"at {time}";
        (int first, long line) = lines.FindLast(entry => entry.Index <= index);
        return $"on line {line + index - first} (at {time})";
    }
}
