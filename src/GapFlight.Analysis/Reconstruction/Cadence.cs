using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The time scales of a record, from its head. They need only be roughly right.</summary>
/// <param name="FlipS">The usual time from one flip to the next.</param>
/// <param name="StartS">When one of the spans to be averaged starts.</param>
internal sealed record Cadence(double StepS, double FlipS, double StartS, double? EveryS, int NodesPerFlip)
{
    /// <summary>More than any pointing error, less than any turn.</summary>
    public const double TurnRad = 0.5;

    /// <summary>
    /// A fast record is averaged down to between this many nodes a flip and twice as many. That bounds the work, and
    /// keeps what a sensor's filter does to its noise at high frequencies out of the fit.
    /// </summary>
    public const int FineNodesPerFlip = 128;

    // One period of the usual pattern, with a turn at each end. Over more, the record says too little about the signal.
    private const double LongestGapFlips = 5;

    // A step this much longer than usual has lost a sample.
    private const double HoleSteps = 1.75;

    public int SamplesPerNode { get; } = (int)Math.Clamp(FlipS / StepS / NodesPerFlip, 1, RecordWindow.MostPerNode);

    public double NodeS => SamplesPerNode * StepS;

    public double LongestGapS => LongestGapFlips * FlipS;

    /// <summary>The mean of the steps near the median, so that neither jitter nor gaps move it.</summary>
    public static double StepOf(IReadOnlyList<Sample> head)
    {
        double[] stepsS = [.. head.Skip(1).Zip(head, (later, earlier) => later.TimeS - earlier.TimeS)];
        double medianS = Vectors.Median(stepsS);
        return stepsS.Where(stepS => stepS < HoleSteps * medianS).Average();
    }

    /// <summary>The number of the span that holds this time. Without averaging, all is one span.</summary>
    public long SpanOf(double timeS) => EveryS is { } everyS ? (long)Math.Floor((timeS - StartS) / everyS) : 0;
}
