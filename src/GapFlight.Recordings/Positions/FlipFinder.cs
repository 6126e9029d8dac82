using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>Times the first flips of a record, and finds the period in which they repeat.</summary>
internal sealed class FlipFinder(FlipDetector? detector = null)
{
    // Ten periods of the usual pattern.
    private const int EnoughFlips = 41;

    // More than any pointing error, less than any turn.
    private const double TurnRad = 0.3;

    // A period is believed if it has been timed three times or more, and most of the timings agree.
    private const int FewestSpans = 3;
    private const double AgreeingShare = 0.8;

    // Timings agree if they differ by no more than the sampling, or the stage's own irregularity, explains.
    private const double SlackSteps = 1.5;
    private const double SlackShare = 0.015;

    // That irregularity is of single flips. If it grew with the span, any flips would repeat in some long one.
    private const int MostFlipsOfSlack = 4;

    // Nor may it grow with one long wait, which would lie in many spans.
    private const double MostSlackOfCycle = 0.04;

    // The logger's clock and the stage's may differ in rate by this much.
    private const double ClockError = 2e-4;

    private readonly List<double> flipsS = [];
    private FlipDetector running = detector ?? new FlipDetector();
    private double firstAngleRad = double.NaN;

    /// <summary>What counts as a flip, in its state before any sample.</summary>
    public FlipDetector Detector { get; } = detector ?? new FlipDetector();

    public IReadOnlyList<double> TimesS => flipsS;

    public bool HasEnough => flipsS.Count >= EnoughFlips;

    public int Count => flipsS.Count;

    /// <summary>Whether the angle ever left its first value.</summary>
    public bool Turned { get; private set; }

    /// <summary>Whether it spans well under half a turn, so that a wrong unit could be the cause.</summary>
    public bool IsNarrow { get; private init; }

    /// <summary>The median time from a flip to the next but one, or null before there are two.</summary>
    public double? UsualCycleS =>
        flipsS.Count switch
        {
            < 2 => null,
            2 => 2 * (flipsS[1] - flipsS[0]),
            _ => Vectors.Median([.. flipsS.Skip(2).Zip(flipsS, (later, earlier) => later - earlier)]),
        };

    public void Add(double timeS, double angleRad)
    {
        if (HasEnough || double.IsNaN(angleRad))
            return;
        if (double.IsNaN(firstAngleRad))
            firstAngleRad = angleRad;
        Turned |= Math.Abs(Angles.Wrap(angleRad - firstAngleRad)) > TurnRad;
        if (running.Add(timeS, angleRad))
            flipsS.Add(running.CrossedS);
    }

    /// <summary>These flips, or for a range of less than half a turn, its passages through the middle.</summary>
    public FlipFinder ForRangeOf(List<Sample> head)
    {
        (double lowRad, double highRad) = (firstAngleRad, firstAngleRad);
        foreach (Sample sample in head)
        {
            double angleRad = firstAngleRad + Angles.Wrap(sample.AngleRad - firstAngleRad);
            (lowRad, highRad) = (double.MinNumber(lowRad, angleRad), double.MaxNumber(highRad, angleRad));
            if (highRad - lowRad > Math.PI - TurnRad)
                return this;
        }

        var narrow = new FlipFinder(FlipDetector.Between(lowRad, highRad)) { IsNarrow = true };
        foreach (Sample sample in head)
            narrow.Add(sample.TimeS, sample.AngleRad);
        return narrow;
    }

    /// <summary>
    /// The shortest time in which the flips repeat, or null if they do not, or not often enough to tell.
    /// </summary>
    public double? FindPeriodS(double stepS)
    {
        // A period ends on the side where it began, so it holds an even number of flips.
        for (int flips = 2; flips + FewestSpans <= flipsS.Count; flips += 2)
        {
            // Among many long spans, a few agree by chance, so a long pattern must be seen twice over.
            if (flips > MostFlipsOfSlack && flipsS.Count < 2 * flips)
                break;
            double[] spansS = [.. flipsS.Skip(flips).Zip(flipsS, (later, earlier) => later - earlier)];
            double medianS = Vectors.Median(spansS);
            double irregularS = SlackShare * medianS * Math.Min(flips, MostFlipsOfSlack) / flips;
            irregularS = Math.Min(irregularS, MostSlackOfCycle * UsualCycleS!.Value);
            double slackS = Math.Max(Math.Min(SlackSteps * stepS, UsualCycleS.Value / 4), irregularS);
            double[] agreeing = [.. spansS.Where(spanS => Math.Abs(spanS - medianS) <= slackS)];
            if (agreeing.Length < AgreeingShare * spansS.Length)
                continue;

            // Taking the median sorted the spans, so the first and last give their range.
            double cycles = Math.Max(1, (double)agreeing.Length / flips);
            double timingErrorS = (stepS + agreeing[^1] - agreeing[0]) / (2 * cycles);
            return Roundest(agreeing.Average(), timingErrorS + (ClockError * medianS));
        }

        return null;
    }

    /// <summary>People choose round periods, so take the roundest that the timing allows.</summary>
    private static double Roundest(double value, double slack)
    {
        for (int exponent = (int)Math.Floor(Math.Log10(value)); ; exponent--)
        {
            double scale = Math.Pow(10, Math.Abs(exponent));
            double rounded = exponent < 0 ? Math.Round(value * scale) / scale : Math.Round(value / scale) * scale;
            if (Math.Abs(rounded - value) <= slack)
                return rounded;
        }
    }
}
