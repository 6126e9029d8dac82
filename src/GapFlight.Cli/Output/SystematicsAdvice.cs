using GapFlight.Analysis.Systematics;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Ground.Sources;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Output;

/// <summary>
/// Puts a finding into words: how large it is, and what to change. The keys that it names can be flown.
/// </summary>
/// <param name="Flown">The settings of the periods that were searched. Null for a table.</param>
/// <param name="SettledS">What was already dropped from the start of each dwell.</param>
internal sealed record SystematicsAdvice(SystematicsStudy Study, FlightSettings? Flown, double SettledS)
{
    // Sums of settings are rounded to this many digits, which hides the binary fractions and nothing else.
    private const int KeyDigits = 7;

    // Periods that differ by less than this differ only by rounding.
    private const double SamePeriodS = 1e-6;

    /// <param name="run">Null for a table.</param>
    public static SystematicsAdvice Of(SystematicsStudy study, StoredRun? run, double settledS) =>
        new(study, run is null ? null : InForce(study, run.Settings, run.Reader.ParameterHistory()), settledS);

    /// <summary>The settings with which the last of the searched periods was flown.</summary>
    public static FlightSettings InForce(
        SystematicsStudy study,
        FlightSettings first,
        IEnumerable<(double TimeS, string Key, double Value)> changes
    )
    {
        FlightSettings settings = first;
        foreach ((_, string key, double value) in changes.Where(change => change.TimeS < study.Last?.CentreS))
            settings = Parameters.All.FirstOrDefault(known => known.Key == key)?.With(settings, value) ?? settings;
        return settings;
    }

    /// <summary>Those that are one error seen on both axes, each group with its largest first.</summary>
    public static IEnumerable<Finding[]> Alike(IEnumerable<Finding> findings) =>
        findings
            .GroupBy(finding => (finding.Kind, finding.Change?.AfterS, Cycle: CycleOf(finding)))
            .Select(alike => alike.OrderByDescending(finding => finding.SizeMps2).ToArray());

    /// <summary>All that is known of it, for the report and for JSON.</summary>
    public string Text(Finding finding) =>
        $"{finding.Cause} {Effect(finding)}. {Remedy(finding)}{EarlierTiming(finding)}";

    /// <summary>One line for each error, for the terminal and the verdict.</summary>
    public IEnumerable<string> Lines() => Alike(Study.Findings).Select(Line);

    public string Line(Finding[] alike)
    {
        IEnumerable<string> sizes = alike
            .OrderBy(finding => finding.Component)
            .Select(finding =>
            {
                double sigmas = Rounded.Near(finding.SizeMps2 / finding.SigmaMps2);
                string size = $"{Figures.Of(finding.SizeMps2, digits: 2)} into {"YZ"[finding.Component]}";
                return double.IsFinite(sigmas) ? $"{size} ({sigmas:0.##} sigma)" : size;
            });
        Finding largest = alike[0];
        return $"{largest.ShortCause} puts {string.Join(" and ", sizes)}. {Remedy(largest)}{EarlierTiming(largest)}";
    }

    /// <summary>
    /// What to give as --settle to cure the creep on both axes. Infinite if the dwells are too short.
    /// </summary>
    public double SettleS =>
        Rounded.Near(
            SettledS + Creeps.Max(creep => double.IsNaN(creep.DropS) ? double.PositiveInfinity : creep.DropS),
            KeyDigits
        );

    /// <summary>How much longer than this one a new record must settle.</summary>
    public double WaitS => Rounded.Near(SettledS + Creeps.Max(creep => creep.WaitS), KeyDigits);

    /// <summary>The settings, unless an option gave the periods another length than they state.</summary>
    private FlightSettings? Known =>
        Math.Abs((Flown?.Sequence.PeriodS ?? 0) - Study.PeriodS) < SamePeriodS ? Flown : null;

    private IEnumerable<Finding> Creeps => Study.Findings.Where(finding => finding.Kind == SystematicKind.Creep);

    /// <summary>The nearest period that avoids a line and can be flown, or NaN.</summary>
    public double BetterPeriodS(Finding line) =>
        line
            .BetterPeriodsS.Where(periodS => Known is null || FlightPlan.Check(Scaled(periodS)) is null)
            .FirstOrDefault(double.NaN);

    private static double CycleOf(Finding finding) =>
        finding.Kind == SystematicKind.BiasLine ? Rounded.Near(finding.TimeScaleS) : 0;

    private static string Effect(Finding finding)
    {
        char name = "YZ"[finding.Component];
        string scatter = $"{Figures.Of(finding.ScatterMps2, digits: 2)} rms";
        string sigma = Figures.Of(finding.SigmaMps2, digits: 2);
        if (double.IsNaN(finding.ShiftMps2))
            return $"moves the periods on {name} by {scatter}, beside a long mean's sigma of {sigma}";
        double sigmas = Rounded.Near(Math.Abs(finding.ShiftMps2) / finding.SigmaMps2);
        string size = double.IsFinite(sigmas) ? $" ({sigmas:0.##} sigma of its noise)" : "";
        string shift = $"shifts the long mean on {name} by {Figures.Of(finding.ShiftMps2, digits: 2)}{size}";
        return finding.ScatterMps2 > finding.SigmaMps2 ? $"puts {scatter} into each period, and {shift}" : shift;
    }

    private static string Keys(params (string Key, double Value)[] keys) =>
        string.Join(", ", keys.Select(key => $"{key.Key} = {Rounded.Near(key.Value, KeyDigits)}"));

    private string EarlierTiming(Finding finding) =>
        Study.IsOfEarlierTiming && finding.Change is null
            ? $" All this is of the periods up to {Study.Last!.EndS:0.###} s, before the timing was changed."
            : "";

    private string Remedy(Finding finding) =>
        finding.Kind switch
        {
            SystematicKind.Creep => CreepRemedy(finding),
            SystematicKind.Step => StepRemedy(finding.Change!),
            SystematicKind.BiasLine => LineRemedy(BetterPeriodS(finding)),
            SystematicKind.ThermalBias when finding.Remedy is null =>
                "Use --model thermal, or demodulation.model = \"thermal\" in a profile.",
            _ => finding.Remedy!,
        };

    private static string StepRemedy(Change change)
    {
        string cause =
            change.Occasion == Occasion.Parameters
                ? "the result depends on the timing, as under creep too slow to show within a dwell. Both parts may "
                    + "then be off by more than the step: lengthen the period and the settling until they agree"
                : "the encoder's zero or the mounting has moved: check both";
        return $"Unless the acceleration really changed then, {cause}. "
            + $"analyze --to {change.BeforeS:0.###} and analyze --from {change.AfterS:0.###} give the two parts.";
    }

    private string CreepRemedy(Finding creep)
    {
        string anew = $"settle {WaitS} s longer after each flip, with dwells as long as now{WaitKeys()}";
        if (double.IsFinite(SettleS))
            return $"To cure it, use demod --settle {SettleS}. In a new record, {anew}.";
        string remedy = $"To cure it, record again and {anew}.";
        if (!(creep.MostDropS > 0))
            return remedy;
        double mostS = Rounded.Near(SettledS + creep.MostDropS, KeyDigits);
        return $"{remedy} These dwells allow at most demod --settle {mostS}, "
            + $"which is no sure cure: it may leave {Figures.Of(creep.LeftMps2, digits: 2)} or more.";
    }

    /// <summary>
    /// Each turn gets the extra time, and the period grows by as much, so the stage has the slack that it had.
    /// </summary>
    private string WaitKeys()
    {
        if (Known is null)
            return "";
        SequenceSettings sequence = Known.Sequence;
        IReadOnlyList<Dwell> dwells = sequence.BuildPattern().Dwells;
        int turns = dwells.Where((dwell, i) => dwell.AngleRad != dwells[(i + 1) % dwells.Count].AngleRad).Count();
        (string, double) settle = ("stage.settle_s", Known.Stage.SettleS + WaitS);
        (string, double) masking = ("sequence.masking_s", sequence.MaskingS + (turns * WaitS));
        (string, double) period = ("sequence.period_s", sequence.PeriodS + (turns * WaitS));
        return $" ({(sequence.Pattern == PatternKind.Custom ? Keys(settle, period) : Keys(settle, masking, period))})";
    }

    private string LineRemedy(double periodS)
    {
        if (double.IsNaN(periodS))
            return "No period within reach avoids it, so shield the sensor from its source.";
        string remedy = $"To avoid it, use a period of {periodS} s, with the flips and dwells in proportion";
        if (Known is null)
            return $"{remedy}.";
        SequenceSettings scaled = Scaled(periodS).Sequence;
        string times =
            scaled.Pattern == PatternKind.Custom
                ? $"sequence.dwell_durations_s = [{string.Join(", ", scaled.DwellDurationsS)}]"
                : Keys(("sequence.masking_s", scaled.MaskingS));

        // Under the other mask the flips would keep their length, and the dwells would not be in proportion.
        string mask = scaled.Mask == MaskKind.Planned ? "" : ", sequence.mask = \"planned\"";
        return $"{remedy} ({Keys(("sequence.period_s", periodS))}, {times}{mask}).";
    }

    private FlightSettings Scaled(double periodS)
    {
        SequenceSettings sequence = Known!.Sequence;
        double factor = periodS / Study.PeriodS;
        double maskingS = sequence.Mask == MaskKind.Planned ? sequence.MaskingS : Study.MaskedS;
        return Known with
        {
            Sequence = sequence with
            {
                PeriodS = periodS,
                MaskingS = Rounded.Near(factor * maskingS, 3),
                DwellDurationsS = [.. sequence.DwellDurationsS.Select(dwellS => Rounded.Near(factor * dwellS, 4))],
            },
        };
    }
}
