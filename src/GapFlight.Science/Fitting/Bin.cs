namespace GapFlight.Science.Fitting;

/// <summary>What lies between a bin and the one before it.</summary>
internal enum Break
{
    None,
    Hole,
    Turn,
}

/// <summary>
/// Neighbouring samples of one dwell. A binned waveform holds each bin's sum over the root of its count, so that its
/// squared length is the power that it takes from white noise.
/// </summary>
/// <param name="Root">Of the count.</param>
/// <param name="Cos">The mean over the samples, as are the sine and the temperature.</param>
internal readonly record struct Bin(Interval Span, Break After, double Root, double Cos, double Sin, double Temperature)
{
    /// <summary>A term's binned value.</summary>
    public double this[Term term] =>
        Root
        * term switch
        {
            Term.One => 1,
            Term.Cos => Cos,
            Term.Sin => Sin,
            Term.Time => Span.Centre,
            Term.CosTime => Cos * Span.Centre,
            Term.SinTime => Sin * Span.Centre,
            _ => Temperature,
        };
}
