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

    // How far a period may lie from a whole number of the flips' cycles, as a share of itself.
    private const double MisfitShare = 0.004;

    // Above this, the dwells lie off 0 and 180 degrees by design, and not by a pointing error.
    private const double LargestPointingSine = 0.1;

    private const string NoHalfTurn =
        "the angle changes, but never by half a turn. "
        + $"Unless that is meant, check {Setting.Angle} and {Setting.AngleUnit}: the fit takes it for the real angle.";

    private readonly TableRecording recording;
    private readonly SampleTable table;
    private readonly PositionedSamples positions;
    private readonly Unsolved unsolved;
    private readonly FlipPeriods? cutter;
    private readonly bool periodIsGiven;
    private double largestSine;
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
        startS ??= UsualStartS();
        periodIsGiven = periodS is not null;
        PeriodChoice? choice = periodIsGiven ? null : Choose(startS.Value);
        FirstGrid = new PeriodGrid(startS.Value, periodS ?? choice!.PeriodS);
        if (FirstS - startS > MostPeriodsBeforeRecord * FirstGrid.PeriodS)
        {
            throw new InputException(
                $"{Setting.StartS}: it lies over {MostPeriodsBeforeRecord} periods before the first sample, "
                    + $"at {FirstS + table.Time.OriginS} s."
            );
        }

        if (choice?.FlipsInPeriod is { } flips)
            cutter = new FlipPeriods(Flips.Detector, flips, FirstGrid, positions.StepS);
        IsIrregular = cutter is not null;
    }

    public override PeriodGrid FirstGrid { get; }

    public override bool DoubtsPositions => positions.FeignsSystematics || MissesSchedule;

    private bool MissesSchedule => positions.Options.Schedule is not null && stepped > periods / 2;

    private string SourceOfAngles =>
        positions.Options.Schedule is null ? $"{Setting.Angle} and {Setting.AngleUnit}" : Setting.Schedule;

    private FlipFinder Flips => positions.Flips;

    private double FirstS => positions.Head[0].TimeS;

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
    }

    public override void Complete(DemodulatorDriver driver)
    {
        if (cutter is null)
            driver.Complete();
        else
            cutter.Complete(driver);
        if (cutter?.IdleS > 0)
            Warn($"{cutter.IdleS:0.###} s lie in long waits, far from any flip, and are left out.");
    }

    public override void Note(PeriodResult period)
    {
        periods++;
        bool isFlagged = (period.Flags & (PeriodFlags.BiasStep | PeriodFlags.Glitch)) != 0;
        if (isFlagged || (period.Notes & PeriodNotes.Jumped) != 0)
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
        double startS = FirstS - (positions.StepS / 2);
        return positions.Options.Schedule is null ? startS : Math.Max(startS, positions.ScheduleStartS);
    }

    private void Watch(ReadOnlySpan<Sample> batch)
    {
        if (table.Axes == SensorAxes.Both || (!table.HasValid && positions.Dwells is not null))
            return;
        foreach (ref readonly Sample sample in batch)
        {
            if (sample.Status == SampleStatus.Valid)
                largestSine = Math.Max(largestSine, Math.Abs(Math.Sin(sample.AngleRad)));
        }
    }

    private void Warn(string text) => recording.Warn($"{table.Name}: {text}");

    private PeriodChoice Choose(double startS)
    {
        if (!Flips.Turned && positions.SawAll)
            throw NoFlips();

        // Codes for positions would pass for small angles.
        if (Flips.IsNarrow && table.AngleUnitIsAssumed && positions.Dwells is not null)
            throw new InputException($"{table.Name}: {NoHalfTurn} If it is meant, give {Setting.AngleUnit} rad.");
        PeriodChoice choice =
            PeriodChoice.For(positions, table.Axes, startS)
            ?? throw new InputException(
                $"{table.Name}: cannot find the period, since the {Flips.Count} flips up to line {table.Line} "
                    + $"are too few to show it. Give {Setting.PeriodS}."
            );
        recording.Inform(choice.Reason);
        return choice;
    }

    private InputException NoFlips() =>
        new(
            $"{table.Name}: there are no flips: the angle hardly changes up to line {table.Line}. "
                + $"Check {SourceOfAngles}. "
                + "For a sensor at rest, use gapflight characterize."
        );

    private void Remark(double periodS)
    {
        recording.WarnOf(recording.Doubts(positions));
        if (Flips.IsNarrow && table.AngleUnitIsAssumed)
            Warn(NoHalfTurn);
        if (MissesSchedule && !positions.TurnsLate)
        {
            Warn(
                $"the signal jumps within most periods, so the flips may not keep to {Setting.Schedule}. "
                    + $"Check it and {Setting.ScheduleStartS}, or leave it out to take the flips from the signal."
            );
        }

        string? why = unsolved.Explain(periodS, recording.SettleS, periodIsGiven ? BetterPeriod : () => null);
        if (why is null && periodIsGiven && Misfit(periodS) is { } misfit && BetterPeriod() is { } advice)
            why = $"{misfit} {advice}";
        if (why is not null)
            Warn(why);

        if (table.Axes != SensorAxes.Both && largestSine < LargestPointingSine)
        {
            string size = table.HasValid ? $", up to {largestSine:0.0e0}," : "";
            recording.Inform(
                "With one axis a pointing error cannot be corrected: "
                    + $"sin(angle){size} times the other component stays in the result."
            );
        }
    }

    private string? Misfit(double periodS)
    {
        // The fit is exact in any window. Only one that holds few cycles depends on where it cuts them.
        if (Flips.UsualCycleS < PeriodChoice.AmpleSamples * positions.StepS)
            return null;
        return Flips.FindPeriodS(positions.StepS) switch
        {
            null when Flips.Count > 2 * PeriodChoice.FlipsToShowPeriod =>
                "the flips are irregular, so no one period fits them.",
            { } cycleS when Misfits(periodS, cycleS) =>
                $"a period of {periodS} s does not fit the flips, which repeat every {cycleS} s.",
            _ => null,
        };
    }

    /// <summary>Names what would have been chosen. Null if that is what was given.</summary>
    private string? BetterPeriod()
    {
        PeriodChoice? choice = PeriodChoice.For(positions, table.Axes, FirstGrid.StartS);
        if (choice is { FlipsInPeriod: null })
            return choice.PeriodS == FirstGrid.PeriodS ? null : $"Give {Setting.PeriodS} {choice.PeriodS:G10}.";
        return StatedPeriodS(recording) is null
            ? $"Leave out {Setting.PeriodS}, and the periods follow the flips."
            : "Take sequence.period_s out of the profile, and the periods follow the flips.";
    }
}
