using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// A table's samples with their angles. The head of the table shows how often the sensor flips and whether its turns
/// are usable. The rest is streamed, and the geometry is checked on all of it.
/// </summary>
internal sealed class PositionedSamples
{
    private const int RowsForStep = 256;
    private const int MostRowsAhead = 500_000;

    // What is judged on single samples needs only a few cycles, and more would slow a long record down.
    private const int RowsForChecks = 20_000;
    private const int FlipsForChecks = 5;

    // A step this many times the median has lost a sample. Jitter stays below it.
    private const double GapSteps = 1.75;

    // The search for systematics stacks the visits of a few positions, and a sweep has none.
    private const int MostPositions = 4;

    // Somebody may be waiting at the end of a pipe. Two flips enclose a dwell, and two periods hold them.
    private const int FlipsOfPipe = 2;
    private const int PeriodsOfPipe = 2;

    private readonly SampleTable table;
    private readonly AngleSource source;
    private readonly List<Sample> head = [];
    private readonly Queue<double> thirdsMps2 = new();
    private readonly Stays stays;
    private int given;

    /// <param name="periodS">If it is known, the look ahead is short.</param>
    public PositionedSamples(SampleTable table, PositionOptions options, double? periodS, Action<string> inform)
    {
        this.table = table;
        Options = options;
        table.ThirdsMps2 = thirdsMps2;
        source = new AngleSource(table, options, inform);
        LookAhead(periodS ?? options.Schedule?.CycleS);
        StepS = UsualStepS();
        if (Flips.Turned)
            Flips = Flips.ForRangeOf(head);
        CycleS = Flips.UsualCycleS ?? periodS ?? head[^1].TimeS - head[0].TimeS;
        if (!table.HasValid)
            Dwells = ChooseDwells();
        if (!table.HasValid && Dwells is null)
            inform("Nothing shows that motion disturbs the readings, so every sample is used, at its own angle.");
        stays = new Stays(Dwells, CycleS);
        IEnumerable<double> tenthsRad = head.Select(sample => Math.Round(10 * sample.AngleRad)).Distinct();
        bool sweeps = !table.HasValid && Dwells is null && tenthsRad.Skip(MostPositions).Any();
        bool angleIsNoisy = options.ToleranceRad is null && Dwells?.ToleranceRad > DwellRule.DefaultToleranceRad;
        FeignsSystematics = sweeps || angleIsNoisy;
    }

    public PositionOptions Options { get; }

    public FlipFinder Flips { get; } = new();

    /// <summary>Null if the table marks its dwells, or if every sample counts.</summary>
    public DwellRule? Dwells { get; }

    public double StepS { get; }

    /// <summary>The samples that were looked at before any was given.</summary>
    public IReadOnlyList<Sample> Head => head;

    /// <summary>Whether the head is the whole record.</summary>
    public bool SawAll { get; private set; }

    /// <summary>Whether something would pass for a systematic error. <see cref="Warnings"/> may set it.</summary>
    public bool FeignsSystematics { get; private set; }

    /// <summary>Whether the sensor turns within what pass for dwells. Set by <see cref="Warnings"/>.</summary>
    public bool TurnsLate { get; private set; }

    public double ScheduleStartS => source.ScheduleStartS;

    private double CycleS { get; }

    /// <summary>As <see cref="SampleTable.ReadPlain"/>.</summary>
    public int ReadPlain(Span<Sample> samples, Span<long> lines)
    {
        int count = given < head.Count ? 0 : source.ReadPlain(samples, lines);
        Learn(samples[..count], isNew: true);
        return count;
    }

    public bool TryRead(out Sample sample)
    {
        bool isNew = given == head.Count;
        if (!isNew)
            sample = head[given++];
        else if (!source.TryRead(out sample))
            return false;
        Learn(new ReadOnlySpan<Sample>(in sample), isNew);
        return true;
    }

    /// <summary>The first cycles, with what the fit will not get masked.</summary>
    public List<Sample> FirstCycles()
    {
        List<Sample> first = First();
        return Dwells is null ? first : [.. TurnMask.Apply(first, Dwells, StepS, CycleS)];
    }

    /// <summary>What was left out of the table, and what casts doubt on the positions, once it is read.</summary>
    public IEnumerable<string> Warnings()
    {
        List<string?> doubts = [];
        if (Flips.Turned)
        {
            stays.Complete();
            var geometry = new Geometry(stays, table, Options);
            LateTurns? edges = Dwells is null ? null : new LateTurns(FirstCycles(), StepS, Options);
            TurnsLate = edges?.BeginUnturned == true;
            doubts.Add(geometry.Mistake() ?? (TurnsLate ? null : geometry.Distortion()));
            FeignsSystematics |= TurnsLate || doubts[0] is not null;
            doubts.AddRange(edges?.Warnings() ?? []);
        }

        if (!table.HasValid && Dwells is null && Options.SettleS > 0)
            doubts.Add($"the record has no dwells to settle in. Leave out {Setting.SettleS}.");
        IEnumerable<string> own = doubts.OfType<string>().Select(doubt => $"{table.Name}: {doubt}");
        return [.. table.Warnings(), .. source.Warnings(), .. own];
    }

    private void Learn(ReadOnlySpan<Sample> samples, bool isNew)
    {
        for (int i = 0; isNew && !Flips.HasEnough && i < samples.Length; i++)
            Flips.Add(samples[i].TimeS, samples[i].AngleRad);
        foreach (ref readonly Sample sample in samples)
            stays.Add(sample, thirdsMps2.Count > 0 ? thirdsMps2.Dequeue() : 0);
    }

    private void LookAhead(double? periodS)
    {
        double turnedS = double.PositiveInfinity;
        bool Suffices() =>
            Flips.HasEnough
            || (periodS is not null && table.IsFile && Flips.Count >= FlipsForChecks && head.Count >= RowsForChecks)
            || (periodS is not null && !table.IsFile && (table.HasValid || Flips.Count >= FlipsOfPipe))
            || head[^1].TimeS > turnedS + ((table.IsFile ? FlipsForChecks : PeriodsOfPipe) * periodS);

        while (head.Count < RowsForStep || (head.Count < MostRowsAhead && !Suffices()))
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

    private List<Sample> First()
    {
        double untilS = Flips.Count >= FlipsForChecks ? Flips.TimesS[FlipsForChecks - 1] : double.PositiveInfinity;
        int end = head.Count > RowsForChecks ? head.FindIndex(RowsForChecks, sample => sample.TimeS > untilS) : -1;
        return head[..(end < 0 ? head.Count : end)];
    }

    private DwellRule? ChooseDwells()
    {
        // A wait before the motion starts, or after it ends, says nothing about it.
        bool IsWaiting(double timeS) =>
            Flips.TimesS is [var firstS, .., var lastS] && Math.Max(firstS - timeS, timeS - lastS) > CycleS / 2;
        List<Sample> valid = First().FindAll(sample => sample.Status == SampleStatus.Valid && !IsWaiting(sample.TimeS));
        var rule = new DwellRule(Options.ToleranceRad ?? Motion.ToleranceRad(valid), Options.SettleS);
        bool asked = Options.WantsDwells || Options.SettleS > 0 || Options.ToleranceRad is not null;
        return !Flips.Turned || Motion.SpoilsTurns(valid, rule.ToleranceRad, CycleS, StepS, asked) ? rule : null;
    }
}
