using GapFlight.Analysis.Noise;
using GapFlight.Hal;
using GapFlight.Science;

namespace GapFlight.Hil.Commissioning;

/// <summary>The sensor's noise model, from a short record at rest.</summary>
internal static class RestNoise
{
    // The readings are averaged to about this rate, since only slow noise bears on a period.
    private const double StudyHz = 2;

    /// <summary>One for each axis.</summary>
    /// <param name="densities">The white levels to fall back on, if the record is too short or restless to fit.</param>
    public static NoiseModel[] Models(AccelerationReading[][] axes, double[] densities)
    {
        double stepS = Nanoseconds.ToSeconds(axes[0][^1].TimeNs - axes[0][0].TimeNs) / (axes[0].Length - 1);
        int block = Math.Max(1, (int)(1 / (StudyHz * stepS)));
        double Mean(int axis, int index) =>
            axes[axis][(index * block)..((index + 1) * block)].Average(reading => reading.ValueMps2);

        var record = new StaticRecord(SensorAxes.Both);
        for (int index = 0; index < axes.Min(axis => axis.Length) / block; index++)
            record.Add(new Sample(index * block * stepS, 0, Mean(0, index), Mean(1, index)));
        try
        {
            return [.. new NoiseStudy(record, null).Axes.Select(axis => axis.Model)];
        }
        catch (ArgumentException)
        {
            return [.. densities.Select(density => new NoiseModel(density, SpectrumSides.One))];
        }
    }

    /// <summary>A whole section of the profile.</summary>
    public static Dictionary<string, Found> Keys(string section, NoiseModel model, double recordS)
    {
        Found Fitted(double value) => new(Survey.Rounded(value), $"fitted to {recordS} s at rest");
        return new()
        {
            [$"{section}.density_mps2_per_rthz"] = Fitted(model.DensityMps2PerRtHz),
            [$"{section}.sides"] = new(Names.Of(model.Sides), "as in data sheets"),
            [$"{section}.flicker_corner_hz"] = Fitted(model.FlickerCornerHz),
            [$"{section}.random_walk_corner_hz"] = Fitted(model.RandomWalkCornerHz),
            [$"{section}.f4_corner_hz"] = Fitted(model.F4CornerHz),

            // The record's own band says nothing of the sensor's, but a rise must not be carried on past it.
            [$"{section}.bandwidth_hz"] = Fitted(model.F4CornerHz > 0 ? model.BandwidthHz : 0),
        };
    }
}
