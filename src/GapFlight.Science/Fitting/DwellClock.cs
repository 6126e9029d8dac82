using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>Tells a kept sample's age: how long after the first kept sample of its dwell it comes.</summary>
internal sealed class DwellClock(double stepS)
{
    // More than any pointing error, less than any turn.
    private const double TurnRad = 0.05;

    private double lastAngleRad = double.NaN;

    /// <summary>Where the dwell's first sample begins. The flip before a record's first dwell is long past.</summary>
    public double ArrivedS { get; private set; } = double.NegativeInfinity;

    /// <summary>Takes the next kept sample, and says whether a turn came before it.</summary>
    public bool Advance(double timeS, double angleRad)
    {
        double changeRad = angleRad - lastAngleRad;
        lastAngleRad = angleRad;
        bool turned = Math.Abs(changeRad) > TurnRad && Math.Abs(Angles.Wrap(changeRad)) > TurnRad;
        if (turned)
            ArrivedS = timeS - (stepS / 2);
        return turned;
    }
}
