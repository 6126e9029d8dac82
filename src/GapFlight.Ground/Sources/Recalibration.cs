using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Ground.Sources;

/// <summary>Undoes the calibration with which a run was recorded, and applies another.</summary>
internal sealed class Recalibration(Correction flown, Correction wanted)
{
    public Sample Apply(Sample stored)
    {
        if (wanted == flown)
            return stored;
        Sample raw = flown.Undo(stored);
        return wanted.Apply(raw with { AngleRad = raw.AngleRad + flown.EncoderOffsetRad });
    }
}
