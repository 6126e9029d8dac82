using GapFlight.Science.Fitting;

namespace GapFlight.Science;

/// <summary>Turns a stream of samples into one result a period. It holds one period in memory.</summary>
public sealed class Demodulator
{
    /// <summary>The most samples that one period may hold.</summary>
    public static int MaxSamplesPerPeriod => 2_000_000;

    // A longer silence is far more likely a corrupt time than a real gap, and would flood the output with empty rows.
    private const long MaxEmptyPeriods = 1_000_000;

    // A record may lose its first or last two samples and still count as covering the period.
    private const double EdgeSlackSteps = 3;

    // Tables often omit the flips, so only a hole longer than any flip makes a period partial.
    private const double LongestHoleFraction = 0.3;

    private readonly DemodulatorSettings settings;
    private readonly Action<PeriodResult> periodEnded;
    private readonly PeriodGrid grid;
    private readonly PeriodSolver solver;
    private readonly PeriodSamples kept = new();
    private readonly bool hasY;
    private readonly bool hasZ;
    private long index;
    private double startS;
    private double endS;
    private double lastTimeS = double.NegativeInfinity;
    private PeriodFlags flags;
    private PeriodNotes notes;
    private bool completed;

    /// <summary>Starts a record.</summary>
    /// <param name="settings">How to cut and fit it.</param>
    /// <param name="periodEnded">Receives every period in order, solved or not.</param>
    /// <exception cref="ArgumentException">The settings are impossible.</exception>
    public Demodulator(DemodulatorSettings settings, Action<PeriodResult> periodEnded)
    {
        ArgumentNullException.ThrowIfNull(settings);
        ArgumentNullException.ThrowIfNull(periodEnded);
        bool longerThanStep = settings.StepS > 0 && settings.PeriodS > settings.StepS;
        if (!longerThanStep || !double.IsFinite(settings.PeriodS + settings.StartS))
        {
            throw new ArgumentException(
                $"A period of {settings.PeriodS} s must be longer than the step of {settings.StepS} s."
            );
        }

        if (settings.PeriodS / settings.StepS > MaxSamplesPerPeriod)
        {
            throw new ArgumentException(
                $"A period of {settings.PeriodS} s holds more than {MaxSamplesPerPeriod} samples."
            );
        }

        bool needsNoise = settings.Method == FitMethod.Gls || settings.NoiseZ is not null;
        if (needsNoise && settings.Noise is null)
            throw new ArgumentException("GLS, and a separate model for z, both need a noise model.");

        this.settings = settings;
        this.periodEnded = periodEnded;
        grid = new PeriodGrid(settings.StartS, settings.PeriodS, settings.FirstIndex);
        solver = new PeriodSolver(settings);
        hasY = settings.Has(0);
        hasZ = settings.Has(1);
        Open(settings.FirstIndex);
    }

    internal ModelAgreement Agreement => solver.Uncertainty.Agreement;

    /// <summary>What has been learnt of an axis's noise, beyond the noise model.</summary>
    internal AxisNoise NoiseOf(int axis) => solver.Uncertainty.NoiseOf(axis);

    /// <summary>Goes on from what another demodulator of the same record has learnt of the noise.</summary>
    internal void Inherit(Demodulator earlier) => solver.Uncertainty.Inherit(earlier.solver.Uncertainty);

    /// <summary>Takes the next sample. One whose angle or acceleration is not finite counts as lost.</summary>
    /// <exception cref="ArgumentException">Time does not advance, or a limit is passed.</exception>
    public void Add(in Sample sample)
    {
        double timeS = sample.TimeS;
        bool continuesPeriod = timeS > lastTimeS && timeS < endS;
        if (!continuesPeriod || completed)
            Admit(timeS);
        double previousS = lastTimeS;
        lastTimeS = timeS;
        if (timeS < startS)
            return;
        if (timeS - previousS > EdgeSlackSteps * settings.StepS)
            NoteHole(previousS, timeS);

        if (sample.Status != SampleStatus.Valid)
            LeaveOut(sample.Status);
        else if (IsFinite(sample))
            kept.Add(sample);
    }

    /// <summary>Ends the record, and reports the period in progress.</summary>
    public void Complete()
    {
        if (!completed && lastTimeS >= startS)
        {
            NoteHole(lastTimeS, double.PositiveInfinity);
            Close();
        }

        completed = true;
    }

    /// <summary>
    /// Promises that no sample comes before <paramref name="timeS"/>, so that a period is reported the moment it ends.
    /// </summary>
    internal void AdvanceTo(double timeS)
    {
        while (timeS >= endS)
        {
            NoteHole(lastTimeS, timeS);
            Close();
        }
    }

    /// <summary>Reports every period before another grid, and cuts the last short if that begins within it.</summary>
    internal void GiveWayTo(PeriodGrid next)
    {
        AdvanceTo(next.StartS);
        if (index != next.FirstIndex - 1)
            return;
        if (endS - next.StartS > settings.StepS / 4)
            flags |= PeriodFlags.Partial;
        endS = next.StartS;
        Close();
    }

    /// <summary>
    /// Reports one period with ends of its own, for flips that keep no rhythm. It must be no longer than the settings'
    /// period. A record is given either this way or by <see cref="Add"/> and <see cref="Complete"/>.
    /// </summary>
    internal void AddPeriod(double fromS, double toS, ReadOnlySpan<Sample> samples)
    {
        startS = fromS;
        endS = toS;
        foreach (Sample sample in samples)
            Add(sample);
        Close();
    }

    private void LeaveOut(SampleStatus status)
    {
        flags |= status switch
        {
            SampleStatus.Saturated => PeriodFlags.Saturated,
            SampleStatus.Faulty => PeriodFlags.Fault,
            SampleStatus.AfterGap => PeriodFlags.Gap,
            _ => PeriodFlags.None,
        };
        notes |= status switch
        {
            SampleStatus.Retried => PeriodNotes.Retried,
            SampleStatus.Lost => PeriodNotes.SamplesLost,
            _ => PeriodNotes.None,
        };
    }

    // A sum is finite only if all its terms are.
    private bool IsFinite(in Sample sample) =>
        double.IsFinite(sample.AngleRad + (hasY ? sample.YMps2 : 0) + (hasZ ? sample.ZMps2 : 0));

    /// <summary>Refuses a time that cannot be right, and otherwise closes the periods that end before it.</summary>
    private void Admit(double timeS)
    {
        if (completed)
            throw new InvalidOperationException("The record is complete.");
        if (!(timeS > lastTimeS) || !double.IsFinite(timeS))
            throw new ArgumentException($"Time must advance, but {timeS} s follows {lastTimeS} s.");
        if ((timeS - endS) / settings.PeriodS > MaxEmptyPeriods)
        {
            throw new ArgumentException(
                $"The time {timeS} s lies more than {MaxEmptyPeriods} periods after {startS} s."
            );
        }

        AdvanceTo(timeS);
    }

    private void NoteHole(double fromS, double toS)
    {
        double uncoveredS = Math.Min(toS, endS) - Math.Max(fromS, startS);
        bool reachesIntoPeriod = uncoveredS > EdgeSlackSteps * settings.StepS;
        bool longerThanAFlip = toS - fromS > LongestHoleFraction * settings.PeriodS;
        if (reachesIntoPeriod && longerThanAFlip)
            flags |= PeriodFlags.Partial;
    }

    private void Close()
    {
        bool cutShort = settings.DwellsAtBothEnds && LacksAnEnd();
        PeriodResult result = solver.Solve(kept, index, startS, endS, flags);

        if (notes != PeriodNotes.None)
            result = result with { Notes = result.Notes | notes };

        // Any other flag already says why samples are missing.
        if (cutShort && result.Flags == PeriodFlags.None)
            result = result with { Flags = PeriodFlags.Partial };
        settings.Systematics?.Add(settings, result, kept, solver.Fit);
        Open(index + 1);
        periodEnded(result);
    }

    private bool LacksAnEnd()
    {
        double longestS = (LongestHoleFraction * settings.PeriodS) + (EdgeSlackSteps * settings.StepS);
        return kept.TimesS is [var firstS, .., var lastS] && Math.Max(firstS - startS, endS - lastS) > longestS;
    }

    private void Open(long next)
    {
        index = next;
        startS = grid.StartOf(next);
        endS = grid.StartOf(next + 1);
        flags = PeriodFlags.None;
        notes = PeriodNotes.None;
        kept.Clear();
    }
}
