using System.Text.Json.Nodes;
using GapFlight.Archive;
using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Noise;

namespace GapFlight.Cli.Studies;

internal sealed record AxisNoise(string Name, List<SpectrumBand> Spectrum, List<AllanPoint> Allan, NoiseModel Model, double Misfit);

/// <summary>The spectrum, Allan deviation and noise model of a sensor at rest.</summary>
internal sealed class NoiseStudy : IStudy
{
    private const double PoorMisfit = 0.35;

    private readonly double stepS,
        largestMps2;
    private readonly int count;
    private readonly long filled;

    /// <param name="decimated">Whether the samples came through the flight program's sinc³ filter.</param>
    public NoiseStudy(StaticRecord record, bool decimated)
    {
        (stepS, double[][] values) = record.Evenly();
        (count, filled, largestMps2) = (values[0].Length, record.Filled, values.Max(axis => axis.Max(Math.Abs)));

        // Near half the sample rate, filters and aliases shape the spectrum more than the sensor does.
        double highestHz = (decimated ? 0.3 : 0.4) / stepS;
        Axes =
        [
            .. Enumerable
                .Range(0, 2)
                .Where(axis => record.Axes != (axis == 0 ? SensorAxes.ZOnly : SensorAxes.YOnly))
                .Select(axis =>
                {
                    List<SpectrumBand> spectrum = Welch.Of(values[axis], stepS, hz => decimated ? Decimator.PowerGain(hz, stepS) : 1);
                    (NoiseModel model, double misfit) = NoiseFit.To(
                        [.. spectrum.Where(band => band.FrequencyHz <= highestHz)],
                        0.5 / stepS
                    );
                    return new AxisNoise(axis == 0 ? "y" : "z", spectrum, AllanDeviation.Of(values[axis], stepS), model, misfit);
                }),
        ];
    }

    public IReadOnlyList<AxisNoise> Axes { get; }

    public IEnumerable<string> Warnings()
    {
        if (filled > 0)
            yield return $"{filled} missing sample(s) were bridged by straight lines.";
        foreach (AxisNoise axis in Axes.Where(axis => axis.Misfit > PoorMisfit))
        {
            yield return $"The model fits the {axis.Name} spectrum only within a factor {Math.Exp(axis.Misfit):F1}. "
                + "Look for peaks or a filter in the spectrum.";
        }
    }

    /// <summary>The whole text is a profile: the tables are comments.</summary>
    public void Write(TextWriter writer)
    {
        string Cells(Func<AxisNoise, double> value) => string.Concat(Axes.Select(axis => $"{value(axis),12:0.000e+0}"));
        string names = string.Concat(Axes.Select(axis => $"{axis.Name,12}"));
        writer.WriteLine(
            $"# {count} samples, {stepS:G6} s apart\n#\n# One-sided amplitude spectral density, m/s²/√Hz\n# {"Hz",10}{names}"
        );
        for (int band = 0; band < Axes[0].Spectrum.Count; band += 3)
        {
            writer.WriteLine($"# {Axes[0].Spectrum[band].FrequencyHz,10:0.00e+0}{Cells(axis => Math.Sqrt(axis.Spectrum[band].Psd))}");
        }

        writer.WriteLine($"#\n# Overlapping Allan deviation, m/s²\n# {"tau (s)",10}{names}");
        for (int point = 0; point < Axes[0].Allan.Count; point++)
        {
            writer.WriteLine($"# {Axes[0].Allan[point].TauS,10:G6}{Cells(axis => axis.Allan[point].Overlapping)}");
        }

        writer.Write("\n" + Toml());
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["samples"] = count,
            ["step_s"] = stepS,
            ["profile"] = Toml(),
        };
        foreach (AxisNoise axis in Axes)
        {
            var model = new JsonObject(Terms(axis.Model).Select(term => KeyValuePair.Create(term.Key, Figures.Json(term.Value))))
            {
                ["sides"] = "one",
            };
            json[axis.Name] = new JsonObject
            {
                ["model"] = model,
                ["frequency_hz"] = Figures.Json(axis.Spectrum.Select(band => band.FrequencyHz)),
                ["psd"] = Figures.Json(axis.Spectrum.Select(band => band.Psd)),
                ["tau_s"] = Figures.Json(axis.Allan.Select(point => point.TauS)),
                ["overlapping_allan"] = Figures.Json(axis.Allan.Select(point => point.Overlapping)),
                ["allan"] = Figures.Json(axis.Allan.Select(point => point.Plain)),
            };
        }

        return json;
    }

    private static (string Key, double Value)[] Terms(NoiseModel model) =>
        [
            ("density_mps2_per_rthz", model.DensityMps2PerRtHz),
            ("flicker_corner_hz", model.FlickerCornerHz),
            ("random_walk_corner_hz", model.RandomWalkCornerHz),
            ("f4_corner_hz", model.F4CornerHz),
            ("bandwidth_hz", model.BandwidthHz),
        ];

    public string Toml()
    {
        IEnumerable<string> sections = Axes.Select(
            (axis, index) =>
                $"[{(index == 0 ? "noise" : "noise_z")}]\nsides = \"one\"\n"
                + string.Concat(Terms(axis.Model).Select(term => $"{term.Key} = {term.Value:0.####e+0}\n"))
        );
        if (largestMps2 > new AccelerometerSettings().RangeMps2 / 2)
        {
            sections = sections.Append(
                "[accelerometer]\n# A guess, so that this noise does not saturate. "
                    + "Put your sensor's range here.\n"
                    + $"range_mps2 = {Math.Clamp(2 * largestMps2, 20, 1000):0.#}\n"
            );
        }

        return string.Join('\n', sections);
    }
}
