using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// A table's samples with their angles, and the rule that finds their dwells. It looks at the head of the table to
/// learn how the sensor moves, and then streams the rest.
/// </summary>
internal sealed class PositionedSamples
{
    private const int RowsForStep = 256;
    private const int MostRowsAhead = 500_000;

    // The checks of sense and settling see the head, or this many rows if that is shorter.
    private const int RowsForChecks = 50_000;

    // A step this many times the median has lost a sample. Jitter stays below it.
    private const double GapSteps = 1.75;

    // Two flips enclose a dwell, if there are dwells. Two periods hold them, if there are flips.
    private const int FlipsForMotion = 2;
    private const int PeriodsForMotion = 2;

    private readonly SampleTable table;
    private readonly PositionOptions options;
    private readonly AngleSource source;
    private readonly List<Sample> head = [];
    private readonly int rowsAhead;
    private int given;

    /// <param name="periodS">If it is known, the look ahead is short, so that a pipe's results are not held up.</param>
    public PositionedSamples(SampleTable table, PositionOptions options, double? periodS, Action<string> inform)
    {
        this.table = table;
        this.options = options;
        source = new AngleSource(table, options, inform);
        LookAhead(periodS ?? options.Schedule?.CycleS);
        rowsAhead = head.Count;
        StepS = UsualStepS();
        FirstS = head[0].TimeS;
        LastAheadS = head[^1].TimeS;
        Dwells = table.HasValid ? null : options.Rule;
        if (table.HasValid || !Flips.Turned)
            return;

        Motion = new Motion(Valid(), Flips.TimesS, CycleS, StepS, options.Rule.ToleranceRad);
        if (Motion.HasDwells)
            return;
        Dwells = null;
        inform(
            "The angle does not stand still from one sample to the next, as in a rotation, a sweep or one reading "
                + "a position. So every sample is used."
        );
        if (Flips.Count == 0)
            FindNarrowSweeps();
    }

    public FlipFinder Flips { get; private set; } = new();

    /// <summary>Null if the table marks its dwells, or if it has none and every sample counts.</summary>
    public DwellRule? Dwells { get; }

    /// <summary>Null if the table marks its dwells, or its head does not turn.</summary>
    public Motion? Motion { get; }

    public double StepS { get; }

    public double FirstS { get; }

    /// <summary>The time of the last sample of the head.</summary>
    public double LastAheadS { get; }

    /// <summary>Whether the head is the whole record.</summary>
    public bool SawAll { get; private set; }

    /// <summary>Whether the sweeps span less than half a turn, so that a wrong unit could be the cause.</summary>
    public bool IsNarrow { get; private set; }

    /// <summary>Whether the sensor turns within what pass for dwells. Known after <see cref="Warnings"/>.</summary>
    public bool TurnsLate { get; private set; }

    /// <summary>Whether the opposite sense fits much better. Known after <see cref="Warnings"/>.</summary>
    public bool LooksReversed { get; private set; }

    public FlipSchedule? Schedule => options.Schedule;

    public double ScheduleStartS => source.ScheduleStartS;

    private double CycleS => Flips.UsualCycleS ?? head[^1].TimeS - head[0].TimeS;

    /// <summary>As <see cref="SampleTable.ReadPlain"/>.</summary>
    public int ReadPlain(Span<Sample> samples, Span<long> lines)
    {
        int count = given < rowsAhead ? 0 : source.ReadPlain(samples, lines);
        bool learns = !Flips.HasEnough || head.Count < RowsForChecks;
        for (int i = 0; learns && i < count; i++)
            Learn(samples[i]);
        return count;
    }

    public bool TryRead(out Sample sample)
    {
        if (given < rowsAhead)
        {
            sample = head[given++];
            return true;
        }

        if (!source.TryRead(out sample))
            return false;
        Learn(sample);
        return true;
    }

    /// <summary>What was left out of the table, and what casts doubt on the positions, once it is read.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (string warning in table.Warnings().Concat(source.Warnings()))
            yield return warning;
        if (!Flips.Turned)
            yield break;

        PeriodSamples kept = Kept();
        if (table.Axes == SensorAxes.Both && SenseCheck.BetterReversed(kept, CycleS) is { } ratio)
        {
            LooksReversed = true;
            yield return $"{table.Name}: the sense of rotation looks reversed, and then these results are wrong. "
                + $"The opposite sense fits {Math.Min(ratio, 1e6):0.##} times better. "
                + $"{(options.Reverse ? "Leave out" : "Give")} {Setting.Reverse}, "
                + $"unless {Setting.Y} and {Setting.Z} are swapped or one is mirrored.";
        }

        if (Motion is { HasDwells: false } && options.Rule.SettleS > 0)
            yield return $"{Setting.SettleS} is not applied, since the record has no dwells.";
        if (Dwells is null)
            yield break;
        foreach (string warning in EdgeWarnings(new LateTurns(kept, StepS)))
            yield return warning;
    }

    private void Learn(in Sample sample)
    {
        Flips.Add(sample.TimeS, sample.AngleRad);
        if (head.Count < RowsForChecks)
            head.Add(sample);
    }

    private IEnumerable<string> EdgeWarnings(LateTurns turns)
    {
        TurnsLate = turns.BeginUnturned;
        if (turns.AfterS(options.Rule.SettleS) is { } afterS)
        {
            yield return $"{table.Name}: the signal still moves after each turn, as it does if the angle is the one "
                + $"commanded and not the one reached. Give {Setting.SettleS} {afterS}.";
        }

        if (turns.BeforeS() is { } beforeS)
        {
            string advice = Schedule is null
                ? $"To take the flips from the signal, give {Setting.Angle} none."
                : $"Move {Setting.ScheduleStartS}, or end each dwell with turn:{beforeS}.";
            yield return $"{table.Name}: the signal moves up to {beforeS} s before each turn. {advice}";
        }
    }

    private void LookAhead(double? periodS)
    {
        double turnedS = double.PositiveInfinity;
        bool Suffices() =>
            periodS is null
                ? Flips.HasEnough
                : Flips.Count >= FlipsForMotion || head[^1].TimeS > turnedS + (PeriodsForMotion * periodS);

        // A table that marks its dwells has nothing to show but its period.
        int mostRows = table.HasValid && periodS is not null ? RowsForStep : MostRowsAhead;
        while (head.Count < RowsForStep || (head.Count < mostRows && !Suffices()))
        {
            SawAll = !source.TryRead(out Sample sample);
            if (SawAll)
                break;
            head.Add(sample);
            Flips.Add(sample.TimeS, sample.AngleRad);
            if (Flips.Turned)
                turnedS = Math.Min(turnedS, sample.TimeS);
        }
    }

    /// <summary>The mean of the steps near the median, so that neither jitter nor gaps move it.</summary>
    private double UsualStepS()
    {
        if (head.Count < 2)
            throw new InputException($"{table.Name}: the table holds {head.Count} usable row(s), which is too few.");
        double[] stepsS =
        [
            .. head.Take(RowsForStep).Skip(1).Zip(head, (later, earlier) => later.TimeS - earlier.TimeS),
        ];
        double medianS = Vectors.Median(stepsS);
        return stepsS.Where(stepS => stepS < GapSteps * medianS).DefaultIfEmpty(medianS).Average();
    }

    private List<Sample> Valid() => head.FindAll(sample => sample.Status == SampleStatus.Valid);

    private PeriodSamples Kept()
    {
        // The checks need only a few cycles, and a long head would slow a long record down.
        double untilS = Flips.Count > 2 * FlipsForMotion ? Flips.TimesS[2 * FlipsForMotion] : double.PositiveInfinity;
        List<Sample> valid =
        [
            .. head.TakeWhile((sample, row) => row < RowsForChecks || sample.TimeS < untilS)
                .Where(sample => sample.Status == SampleStatus.Valid),
        ];
        return Motion.InDwells(valid, Dwells, CycleS, StepS);
    }

    private void FindNarrowSweeps()
    {
        double[] anglesRad = [.. head.Select(sample => sample.AngleRad).Where(double.IsFinite)];
        double[] offsetsRad = [.. anglesRad.Select(angleRad => Angles.Wrap(angleRad - anglesRad[0]))];
        IsNarrow = true;
        Flips = new FlipFinder(FlipDetector.Between(anglesRad[0] + offsetsRad.Min(), anglesRad[0] + offsetsRad.Max()));
        foreach (Sample sample in head)
            Flips.Add(sample.TimeS, sample.AngleRad);
    }
}
