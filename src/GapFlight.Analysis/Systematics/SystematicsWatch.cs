using GapFlight.Science;
using GapFlight.Science.Fitting;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// Gathers evidence of systematic errors from each solved period. It outlives a demodulator, so that
/// a restart loses nothing.
/// </summary>
internal sealed class SystematicsWatch : IFitWatcher
{
    // Strong creep sets these flags in every period, and is then found among the flagged periods.
    private const PeriodFlags FlagsThatCreepSets = PeriodFlags.Glitch | PeriodFlags.BiasStep | PeriodFlags.Saturated;

    // A period of more cells than this holds hundreds of turns, and so no dwells to speak of.
    private const int MostCells = 4096;

    // Dwells count as lying across the axes once the sine of their angle clearly outweighs the cosine.
    private const double AcrossSine = 0.8;

    // Periods that differ by less than this differ only by rounding.
    private const double SamePeriodS = 1e-6;

    // A new masking or settling time that changes the count of kept samples by less is no new timing.
    private const double SameCountShare = 0.02;

    private PeriodCells spare = new();
    private double[] buffer = [];
    private DwellClock? clock;
    private Evidence? unflagged;
    private Evidence? flagged;
    private Evidence? earlier;
    private DemodulatorSettings? lastSettings;
    private bool timingMayDiffer;

    public ChangeWatch Changes { get; } = new();

    /// <summary>The evidence since the timing last changed.</summary>
    public Evidence? Current => flagged?.Periods > unflagged?.Periods ? flagged : unflagged;

    /// <summary>The evidence of the longest stretch with one timing.</summary>
    private Evidence? Longest => earlier?.Periods > Current?.Periods ? earlier : Current;

    /// <summary>
    /// Searches the record. If its timing changed, that is the last stretch, or the longest if the last shows nothing.
    /// </summary>
    public SystematicsStudy Study()
    {
        const double FalseAlarm = SystematicsStudy.OneLookFalseAlarm;
        Finding[] steps = [.. Changes.Find(FalseAlarm)];
        var last = new SystematicsStudy(Current, FalseAlarm, steps);
        return Longest == Current || last.Findings.Count > steps.Length
            ? last
            : new SystematicsStudy(Longest, FalseAlarm, steps) { IsOfEarlierTiming = true };
    }

    public void Add(DemodulatorSettings settings, PeriodResult result, PeriodSamples samples, JointFit fit)
    {
        // Each grid has settings of its own, and every change of parameters starts a grid.
        if (lastSettings is not null && !ReferenceEquals(settings, lastSettings))
        {
            Changes.NoteParameters();
            timingMayDiffer = true;
        }

        lastSettings = settings;
        Changes.Add(result);
        if (samples.Count == 0)
            return;
        clock ??= new DwellClock(settings.StepS);
        if ((result.Flags & ~FlagsThatCreepSets) != PeriodFlags.None)
        {
            for (int i = 0; i < samples.Count; i++)
                clock.Advance(samples.TimesS[i], samples.AnglesRad[i]);
            return;
        }

        if (Current is not { } current || (timingMayDiffer && Differs(current, settings.PeriodS, samples.Count)))
            Start(settings, samples);
        timingMayDiffer = false;
        Evidence evidence = (result.Flags == PeriodFlags.None ? unflagged : flagged)!;
        spare.Fill(result, samples, Columns(evidence, samples.Count, fit), evidence.Across, clock, evidence.Bins);
        if (spare.Cells.Length <= MostCells)
            spare = evidence.Add(spare) ?? new PeriodCells();
    }

    private static bool Differs(Evidence evidence, double periodS, int samples) =>
        Math.Abs(evidence.Bins.PeriodS - periodS) > SamePeriodS
        || Math.Abs(samples - evidence.Stack.Samples) > SameCountShare * samples;

    private void Start(DemodulatorSettings settings, PeriodSamples samples)
    {
        earlier = Longest;
        var bins = new AgeBins(settings.PeriodS, settings.StepS);
        bool across = settings.Axes == SensorAxes.Both && Math.Abs(Math.Sin(samples.AnglesRad[0])) > AcrossSine;
        unflagged = new Evidence(bins, settings.Model) { Across = across };
        flagged = new Evidence(bins, settings.Model) { Across = across };
    }

    private Span<double> Columns(Evidence evidence, int count, JointFit fit)
    {
        Span<double> columns = Vectors.Scratch(ref buffer, 4 * count);
        columns.Clear();
        for (int axis = 0; axis < 2; axis++)
        {
            if (!fit.Has(axis))
                continue;
            fit.GetResiduals(axis, columns.Slice(axis * count, count));
            fit.GetWeights(evidence.Component(axis), axis, columns.Slice((2 + axis) * count, count));
        }

        return columns;
    }
}
