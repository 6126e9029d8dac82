namespace GapFlight.Science;

/// <summary>How to find the dwells of a record that does not mark them.</summary>
/// <param name="ToleranceRad">How far the angle may stray within a dwell.</param>
/// <param name="SettleS">How much of each dwell to drop after a turn.</param>
internal sealed record DwellRule(double ToleranceRad = DwellRule.DefaultToleranceRad, double SettleS = 0)
{
    /// <summary>Half a degree: well above a cheap encoder's noise.</summary>
    public const double DefaultToleranceRad = Math.PI / 360;
}
