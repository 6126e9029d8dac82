using System.Runtime.CompilerServices;
using GapFlight.Science.Numerics;

namespace GapFlight.Flight.Acquisition;

internal enum Channel
{
    Y,
    Z,
    Angle,
    Temperature,
    X,
}

/// <summary>
/// Turns readings at any times into samples centred at (k + 0.5) / rate, with no delay in their time stamps.
/// The kernel is a quadratic B-spline three samples wide.
/// Its response, sinc³, has a triple zero at every frequency that would alias to zero, which beats noise that rises as
/// f⁴. It ends sharply, so a flip outside it leaves no trace.
/// </summary>
internal sealed class Decimator
{
    private const double HalfSpanSteps = 1.5;
    private const int Channels = 5;

    // The converter has a filter of its own, which reaches a little beyond the kernel.
    private const double ConverterSpanSteps = 0.1;

    // Beside the samples that wait for late readings: the kernel's three, and as many to spare.
    private const int ExtraSlots = 6;

    private readonly double rateHz;
    private readonly Moments[] moments;
    private readonly bool[] saturated;

    /// <param name="latencyS">How long after its time a reading may arrive.</param>
    public Decimator(double rateHz, double latencyS, double startS)
    {
        this.rateHz = rateHz;
        saturated = new bool[(int)Math.Ceiling(latencyS * rateHz) + ExtraSlots];
        moments = new Moments[saturated.Length * Channels];
        Next = (long)Math.Ceiling((startS * rateHz) - 0.5);
    }

    /// <summary>The centre of the oldest unfinished sample.</summary>
    public double NextCentreS => (Next + 0.5) / rateHz;

    public double NextEndS => (Next + 0.5 + HalfSpanSteps) / rateHz;

    public bool NextIsSaturated => saturated[Slot(Next)];

    private long Next { get; set; }

    /// <summary>
    /// How long before and after a sample's centre the stage must be still: the kernel, and a little for the
    /// converter's own.
    /// </summary>
    public static double GuardS(double rateHz) => (HalfSpanSteps + ConverterSpanSteps) / rateHz;

    /// <summary>The share of the noise power at this frequency that passes.</summary>
    public static double PowerGain(double frequencyHz, double stepS) =>
        Math.Pow(Sinc.Of(frequencyHz * stepS), 6);

    /// <summary>
    /// Whether every sample that a reading at this time touches can be held beside the unfinished ones.
    /// </summary>
    public bool HasRoomFor(double timeS) => timeS * rateHz < Next + saturated.Length - 1;

    public void Add(Channel channel, double timeS, double value, bool isSaturated = false)
    {
        double position = timeS * rateHz;
        long nearest = (long)Math.Floor(position);
        long first = Math.Max(nearest - 1, Next);
        long last = Math.Min(nearest + 1, Next + saturated.Length - 1);
        for (long sample = first; sample <= last; sample++)
        {
            int slot = Slot(sample);
            double offset = position - sample - 0.5;
            moments[(slot * Channels) + (int)channel].Add(Kernel(Math.Abs(offset)), offset, value);
            saturated[slot] |= isSaturated;
        }
    }

    /// <summary>The oldest unfinished sample of a channel, or NaN if too many of its readings are missing.</summary>
    public double Value(Channel channel, double readingRateHz, double leastShare)
    {
        ref Moments sums = ref moments[(Slot(Next) * Channels) + (int)channel];
        return sums.Weight >= leastShare * readingRateHz / rateHz ? sums.ValueAtCentre() : double.NaN;
    }

    public void Advance()
    {
        int slot = Slot(Next);
        moments.AsSpan(slot * Channels, Channels).Clear();
        saturated[slot] = false;
        Next++;
    }

    /// <summary>The quadratic B-spline, at a distance from its centre that is counted in samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Kernel(double distance) =>
        distance < 0.5 ? 0.75 - (distance * distance) : (HalfSpanSteps - distance) * (HalfSpanSteps - distance) / 2;

    private int Slot(long sample) => (int)(((sample % saturated.Length) + saturated.Length) % saturated.Length);

    /// <summary>
    /// A weighted straight-line fit, so that uneven or lost readings cannot turn a drifting bias into an error.
    /// </summary>
    private struct Moments
    {
        // Readings that bunch in time give no slope, so their mean is taken.
        // Evenly spread ones have a variance of 0.25.
        private const double LeastOffsetVariance = 0.02;

        private double offsets;
        private double squares;
        private double values;
        private double products;
        private double origin;

        public double Weight { get; private set; }

        public void Add(double weight, double offset, double value)
        {
            if (Weight == 0)
                origin = value;
            Weight += weight;
            offsets += weight * offset;
            squares += weight * offset * offset;
            values += weight * (value - origin);
            products += weight * offset * (value - origin);
        }

        public readonly double ValueAtCentre()
        {
            double determinant = (Weight * squares) - (offsets * offsets);
            if (determinant > LeastOffsetVariance * Weight * Weight)
                return origin + (((squares * values) - (offsets * products)) / determinant);
            return origin + (values / Weight);
        }
    }
}
