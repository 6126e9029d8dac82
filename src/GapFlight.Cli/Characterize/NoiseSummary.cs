using System.Text.Json.Nodes;
using GapFlight.Analysis.Noise;
using GapFlight.Cli.Output;
using GapFlight.Flight.Settings;
using GapFlight.Ground;
using GapFlight.Science;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;

namespace GapFlight.Cli.Characterize;

/// <summary>The result of characterize, as a profile and as JSON.</summary>
internal sealed class NoiseSummary(SensorNoise noise) : ISummary
{
    // The text shows only some bands, so that it stays short. The JSON has them all.
    private const int BandsPerRow = 3;

    // A guessed range is at least the 2 g of a common MEMS sensor, and at most what a profile allows.
    private const double LeastRangeMps2 = 20;
    private const double MostRangeMps2 = 1000;

    private readonly NoiseStudy study = noise.Study;

    private List<AxisNoise> Axes => study.Axes;

    public IEnumerable<string> Warnings() => noise.Warnings;

    /// <summary>The whole text is a profile: the tables are comments.</summary>
    public void Write(TextWriter writer)
    {
        string Cells(Func<AxisNoise, double> value) =>
            string.Concat(Axes.Select(axis => $"{value(axis),12:0.000e+0}"));
        string names = string.Concat(Axes.Select(axis => $"{axis.Name,12}"));
        writer.WriteLine(
            $"# {study.Count} samples, {study.StepS:G6} s apart\n#\n"
                + $"# One-sided amplitude spectral density, m/s²/√Hz\n# {"Hz",10}{names}"
        );
        for (int band = 0; band < Axes[0].Spectrum.Count; band += BandsPerRow)
        {
            writer.WriteLine(
                $"# {Axes[0].Spectrum[band].FrequencyHz,10:0.00e+0}{Cells(axis => Math.Sqrt(axis.Spectrum[band].Psd))}"
            );
        }

        writer.WriteLine($"#\n# Overlapping Allan deviation, m/s²\n# {"tau (s)",10}{names}");
        for (int point = 0; point < Axes[0].Allan.Count; point++)
        {
            writer.WriteLine($"# {Axes[0].Allan[point].TauS,10:G6}{Cells(axis => axis.Allan[point].Overlapping)}");
        }

        writer.Write("\n" + Toml());
    }

    public Page Page(string input) => StudyPages.Of(study, input, Toml());

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["samples"] = study.Count,
            ["step_s"] = study.StepS,
            ["profile"] = Toml(),
        };
        foreach (AxisNoise axis in Axes)
        {
            var model = new JsonObject(
                Terms(axis.Model).Select(term => KeyValuePair.Create(term.Key, Figures.Json(term.Value)))
            )
            {
                ["sides"] = "one",
            };
            json[axis.Name] = new JsonObject
            {
                ["model"] = model,
                ["fitted_from_hz"] = axis.FromHz,
                ["fitted_to_hz"] = axis.ToHz,
                ["low_pass_hz"] = axis.LowPassHz,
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

    private static string Scope(AxisNoise axis)
    {
        string band =
            $"# Fitted to the {axis.Name} axis in the band from {axis.FromHz:G3} to {axis.ToHz:G3} Hz. "
            + $"For flips that repeat more slowly than every {1 / axis.FromHz:0.##} s, it is extrapolated.\n";
        return axis.LowPassHz is { } cornerHz
            ? $"{band}# A low-pass filter halves the power at {cornerHz:G3} Hz. K is the level below that.\n"
            : band;
    }

    private string Toml()
    {
        IEnumerable<string> sections = Axes.Select(
            (axis, index) =>
                $"[{(index == 0 ? "noise" : "noise_z")}]\n{Scope(axis)}sides = \"one\"\n"
                + string.Concat(Terms(axis.Model).Select(term => $"{term.Key} = {term.Value:0.####e+0}\n"))
        );
        if (study.LargestMps2 > new AccelerometerSettings().RangeMps2 / 2)
        {
            sections = sections.Append(
                "[accelerometer]\n# A guess, so that this noise does not saturate. "
                    + "Put your sensor's range here.\n"
                    + $"range_mps2 = {Math.Clamp(2 * study.LargestMps2, LeastRangeMps2, MostRangeMps2):0.#}\n"
            );
        }

        return string.Join('\n', sections);
    }
}
