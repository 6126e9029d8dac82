using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Recordings.Positions;

/// <summary>Masks the turns, and the start of each dwell, in a record that does not mark its dwells.</summary>
internal static class TurnMask
{
    /// <param name="cycleS">Beside this, a moment's rest is no dwell. Zero if it is not known.</param>
    public static IEnumerable<Sample> Apply(IEnumerable<Sample> samples, DwellRule rule, double stepS, double cycleS)
    {
        var finder = new DwellFinder(rule, cycleS, stepS);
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
