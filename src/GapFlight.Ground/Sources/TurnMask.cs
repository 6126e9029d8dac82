using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Ground.Sources;

/// <summary>Masks the turns, and the start of each dwell, in a record that does not mark its dwells.</summary>
internal static class TurnMask
{
    public static IEnumerable<Sample> Apply(IEnumerable<Sample> samples, DwellRule rule, double stepS)
    {
        // There is no period here, against which a dwell could be too short.
        var finder = new DwellFinder(rule, periodS: 0, stepS);
        var still = new PeriodSamples();
        foreach (Sample[] chunk in samples.Chunk(Demodulator.MaxSamplesPerPeriod))
        {
            still.Clear();
            foreach (Sample sample in chunk.Where(sample => sample.Status == SampleStatus.Valid))
                still.Add(sample);
            finder.RemoveMoving(still);
            int next = 0;
            foreach (Sample sample in chunk)
            {
                bool isStill = next < still.Count && still.TimesS[next] == sample.TimeS;
                if (isStill)
                    next++;
                bool moves = !isStill && sample.Status == SampleStatus.Valid;
                yield return moves ? sample with { Status = SampleStatus.Masked } : sample;
            }
        }
    }
}
