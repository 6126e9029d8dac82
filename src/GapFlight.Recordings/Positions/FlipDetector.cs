namespace GapFlight.Recordings.Positions;

/// <summary>Notices each flip: the cosine of the angle from a reference direction passes through zero.</summary>
/// <param name="referenceRad">That direction.</param>
/// <param name="hysteresis">How far past zero the cosine must get, so that noise counts as one flip.</param>
internal struct FlipDetector(double referenceRad, double hysteresis)
{
    // No usual dwell lies near the crossings that this gives.
    private const double UsualReferenceRad = 0.6;
    private const double UsualHysteresis = 0.3;

    private double lastS;
    private double lastLevel;
    private int side;

    public FlipDetector()
        : this(UsualReferenceRad, UsualHysteresis) { }

    /// <summary>When the latest flip passed its middle.</summary>
    public double CrossedS { get; private set; }

    /// <summary>For an angle that moves to and fro over less than half a turn.</summary>
    public static FlipDetector Between(double lowRad, double highRad) =>
        new(((lowRad + highRad) / 2) - (Math.PI / 2), UsualHysteresis * Math.Sin((highRad - lowRad) / 2));

    /// <summary>Says whether this sample completes a flip.</summary>
    public bool Add(double timeS, double angleRad)
    {
        if (double.IsNaN(angleRad))
            return false;
        double level = Math.Cos(angleRad - referenceRad);
        if (level * lastLevel < 0)
            CrossedS = double.Lerp(lastS, timeS, lastLevel / (lastLevel - level));
        lastS = timeS;
        lastLevel = level;
        if (Math.Abs(level) <= hysteresis || Math.Sign(level) == side)
            return false;

        bool flipped = side != 0;
        side = Math.Sign(level);
        return flipped;
    }
}
