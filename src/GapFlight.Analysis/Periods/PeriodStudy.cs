using GapFlight.Analysis.Design;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Periods;

/// <summary>What is known of how some periods were measured.</summary>
/// <param name="CorrelationsOf">
/// For an axis, what the noise model predicts between periods. Null without a model.
/// </param>
internal sealed record PeriodOrigin(double PeriodS, Func<Pattern> Pattern, Func<int, double[]>? CorrelationsOf);

/// <summary>One axis of a <see cref="PeriodStudy"/>.</summary>
internal sealed record AxisStudy(PeriodScatter Scatter, double[] Correlations, RunningMean Mean)
{
    public SinusoidFit? Sinusoid { get; set; }
}

/// <summary>What a span of periods says, with the correlations between them counted.</summary>
internal sealed class PeriodStudy
{
    // A table may give its times to a millisecond.
    private const double SamePeriodS = 1e-3;

    private readonly List<PeriodResult> used;
    private readonly Pattern? pattern;

    /// <exception cref="ArgumentException">No period can be used.</exception>
    public PeriodStudy(IReadOnlyList<PeriodResult> given, PeriodOrigin? origin)
    {
        int[] present =
        [
            .. Enumerable.Range(0, 2).Where(axis => given.Any(period => double.IsFinite(period[axis].MeanMps2))),
        ];
        Periods = [.. given.Select(period => FlaggedIfIncomplete(period, present))];
        used = [.. Periods.Where(period => period.Flags == PeriodFlags.None)];
        if (used.Count == 0 || present.Length == 0)
        {
            throw new ArgumentException(
                $"All {Periods.Count} period(s) are flagged or empty, so there is nothing to average."
            );
        }

        // The origin says nothing of periods of another length.
        if (origin is not null && !AllLast(used, origin.PeriodS))
            origin = null;

        pattern = origin?.Pattern();
        CorrelationsFromModel = origin?.CorrelationsOf is not null;
        foreach (int axis in present)
        {
            var scatter = new PeriodScatter(used, axis);
            double[] correlations = origin?.CorrelationsOf?.Invoke(axis) ?? scatter.NoiseCorrelations();
            var mean = new RunningMean(correlations);
            foreach (PeriodResult period in Periods)
                mean.Add(period);
            Axes[axis] = new AxisStudy(scatter, correlations, mean);
        }
    }

    public IReadOnlyList<PeriodResult> Periods { get; }

    /// <summary>Y and Z. Null for one that the record lacks.</summary>
    public AxisStudy?[] Axes { get; } = new AxisStudy?[2];

    public bool CorrelationsFromModel { get; }

    public double? SinusoidHz { get; private set; }

    /// <summary>For the counts and times, which the axes share.</summary>
    public RunningMean AnyMean => (Axes[0] ?? Axes[1])!.Mean;

    public PeriodStudy WithSinusoid(double frequencyHz, bool withOffset)
    {
        double Gain(PeriodResult period) =>
            pattern is null
                ? Sinc.Of(frequencyHz * (period.EndS - period.StartS))
                : PatternSpectrum.MeanGain(pattern, frequencyHz);

        SinusoidHz = frequencyHz;
        for (int axis = 0; axis < 2; axis++)
        {
            if (Axes[axis] is { } study)
                study.Sinusoid = SinusoidFit.Of(used, axis, frequencyHz, withOffset, study.Correlations, Gain);
        }

        return this;
    }

    private static bool AllLast(List<PeriodResult> periods, double lengthS) =>
        periods.All(period => Math.Abs(period.EndS - period.StartS - lengthS) < SamePeriodS);

    private static PeriodResult FlaggedIfIncomplete(PeriodResult period, int[] axes)
    {
        bool incomplete = axes.Any(axis => !double.IsFinite(period[axis].MeanMps2 + period[axis].SigmaMps2));
        return period.Flags == PeriodFlags.None && incomplete ? period with { Flags = PeriodFlags.NoSigma } : period;
    }
}
