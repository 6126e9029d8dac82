using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>Gives each period the mean temperature of its samples. It holds those that no period has claimed.</summary>
internal sealed class PeriodTemperatures
{
    private readonly Queue<(double TimeS, double TemperatureC)> waiting = new();

    public void Add(ReadOnlySpan<Sample> batch)
    {
        foreach (ref readonly Sample sample in batch)
        {
            if (!double.IsFinite(sample.TemperatureC))
                continue;

            // Only a long wait between irregular flips leaves so many.
            if (waiting.Count == 2 * Demodulator.MaxSamplesPerPeriod)
                waiting.Dequeue();
            waiting.Enqueue((sample.TimeS, sample.TemperatureC));
        }
    }

    /// <summary>Periods must come in order. NaN if it has no temperature.</summary>
    public double MeanC(PeriodResult period)
    {
        double sumC = 0;
        int count = 0;
        while (waiting.TryPeek(out (double TimeS, double TemperatureC) next) && next.TimeS < period.EndS)
        {
            waiting.Dequeue();
            sumC += next.TimeS >= period.StartS ? next.TemperatureC : 0;
            count += next.TimeS >= period.StartS ? 1 : 0;
        }

        return sumC / count;
    }
}
