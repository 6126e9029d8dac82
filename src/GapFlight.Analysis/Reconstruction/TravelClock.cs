using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>Times the stage's travel, to find how often it flips, whatever its pattern.</summary>
internal sealed class TravelClock
{
    private const int EnoughCycles = 8;

    // Travel is counted in whole strides, which loses up to one at each reversal.
    private const double CycleRad = Math.Tau - (2 * Cadence.TurnRad);

    private readonly List<double> cyclesS = [];
    private double anchorRad = double.NaN;
    private double travelRad;
    private double cycleStartS;

    public double FirstTurnS { get; private set; } = double.NaN;

    public bool Turned => !double.IsNaN(FirstTurnS);

    public bool HasEnough => cyclesS.Count >= EnoughCycles;

    public void Add(in Sample sample)
    {
        if (!double.IsFinite(anchorRad))
            anchorRad = sample.AngleRad;
        double movedRad = Math.Abs(Angles.Wrap(sample.AngleRad - anchorRad));
        if (!(movedRad > Cadence.TurnRad))
            return;
        anchorRad = sample.AngleRad;
        if (!Turned)
        {
            FirstTurnS = sample.TimeS;
            cycleStartS = sample.TimeS;
            return;
        }

        travelRad += movedRad;
        if (travelRad < CycleRad)
            return;
        cyclesS.Add(sample.TimeS - cycleStartS);
        cycleStartS = sample.TimeS;
        travelRad = 0;
    }

    /// <summary>A cycle goes there and back. A record too short to show one is taken to be one.</summary>
    public double FlipS(double lengthS) => (cyclesS.Count > 0 ? Vectors.Median([.. cyclesS]) : lengthS) / 2;
}
