using GapFlight.Recordings.Positions;
using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Recordings;

/// <summary>Chooses a table's periods from its first flips, and then streams it through the demodulator.</summary>
internal sealed class TableDemodulation(
    SampleTable table,
    PositionedSamples positions,
    Action<string> inform,
    Action<string> warn
)
{
    // A start further back than this is a mistake, such as a time on another clock.
    private const int MostPeriodsBeforeRecord = 1000;

    // With fewer flips, the lack of a period is blamed on their number and not on their timing.
    private const int FlipsToShowPeriod = 5;

    // How far a period may lie from a whole number of the flips' cycles, as a share of itself.
    private const double MisfitShare = 0.004;

    // Above this, the dwells lie off 0 and 180 degrees by design, and not by a pointing error.
    private const double LargestPointingSine = 0.1;

    // A cycle of no more dwell samples than an axis has unknowns leaves nothing over for sigma.
    private const double TooFewDwellSamples = 4.5;

    private const string NoHalfTurn =
        "the angle changes, but never by half a turn. "
        + "Unless that is meant, check --angle and --angle-unit: the fit takes it for the real angle.";

    private readonly Unsolved unsolved = new(table, positions);
    private readonly RepeatedReadings repeats = new(table.Axes);
    private double largestSine;
    private long periods;
    private long stepped;

    // That of the sample at hand. The table itself has been read further.
    private long line = table.Line;

    /// <summary>How much to drop from the start of each dwell.</summary>
    public double SettleS { get; init; }

    /// <summary>Whether the periods follow the flips. The settings' period is then only the longest allowed.</summary>
    public bool IsIrregular { get; private set; }

    /// <summary>Whether the positions seem wrong, which would pass for creep or a line in the bias.</summary>
    public bool DoubtsPositions => positions.TurnsLate || positions.LooksReversed || MissesSchedule;

    private bool MissesSchedule => positions.Schedule is not null && stepped > periods / 2;

    private FlipFinder Flips => positions.Flips;

    public (DemodulatorSettings Settings, ModelAgreement Agreement) Run(
        double? givenPeriodS,
        double? givenStartS,
        Action<PeriodResult> periodEnded,
        Func<PeriodGrid, double, DemodulatorSettings> settingsFor
    )
    {
        double startS = givenStartS ?? UsualStartS();
        double periodS = givenPeriodS ?? ChoosePeriodS(startS);
        DemodulatorSettings settings = settingsFor(new PeriodGrid(startS, periodS), positions.StepS);

        // The search for systematics stacks periods on each other, which needs them alike.
        if (IsIrregular)
            settings = settings with { Systematics = null };
        if (positions.FirstS - settings.StartS > MostPeriodsBeforeRecord * periodS)
        {
            throw new InputException(
                $"--start: it lies over {MostPeriodsBeforeRecord} periods before the first sample, "
                    + $"at {positions.FirstS + table.Time.OriginS} s."
            );
        }

        ModelAgreement agreement;
        try
        {
            agreement = Stream(settings, periodEnded);
        }
        catch (ArgumentException problem)
        {
            throw new InputException(
                $"{table.Name}, line {line}: {problem.Message} Check --period and the time column."
            );
        }

        if (periods == 0)
            throw new InputException($"--start: the record ends before it, on line {table.Line}.");
        if (!Flips.Turned)
            throw NoFlips();
        Remark(periodS);
        return (settings, agreement);
    }

    private static bool Misfits(double periodS, double cycleS)
    {
        double wholeCycles = Math.Max(1, Math.Round(periodS / cycleS));
        return Math.Abs(periodS - (wholeCycles * cycleS)) > MisfitShare * periodS;
    }

    private double UsualStartS()
    {
        double startS = positions.FirstS - (positions.StepS / 2);
        return positions.Schedule is null ? startS : Math.Max(startS, positions.ScheduleStartS);
    }

    private ModelAgreement Stream(DemodulatorSettings settings, Action<PeriodResult> periodEnded)
    {
        void Count(PeriodResult period)
        {
            periods++;
            if ((period.Flags & (PeriodFlags.BiasStep | PeriodFlags.Glitch)) != 0)
                stepped++;
            unsolved.Add(period);
            periodEnded(period);
        }

        var demodulator = new Demodulator(settings, Count);
        FlipPeriods? cutter = IsIrregular ? new(demodulator, Flips.Detector, settings.StartS, settings.PeriodS) : null;
        double lastS = Feed(demodulator, cutter, settings.StepS);
        if (cutter is null)
            demodulator.Complete();
        else
            cutter.Complete(lastS + (settings.StepS / 2));
        if (cutter?.IdleS > 0)
            warn($"{table.Name}: {cutter.IdleS:0.###} s lie in long waits, far from any flip, and are left out.");
        return demodulator.Agreement;
    }

    /// <summary>Gives every sample to the cutter, or else to the demodulator. Returns the time of the last.</summary>
    private double Feed(Demodulator demodulator, FlipPeriods? cutter, double stepS)
    {
        SettlingMask? settling = table.HasValid && SettleS > 0 ? new SettlingMask(SettleS, stepS) : null;
        bool watchesPointing = table.Axes != SensorAxes.Both && (table.HasValid || positions.Dwells is null);
        using var batches = new SampleBatches(table, positions);
        double lastS = 0;
        while (batches.Next() is { IsEmpty: false } samples)
        {
            for (int index = 0; index < samples.Length; index++)
            {
                Sample sample = samples[index];
                line = batches.LineOf(index);
                repeats.Add(sample);
                if (watchesPointing && sample.Status == SampleStatus.Valid)
                    largestSine = Math.Max(largestSine, Math.Abs(Math.Sin(sample.AngleRad)));
                if (settling is not null)
                    sample = settling.Apply(sample);
                if (cutter is null)
                    demodulator.Add(sample);
                else
                    cutter.Add(sample);
            }

            lastS = samples[^1].TimeS;
        }

        return lastS;
    }

    private double ChoosePeriodS(double startS)
    {
        if (!Flips.Turned && positions.SawAll)
            throw NoFlips();
        if (positions.Schedule is { } schedule)
            return WithEnoughSamples(schedule.CycleS, "The schedule repeats");
        if (Flips.Turned && Flips.Count == 0)
            throw new InputException($"{table.Name}: {NoHalfTurn} If it is meant, give --period.");
        if (Flips.FindPeriodS(positions.StepS) is { } cycleS)
            return WithEnoughSamples(cycleS, "The flips repeat");
        if (Flips.Count >= FlipsToShowPeriod)
        {
            IsIrregular = true;
            inform("The flips are irregular, so each period runs from the middle of a dwell over the next two flips.");
            return FlipPeriods.LongestFor(positions, startS);
        }

        if (!positions.SawAll)
        {
            throw new InputException(
                $"{table.Name}: cannot find the period, since the {Flips.Count} flips up to line {table.Line} "
                    + "are too few to show it. Give --period."
            );
        }

        inform($"The {Flips.Count} flip(s) are too few to show a period, so the whole record is taken as one.");
        return Math.Max(positions.LastAheadS + (positions.StepS / 2) - startS, 2 * positions.StepS);
    }

    private double WithEnoughSamples(double cycleS, string subject)
    {
        double samples = cycleS / positions.StepS;
        double fewest = positions.Motion is { HasDwells: false } ? Unsolved.AmpleSamples : TooFewDwellSamples;
        if (samples >= fewest)
        {
            inform($"{subject} every {cycleS} s, which is taken as the period.");
            return cycleS;
        }

        // Rounding must not add a cycle.
        double cycles = Math.Ceiling((Unsolved.AmpleSamples - 0.5) / samples);
        double periodS = (double)((decimal)cycles * (decimal)cycleS);
        inform($"{subject} every {cycleS} s, with {samples:0.#} samples. A period needs more, so it is {periodS} s.");
        return periodS;
    }

    private InputException NoFlips() =>
        new(
            $"{table.Name}: there are no flips: the angle hardly changes up to line {table.Line}. "
                + $"Check {(positions.Schedule is null ? "--angle and --angle-unit" : "--schedule")}. "
                + "For a sensor at rest, use gapflight characterize."
        );

    private void Remark(double periodS)
    {
        foreach (string warning in positions.Warnings())
            warn(warning);
        foreach (string warning in repeats.Warnings())
            warn($"{table.Name}: {warning}");
        if (Flips.Count == 0 || positions.IsNarrow)
            warn($"{table.Name}: {NoHalfTurn}");
        if (MissesSchedule && !positions.TurnsLate)
        {
            warn(
                $"{table.Name}: the signal jumps within most periods, so the flips may not keep to --schedule. "
                    + "Check it and --schedule-start, or leave it out to take the flips from the signal."
            );
        }

        if (!IsIrregular)
            RemarkOnPeriod(periodS);
        if (unsolved.Explain(periodS, SettleS) is { } why)
            warn(why);

        if (table.Axes != SensorAxes.Both && largestSine < LargestPointingSine)
        {
            string size = table.HasValid ? $", up to {largestSine:0.0e0}," : "";
            warn(
                "With one axis a pointing error cannot be corrected: "
                    + $"sin(angle){size} times the other component stays in the result."
            );
        }
    }

    private void RemarkOnPeriod(double periodS)
    {
        double? cycleS = Flips.FindPeriodS(positions.StepS);
        if (cycleS is { } foundS && Misfits(periodS, foundS))
        {
            warn(
                $"{table.Name}: a period of {periodS} s does not fit the flips, which repeat every {foundS} s. "
                    + $"Give --period {foundS}."
            );
        }

        if (cycleS is null && Flips.Count > 2 * FlipsToShowPeriod)
        {
            warn(
                $"{table.Name}: the flips are irregular, so no one period fits them. "
                    + "Leave out --period, and the periods follow the flips."
            );
        }
    }
}
