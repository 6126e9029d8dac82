namespace GapFlight.Recordings;

/// <summary>How a date that ends in its year is written.</summary>
public enum DateOrder
{
    /// <summary>The day comes first.</summary>
    Dmy,

    /// <summary>The month comes first.</summary>
    Mdy,
}
