using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>The kept samples of one period, a column for each quantity.</summary>
internal sealed class PeriodSamples
{
    // More than any pointing error, less than any turn.
    private const double TurnRad = 0.05;

    private const int FirstCapacity = 1024;

    private double[] times = [];
    private double[] angles = [];
    private double[] ys = [];
    private double[] zs = [];
    private double[] temperatures = [];

    public int Count { get; private set; }

    public ReadOnlySpan<double> TimesS => times.AsSpan(0, Count);

    public ReadOnlySpan<double> AnglesRad => angles.AsSpan(0, Count);

    public ReadOnlySpan<double> TemperaturesC => temperatures.AsSpan(0, Count);

    public ReadOnlySpan<double> Measured(int axis) => (axis == 0 ? ys : zs).AsSpan(0, Count);

    public void Clear() => Count = 0;

    public void Add(in Sample sample)
    {
        if (Count == times.Length)
            Grow();
        int i = Count++;
        times[i] = sample.TimeS;
        angles[i] = sample.AngleRad;
        ys[i] = sample.YMps2;
        zs[i] = sample.ZMps2;
        temperatures[i] = sample.TemperatureC;
    }

    public void Remove(ReadOnlySpan<bool> unwanted)
    {
        int count = 0;
        for (int i = 0; i < Count; i++)
        {
            if (unwanted[i])
                continue;
            times[count] = times[i];
            angles[count] = angles[i];
            ys[count] = ys[i];
            zs[count] = zs[i];
            temperatures[count] = temperatures[i];
            count++;
        }

        Count = count;
    }

    /// <summary>
    /// Lists where each stretch of samples ends. A turn, or a hole longer than <paramref name="holeS"/>, ends one.
    /// </summary>
    public void FindStretchEnds(double holeS, List<int> ends)
    {
        ends.Clear();
        ReadOnlySpan<double> timesS = TimesS;
        ReadOnlySpan<double> anglesRad = AnglesRad;
        for (int i = 1; i < timesS.Length; i++)
        {
            if (timesS[i] - timesS[i - 1] > holeS || IsTurn(anglesRad[i] - anglesRad[i - 1]))
                ends.Add(i);
        }

        ends.Add(Count);
    }

    // The first test only spares most samples the cost of wrapping.
    public static bool IsTurn(double changeRad) =>
        Math.Abs(changeRad) > TurnRad && Math.Abs(Angles.Wrap(changeRad)) > TurnRad;

    private void Grow()
    {
        if (Count >= Demodulator.MaxSamplesPerPeriod)
            throw new ArgumentException($"A period holds more than {Demodulator.MaxSamplesPerPeriod} samples.");
        int capacity = Math.Clamp(2 * Count, FirstCapacity, Demodulator.MaxSamplesPerPeriod);
        Array.Resize(ref times, capacity);
        Array.Resize(ref angles, capacity);
        Array.Resize(ref ys, capacity);
        Array.Resize(ref zs, capacity);
        Array.Resize(ref temperatures, capacity);
    }
}
