using GapFlight.Science;

namespace GapFlight.Analysis.Systematics;

/// <summary>One range of age within the dwells. Each array holds Y and Z.</summary>
/// <param name="Signed">The stacked residual that changes sign with the dwell.</param>
/// <param name="Plain">The stacked residual that does not.</param>
/// <param name="Change">
/// How the long mean changes when all before this range is dropped. Its sigma is for white noise.
/// </param>
internal sealed record AgeRow(double FromS, Estimate[] Signed, Estimate[] Plain, Estimate[] Change);

/// <summary>All the searches, over the evidence so far.</summary>
internal sealed class SystematicsStudy
{
    /// <summary>With fewer periods, their scatter says too little.</summary>
    public const int FewestPeriods = 5;

    /// <summary>
    /// The chance that one test takes noise for creep. The two axes and the time constants amount to about three tests,
    /// and with the other searches a clean record is warned of about once in 300.
    /// </summary>
    public const double OneLookFalseAlarm = 1e-3;

    // The other searches are many, and what they look for is seldom marginal, so each gets a smaller share.
    private const double OtherSearchesShare = 0.05;

    private readonly Evidence? evidence;
    private readonly int[] axes = [];
    private readonly List<Finding> findings = [];

    /// <param name="steps">What a <see cref="ChangeWatch"/> found over the whole record.</param>
    public SystematicsStudy(Evidence? evidence, double falseAlarm, IEnumerable<Finding> steps)
    {
        findings.AddRange(steps);
        if (evidence is not { Periods: >= FewestPeriods })
            return;
        this.evidence = evidence;
        axes = [.. Enumerable.Range(0, 2).Where(axis => double.IsFinite(evidence.SigmaMps2(axis)))];
        foreach (int axis in axes)
            Search(evidence, axis, falseAlarm);
    }

    /// <summary>How many periods were searched. None if there are too few.</summary>
    public long Periods => evidence?.Periods ?? 0;

    public double PeriodS => evidence?.Bins.PeriodS ?? double.NaN;

    /// <summary>The time of a period that was not kept, on average.</summary>
    public double MaskedS => PeriodS - ((evidence?.Stack.Samples * evidence?.Bins.StepS) ?? double.NaN);

    /// <summary>The last of the periods that were searched.</summary>
    public PeriodResult? Last => evidence?.Last;

    /// <summary>Whether the pattern's timing changed after them.</summary>
    public bool IsOfEarlierTiming { get; init; }

    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>The slope of a component against temperature, in m/s² a kelvin, whether it matters or not.</summary>
    public double PerKelvin(int component) => Slope(component, search => search.AgainstTemperature);

    /// <summary>The slope of a component against landing error, in m/s² a radian, whether it matters or not.</summary>
    public double PerRadian(int component) => Slope(component, search => search.AgainstLanding);

    public IEnumerable<AgeRow> ByAge()
    {
        if (evidence is null)
            yield break;
        int[] fitted = [.. evidence.Settling.FirstBins()];
        foreach (int bin in Enumerable.Range(0, AgeBins.Count - 1).Where(bin => evidence.Stack.SamplesIn(bin) >= 0.5))
        {
            yield return new AgeRow(
                evidence.Bins.StartS(bin),
                ByComponent(axis => Stacked(axis, bin, bin)),
                ByComponent(axis => Stacked(axis, bin, AgeBins.Count + bin)),
                ByComponent(axis => fitted.Contains(bin) ? Change(axis, bin) : new Estimate(double.NaN, double.NaN))
            );
        }
    }

    private void Search(Evidence seen, int axis, double falseAlarm)
    {
        double otherFalseAlarm = OtherSearchesShare * falseAlarm;
        var creepSearch = new CreepSearch(seen, axis);
        var correlations = new CorrelationSearch(seen, axis);
        Finding? creep = creepSearch.Find(falseAlarm);
        var lineSearch = new LineSearch(seen, axis);
        Finding? line = lineSearch.Find(otherFalseAlarm, creepSearch.Explained);
        Finding? thermal = correlations.FindThermalBias(otherFalseAlarm, creepSearch.Explained);

        // A line that is locked to the period stacks up as creep does.
        if (lineSearch.LockedExplains > creepSearch.Explained)
            creep = null;
        Finding? temperature = thermal is null ? correlations.FindTemperature(otherFalseAlarm) : null;
        Finding?[] found = [creep, line, thermal, temperature, correlations.FindLanding(otherFalseAlarm)];
        findings.AddRange(found.OfType<Finding>());
    }

    private double Slope(int component, Func<CorrelationSearch, Trend> trend) =>
        ByComponent(axis => new Estimate(trend(new CorrelationSearch(evidence!, axis)).Slope, 0))[component].Value;

    private Estimate[] ByComponent(Func<int, Estimate> ofAxis)
    {
        Estimate[] values = [new(double.NaN, double.NaN), new(double.NaN, double.NaN)];
        foreach (int axis in axes)
            values[evidence!.Component(axis)] = ofAxis(axis);
        return values;
    }

    private Estimate Stacked(int axis, int bin, int place)
    {
        double[] shape = new double[ResidualStack.Size];
        shape[place] = 1 / evidence!.Stack.SamplesIn(bin);
        return evidence.Stack.Project(axis, shape);
    }

    private Estimate Change(int axis, int bin)
    {
        // The weights carry a component's sign, which differs from the sensor axis's for Y seen through z.
        double sign = evidence!.Across && axis == 1 ? -1 : 1;
        double gain = evidence.Settling.NoiseGain(bin);
        double sigmaMps2 = evidence.SigmaMps2(axis) * Math.Sqrt(Math.Max(0, (gain * gain) - 1));
        return new Estimate(sign * evidence.Settling.ChangeMps2(axis, bin), sigmaMps2);
    }
}
