using GapFlight.Flight.Records;
using GapFlight.Ground.Sources;
using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>Chooses a table's periods from its first flips, and says afterwards what does not fit them.</summary>
internal sealed class TablePeriods : PeriodPlan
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
        + $"Unless that is meant, check {Setting.Angle} and {Setting.AngleUnit}: the fit takes it for the real angle.";

    private readonly TableRecording recording;
    private readonly SampleTable table;
    private readonly PositionedSamples positions;
    private readonly Unsolved unsolved;
    private readonly RepeatedReadings repeats;
    private readonly FlipPeriods? cutter;
    private double largestSine;
    private double lastS;
    private long periods;
    private long stepped;

    // That of the sample at hand. The table itself has been read further.
    private long line;

    public TablePeriods(TableRecording recording, PositionedSamples positions, double? periodS, double? startS)
    {
        this.recording = recording;
        this.positions = positions;
        table = recording.Table;
        line = table.Line;
        unsolved = new Unsolved(table, positions);
        repeats = new RepeatedReadings(table.Axes);
        startS ??= UsualStartS();
        FirstGrid = new PeriodGrid(startS.Value, periodS ?? ChoosePeriodS(startS.Value));
        if (positions.FirstS - startS > MostPeriodsBeforeRecord * FirstGrid.PeriodS)
        {
            throw new InputException(
                $"{Setting.StartS}: it lies over {MostPeriodsBeforeRecord} periods before the first sample, "
                    + $"at {positions.FirstS + table.Time.OriginS} s."
            );
        }

        cutter = IsIrregular ? new FlipPeriods(Flips.Detector, FirstGrid.StartS, FirstGrid.PeriodS) : null;
    }

    public override PeriodGrid FirstGrid { get; }

    public override bool DoubtsPositions => positions.TurnsLate || positions.LooksReversed || MissesSchedule;

    private bool MissesSchedule => positions.Schedule is not null && stepped > periods / 2;

    private string SourceOfAngles =>
        positions.Schedule is null ? $"{Setting.Angle} and {Setting.AngleUnit}" : Setting.Schedule;

    private FlipFinder Flips => positions.Flips;

    public override DemodulatorSettings SettingsFor(PeriodGrid grid) =>
        recording.Settings.DemodulatorFor(grid) with
        {
            StepS = positions.StepS,
            Axes = table.Axes,
            DwellsFromAngle = positions.Dwells,
        };

    public override IEnumerable<Memory<Sample>> Batches()
    {
        foreach (Memory<Sample> batch in recording.Batches(positions))
        {
            Watch(batch.Span);
            yield return batch;
        }
    }

    public override void Feed(DemodulatorDriver driver, ReadOnlySpan<Sample> batch)
    {
        ReadOnlySpan<long> lines = recording.LatestLines;
        for (int index = 0; index < batch.Length; index++)
        {
            line = lines[index];
            if (cutter is null)
                driver.Add(batch[index]);
            else
                cutter.Add(driver, batch[index]);
        }

        lastS = batch[^1].TimeS;
    }

    public override void Complete(DemodulatorDriver driver)
    {
        if (cutter is null)
            driver.Complete();
        else
            cutter.Complete(driver, lastS + (positions.StepS / 2));
        if (cutter?.IdleS > 0)
            Warn($"{cutter.IdleS:0.###} s lie in long waits, far from any flip, and are left out.");
    }

    public override void Note(PeriodResult period)
    {
        periods++;
        if ((period.Flags & (PeriodFlags.BiasStep | PeriodFlags.Glitch)) != 0)
            stepped++;
        unsolved.Add(period);
    }

    public override void Review()
    {
        if (periods == 0)
            throw new InputException($"{Setting.StartS}: the record ends before it, on line {table.Line}.");
        if (!Flips.Turned)
            throw NoFlips();
        Remark(FirstGrid.PeriodS);
    }

    public override InputException Refusal(string reason) =>
        new($"{table.Name}, line {line}: {reason} Check {Setting.PeriodS} and the time column.");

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

    private void Watch(ReadOnlySpan<Sample> batch)
    {
        bool watchesPointing = table.Axes != SensorAxes.Both && (table.HasValid || positions.Dwells is null);
        foreach (ref readonly Sample sample in batch)
        {
            repeats.Add(sample);
            if (watchesPointing && sample.Status == SampleStatus.Valid)
                largestSine = Math.Max(largestSine, Math.Abs(Math.Sin(sample.AngleRad)));
        }
    }

    private void Warn(string text) => recording.Warn($"{table.Name}: {text}");

    private double ChoosePeriodS(double startS)
    {
        if (!Flips.Turned && positions.SawAll)
            throw NoFlips();
        if (positions.Schedule is { } schedule)
            return WithEnoughSamples(schedule.CycleS, "The schedule repeats");
        if (Flips.Turned && Flips.Count == 0)
            throw new InputException($"{table.Name}: {NoHalfTurn} If it is meant, give {Setting.PeriodS}.");
        if (Flips.FindPeriodS(positions.StepS) is { } cycleS)
            return WithEnoughSamples(cycleS, "The flips repeat");
        if (Flips.Count >= FlipsToShowPeriod)
        {
            IsIrregular = true;
            recording.Inform(
                "The flips are irregular, so each period runs from the middle of a dwell over the next two flips."
            );
            return FlipPeriods.LongestFor(positions, startS);
        }

        if (!positions.SawAll)
        {
            throw new InputException(
                $"{table.Name}: cannot find the period, since the {Flips.Count} flips up to line {table.Line} "
                    + $"are too few to show it. Give {Setting.PeriodS}."
            );
        }

        recording.Inform(
            $"The {Flips.Count} flip(s) are too few to show a period, so the whole record is taken as one."
        );
        return Math.Max(positions.LastAheadS + (positions.StepS / 2) - startS, 2 * positions.StepS);
    }

    private double WithEnoughSamples(double cycleS, string subject)
    {
        double samples = cycleS / positions.StepS;
        double fewest = positions.Motion is { HasDwells: false } ? Unsolved.AmpleSamples : TooFewDwellSamples;
        if (samples >= fewest)
        {
            recording.Inform($"{subject} every {cycleS} s, which is taken as the period.");
            return cycleS;
        }

        // Rounding must not add a cycle.
        double cycles = Math.Ceiling((Unsolved.AmpleSamples - 0.5) / samples);
        double periodS = (double)((decimal)cycles * (decimal)cycleS);
        recording.Inform(
            $"{subject} every {cycleS} s, with {samples:0.#} samples. A period needs more, so it is {periodS} s."
        );
        return periodS;
    }

    private InputException NoFlips() =>
        new(
            $"{table.Name}: there are no flips: the angle hardly changes up to line {table.Line}. "
                + $"Check {SourceOfAngles}. "
                + "For a sensor at rest, use gapflight characterize."
        );

    private void Remark(double periodS)
    {
        recording.WarnOf(positions.Warnings());
        foreach (string warning in repeats.Warnings())
            Warn(warning);
        if (Flips.Count == 0 || positions.IsNarrow)
            Warn(NoHalfTurn);
        if (MissesSchedule && !positions.TurnsLate)
        {
            Warn(
                $"the signal jumps within most periods, so the flips may not keep to {Setting.Schedule}. "
                    + $"Check it and {Setting.ScheduleStartS}, or leave it out to take the flips from the signal."
            );
        }

        if (!IsIrregular)
            RemarkOnPeriod(periodS);
        if (unsolved.Explain(periodS, recording.SettleS) is { } why)
            recording.Warn(why);

        if (table.Axes != SensorAxes.Both && largestSine < LargestPointingSine)
        {
            string size = table.HasValid ? $", up to {largestSine:0.0e0}," : "";
            recording.Warn(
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
            Warn(
                $"a period of {periodS} s does not fit the flips, which repeat every {foundS} s. "
                    + $"Give {Setting.PeriodS} {foundS}."
            );
        }

        if (cycleS is null && Flips.Count > 2 * FlipsToShowPeriod)
        {
            Warn(
                "the flips are irregular, so no one period fits them. "
                    + $"Leave out {Setting.PeriodS}, and the periods follow the flips."
            );
        }
    }
}
