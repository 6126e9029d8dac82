using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Records;
using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Ground.Periods;

/// <summary>Streams a recording through the demodulator that flies, and through the search for systematics.</summary>
internal sealed class Demodulation
{
    private readonly ModelAgreement agreement;

    /// <param name="periodEnded">Gets each period, and its mean temperature if the record has dates.</param>
    public Demodulation(Recording recording, PeriodPlan plan, Action<PeriodResult, double> periodEnded)
    {
        PeriodTemperatures? temperatures = recording.HasDates ? new PeriodTemperatures() : null;
        // The search for systematics stacks periods on each other, which needs them alike.
        SystematicsWatch? watch = plan.IsIrregular || plan.DoubtsPositions ? null : new SystematicsWatch();
        IFitWatcher? watcher = watch is null ? null : new Included(watch, recording.Exclusions);
        var driver = new DemodulatorDriver(
            grid => plan.SettingsFor(grid) with { Systematics = watcher },
            period =>
            {
                if (!plan.Wants(period))
                    return;
                period = recording.Exclusions.Apply(period);
                plan.Note(period);
                Rows.Add(period);
                periodEnded(period, temperatures?.MeanC(period) ?? double.NaN);
            }
        );
        DemodulatorSettings first = plan.SettingsFor(plan.FirstGrid);
        try
        {
            driver.Open(plan.FirstGrid);
            foreach (Memory<Sample> batch in recording.Settled(plan.Batches(), first.StepS))
            {
                Rows.Add(batch.Span);
                temperatures?.Add(batch.Span);
                plan.Feed(driver, batch.Span);
            }

            plan.Complete(driver);
        }
        catch (ArgumentException problem)
        {
            throw plan.Refusal(problem.Message);
        }

        plan.Review();
        agreement = driver.Agreement!;
        PeriodS = plan.IsIrregular ? null : first.PeriodS;
        HasNoiseModel = first.Noise is not null;
        Systematics = plan.DoubtsPositions ? null : watch?.Study();
    }

    /// <summary>Null if each period has a length of its own.</summary>
    public double? PeriodS { get; }

    public RowAccount Rows { get; } = new();

    public bool HasNoiseModel { get; }

    /// <summary>Null if the periods are irregular, or the positions in doubt.</summary>
    public SystematicsStudy? Systematics { get; }

    public static Demodulation Of(
        Recording recording,
        double? periodS,
        decimal? startS,
        Action<PeriodResult, double> periodEnded
    )
    {
        if (periodS is <= 0 or double.NaN)
            throw new InputException($"{Setting.PeriodS} {periodS}: a positive number is needed.");
        recording.WarnIfCalibrationIsIdle("demod");
        return new Demodulation(recording, recording.PlanPeriods(periodS, startS), periodEnded);
    }

    public IEnumerable<string> Disagreements()
    {
        for (int axis = 0; axis < 2; axis++)
        {
            if (agreement.Disagreement(axis) is { } ratio)
            {
                yield return $"The scatter on {"YZ"[axis]} disagrees with the noise model: "
                    + $"it suggests {ratio:G3} times the model's sigma. "
                    + "The model may be wrong, or the signal may change fast.";
            }
        }
    }

    /// <summary>All that the periods' own flags do not show, for a caller that words no remedies.</summary>
    public IEnumerable<string> Doubts() =>
        (Systematics?.Findings ?? [])
            .Select(finding =>
                $"{finding.Cause} affects {"YZ"[finding.Component]}. gapflight demod gives its size and its remedy."
            )
            .Concat(Disagreements());

    /// <summary>Shows the search each period as the notes flag it.</summary>
    private sealed class Included(IFitWatcher watch, Exclusions exclusions) : IFitWatcher
    {
        public void Add(DemodulatorSettings settings, PeriodResult result, PeriodSamples samples, JointFit fit) =>
            watch.Add(settings, exclusions.Apply(result), samples, fit);
    }
}
