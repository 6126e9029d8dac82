using GapFlight.Science;

namespace GapFlight.Ground.Sources;

/// <summary>
/// Notices a sensor that is quieter than its last digit. Its rounding does not average out, and leaves no trace in
/// the residuals, so no sigma can show it.
/// </summary>
internal sealed class RepeatedReadings(SensorAxes axes)
{
    // Noise of a quarter of the last digit repeats a reading about this often, and less of it no longer dithers.
    private const double MostRepeatedShare = 0.8;

    private (double Y, double Z) last;
    private long count;
    private long repeatsY;
    private long repeatsZ;

    public void Add(ReadOnlySpan<Sample> batch)
    {
        (double lastY, double lastZ) = last;
        (int valid, int sameY, int sameZ) = (0, 0, 0);
        foreach (ref readonly Sample sample in batch)
        {
            if (sample.Status != SampleStatus.Valid)
                continue;
            valid++;
            sameY += sample.YMps2 == lastY ? 1 : 0;
            sameZ += sample.ZMps2 == lastZ ? 1 : 0;
            (lastY, lastZ) = (sample.YMps2, sample.ZMps2);
        }

        last = (lastY, lastZ);
        count += valid;
        repeatsY += sameY;
        repeatsZ += sameZ;
    }

    public IEnumerable<string> Warnings()
    {
        if (axes != SensorAxes.ZOnly && repeatsY > MostRepeatedShare * count)
            yield return Warning("y", repeatsY);
        if (axes != SensorAxes.YOnly && repeatsZ > MostRepeatedShare * count)
            yield return Warning("z", repeatsZ);
    }

    private string Warning(string axis, long repeats) =>
        $"{(double)repeats / count:P0} of the {axis} readings repeat the one before. If the sensor is quieter than its "
        + "last digit, the result can be off by half that digit, and sigma does not show it. "
        + "Record more digits, or use a finer range.";
}
