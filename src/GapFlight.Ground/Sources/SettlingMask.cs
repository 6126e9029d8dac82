using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Ground.Sources;

/// <summary>Masks the start of each dwell, in a record that marks its dwells.</summary>
internal sealed class SettlingMask(double settleS, double stepS)
{
    private readonly DwellClock clock = new(stepS);

    public Sample Apply(in Sample sample)
    {
        bool inDwell = sample.Status is SampleStatus.Valid or SampleStatus.Saturated;
        if (settleS == 0 || !inDwell || !double.IsFinite(sample.AngleRad))
            return sample;
        clock.Advance(sample.TimeS, sample.AngleRad);
        return sample.TimeS - clock.ArrivedS < settleS ? sample with { Status = SampleStatus.Masked } : sample;
    }
}
