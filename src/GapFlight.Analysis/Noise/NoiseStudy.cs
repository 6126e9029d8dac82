using GapFlight.Science;

namespace GapFlight.Analysis.Noise;

/// <param name="Misfit">The rms of the logarithm of spectrum over model.</param>
/// <param name="FromHz">The lowest frequency to which the model was fitted.</param>
/// <param name="ToHz">The highest.</param>
/// <param name="LowPassHz">The corner of the sensor's filter, if the spectrum shows one.</param>
internal sealed record AxisNoise(
    string Name,
    List<SpectrumBand> Spectrum,
    List<AllanPoint> Allan,
    NoiseModel Model,
    double Misfit,
    double FromHz,
    double ToHz,
    double? LowPassHz
);

/// <summary>The spectrum, Allan deviation and noise model of a sensor at rest.</summary>
internal sealed class NoiseStudy
{
    // Near half the sample rate, filters and aliases shape the spectrum more than the sensor does.
    private const double HighestShareOfRate = 0.4;
    private const double HighestShareBehindFilter = 0.3;

    // Rounding adds its own share of white noise only if the noise is at least about half a step.
    // The values then scatter by 0.58 steps.
    private const double LeastScatterInQuanta = 0.58;

    // Above this share of the variance, rounding is worth a remark.
    private const double NotableRoundingShare = 0.05;

    // Where slow noise is this many times the white level even at the highest frequency, that level is not measured.
    private const double HiddenWhiteRatio = 4;

    private readonly Func<double, double, double>? filterGain;

    // What was seen on each axis, and the advice, which is given once for both.
    private readonly List<(string Kind, string Seen, string Advice)> ofAxes = [];

    /// <param name="filterGain">
    /// The power that a known filter passes at a frequency and a step, to be divided out.
    /// </param>
    /// <exception cref="ArgumentException">The record is too short, too restless or without noise.</exception>
    public NoiseStudy(StaticRecord record, Func<double, double, double>? filterGain)
    {
        this.filterGain = filterGain;
        double[][] values = [record.Values(0), record.Values(1)];
        EvenParts parts = Screen(record, values);
        StepS = parts.StepS;
        Count = parts.Length;
        List<(string Name, double Value)> constant = [];
        foreach ((int axis, string name) in AxesOf(record.Axes))
        {
            List<double[]> even = parts.Of(values[axis]);
            LargestMps2 = Math.Max(LargestMps2, even.Max(part => part.Max(Math.Abs)));
            if (even.All(part => part.Min() == part.Max()))
                constant.Add((name, even[0][0]));
            else
                Axes.Add(Study(name, even));
        }

        Warnings.AddRange(ofAxes.GroupBy(remark => remark.Kind).Select(Merged));
        RemarkOnConstant(constant);
    }

    public List<AxisNoise> Axes { get; } = [];

    /// <summary>What was left out, and what casts doubt on the model.</summary>
    public List<string> Warnings { get; } = [];

    public double StepS { get; }

    public int Count { get; }

    public double LargestMps2 { get; }

    private static (int Axis, string Name)[] AxesOf(SensorAxes axes) =>
        axes switch
        {
            SensorAxes.YOnly => [(0, "y")],
            SensorAxes.ZOnly => [(1, "z")],
            _ => [(0, "y"), (1, "z")],
        };

    private static string Merged(IEnumerable<(string Kind, string Seen, string Advice)> alike) =>
        string.Join(' ', alike.Select(remark => remark.Seen).Append(alike.First().Advice)).TrimEnd();

    private EvenParts Screen(StaticRecord record, double[][] values)
    {
        string needs = $"A spectrum needs at least {Welch.FewestValues} samples";
        if (record.TimesS.Count < Welch.FewestValues)
            throw new ArgumentException($"{needs}, and there are {record.TimesS.Count}.");

        var kinds = new Rest[record.TimesS.Count];
        foreach ((int axis, _) in AxesOf(record.Axes))
            RestScreen.Mark(values[axis], kinds);
        var parts = new EvenParts(record.TimesS, kinds);
        var remarks = new RestRemarks(record, kinds, values);
        if (parts.Kept < Welch.FewestValues)
        {
            string advice =
                parts.Pauses > 0
                    ? $"The record has {parts.Pauses} pause(s). If its clock is wrong, give {Setting.RateHz}."
                    : "Record it at rest for longer. For a sensor that flips, use gapflight demod.";
            throw new ArgumentException(
                $"{needs} at rest, in unbroken parts of {Welch.FewestInPart} or more, and there are {parts.Kept}. "
                    + string.Join(' ', remarks.OfScreening().Append(advice))
            );
        }

        string[] leftOut = [.. remarks.OfScreening(), .. remarks.OfParts(parts)];
        if (leftOut.Length > 0)
            Warnings.Add(string.Join(' ', leftOut));
        return parts;
    }

    private AxisNoise Study(string name, List<double[]> parts)
    {
        double highestHz = (filterGain is null ? HighestShareOfRate : HighestShareBehindFilter) / StepS;
        List<SpectrumBand> spectrum = Welch.OfParts(parts, StepS, hz => filterGain?.Invoke(hz, StepS) ?? 1);
        List<SpectrumBand> peaks = SpectrumPeaks.Of(spectrum).FindAll(band => band.FrequencyHz <= highestHz);
        List<SpectrumBand> bands = [.. spectrum.Where(band => band.FrequencyHz <= highestHz).Except(peaks)];
        if (!NoiseFit.CanFit(bands))
            throw new ArgumentException($"The {name} axis shows no noise to fit. Leave it out with --{name} none.");

        LowPass? filter = LowPass.Find(bands, StepS);
        bands = filter?.PassBand(bands) ?? bands;
        double bandwidthHz = filter?.NoiseBandwidthHz(StepS) ?? 0.5 / StepS;
        (NoiseModel model, double misfit) = NoiseFit.To(bands, bandwidthHz, level: filter is not null);
        var noise = new AxisNoise(
            name,
            spectrum,
            AllanDeviation.OfParts(parts, StepS),
            model,
            misfit,
            bands[0].FrequencyHz,
            bands[^1].FrequencyHz,
            filter?.CornerHz
        );
        RemarkOnGrain(name, parts.MaxBy(part => part.Length)!);
        RemarkOnShape(noise, peaks.FindAll(peak => peak.FrequencyHz < noise.ToHz));
        return noise;
    }

    private void RemarkOnGrain(string name, double[] values)
    {
        Graininess grain = Graininess.Of(values);
        if (grain.Repeats > 1 && !Warnings.Exists(warning => warning.StartsWith("Each", StringComparison.Ordinal)))
        {
            Warnings.Add(
                $"Each value comes {grain.Repeats:0.#} times: the sensor gives {1 / (grain.Repeats * StepS):G3} "
                    + $"readings a second, and the logger repeats them at {1 / StepS:G3} Hz."
            );
        }

        double mean = values.Average();
        double variance = values.Average(value => (value - mean) * (value - mean));
        double roundingVariance = grain.Quantum * grain.Quantum / 12;
        string quantised = $"The {name} axis is quantised in steps of {grain.Quantum:G3} m/s²";
        if (Math.Sqrt(variance) < LeastScatterInQuanta * grain.Quantum)
        {
            const string Advice = "The model describes this quantisation at this one level, and not the sensor. "
                + "Record with a smaller range, or more digits.";
            ofAxes.Add(("hidden", $"{quantised}, which hide its noise.", Advice));
        }
        else if (roundingVariance > NotableRoundingShare * variance)
        {
            string seen = $"{quantised}. That quantisation is {roundingVariance / variance:P0} of its variance.";
            ofAxes.Add(("rounded", seen, "A smaller range, or more digits, would lessen the noise."));
        }
    }

    private void RemarkOnShape(AxisNoise noise, List<SpectrumBand> peaks)
    {
        if (peaks.Count > 0)
        {
            string near = string.Join(", ", peaks.Select(peak => $"{peak.FrequencyHz:G3}"));
            const string Advice = "The model leaves peaks out. Keep the flips and their harmonics away from them.";
            ofAxes.Add(("peak", $"The {noise.Name} spectrum has a peak near {near} Hz.", Advice));
        }

        NoiseModel slow = noise.Model with { F4CornerHz = 0, BandwidthHz = 0 };
        if (slow.OneSidedPsd(noise.ToHz) > HiddenWhiteRatio * Math.Pow(slow.DensityMps2PerRtHz, 2))
        {
            string advice = $"A low-pass filter below {noise.FromHz:G3} Hz would look the same, "
                + "and a longer record would show it.";
            ofAxes.Add(("sloping", $"The {noise.Name} spectrum never levels off, so K is not measured.", advice));
        }
    }

    private void RemarkOnConstant(List<(string Name, double Value)> constant)
    {
        const string Why = "is unused or stuck, or its quantisation is coarser than its noise";
        string Describe((string Name, double Value) axis) =>
            $"The {axis.Name} axis reads {axis.Value:G6} m/s² throughout: it {Why}.";

        if (Axes.Count == 0)
        {
            throw new ArgumentException(
                $"{string.Join(' ', constant.Select(Describe))} "
                    + $"Name other columns with {Setting.Y} and {Setting.Z}, "
                    + "or record with a smaller range or more digits."
            );
        }

        Warnings.AddRange(
            constant.Select(axis => $"{Describe(axis)} It is left out, and the model is that of {Axes[0].Name}.")
        );
    }
}
