namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// An instant at which the state is estimated. It stands for one sample, for the mean of several in a fast record, or
/// for none, in a hole.
/// </summary>
internal struct Node
{
    public double TimeS;
    public double Cos;
    public double Sin;
    public AxisPair ReadingMps2;

    /// <summary>The variance of its samples about a straight line.</summary>
    public AxisPair Scatter;

    public int Samples;
    public bool Used;
    public bool AfterRestart;

    /// <summary>Whether it is the first used node after a turn.</summary>
    public bool Landed;

    /// <summary>Whether a hole too long to bridge lies before it.</summary>
    public bool AfterOutage;
}

[System.Runtime.CompilerServices.InlineArray(2)]
internal struct AxisPair
{
    private double first;
}
