using System.Numerics;
using MathNet.Numerics.Distributions;

namespace GapFlight.Analysis.Bearing;

/// <summary>One dwell. A reading is a complex number: y is its real part, and z its imaginary part.</summary>
/// <param name="Side">1 if the stage arrived going forward, and -1 if backward.</param>
/// <param name="EarlyMps2">The mean reading in the first half of the dwell.</param>
/// <param name="LateMps2">That in the second half.</param>
internal readonly record struct Landing(int Side, double AngleRad, Complex EarlyMps2, Complex LateMps2)
{
    public Complex MeanMps2 => (EarlyMps2 + LateMps2) / 2;
}

/// <summary>
/// Reseating and hysteresis, from many landings at each of two places that lie about opposite. One place would not
/// tell the hysteresis that turns with the rotor from that which stays with the base.
/// </summary>
internal sealed class BearingStudy
{
    // Reseating counts as seen if the sensor's noise alone would give less scatter in this share of trials.
    private const double Confidence = 0.99;

    // At each place and on each axis: the mean, the drift and the effect of the side.
    private const int FittedTerms = 3;
    private const int Sides = 2;

    /// <param name="near">Landings from the sides that <see cref="SideOf"/> gives, in a multiple of four.</param>
    /// <param name="far">As many at the other place.</param>
    public BearingStudy(Landing[] near, Landing[] far)
    {
        // The signal turns in the sensor's frame, so a landing that is off its mark reads differently for that too.
        (Complex nearTurn, Complex farTurn) = (Mean(near.Select(Turned)), Mean(far.Select(Turned)));
        Complex signalMps2 =
            (Mean(near.Select(one => one.MeanMps2)) - Mean(far.Select(one => one.MeanMps2))) / (nearTurn - farTurn);
        (Complex nearMps2, double nearSquares) = Fit(near, signalMps2);
        (Complex farMps2, double farSquares) = Fit(far, signalMps2);

        int betweenFreedom = 4 * (near.Length - FittedTerms);
        int withinFreedom = 4 * (near.Length - Sides);
        double between = (nearSquares + farSquares) / betweenFreedom;
        double within = (SquaresWithin(near) + SquaresWithin(far)) / withinFreedom;
        double byChance = within * FisherSnedecor.InvCDF(betweenFreedom, withinFreedom, Confidence);
        ReseatingMps2 = between > byChance ? Math.Sqrt(between - within) : 0;
        LeastSeenMps2 = Math.Sqrt(byChance - within);

        Complex baseMps2 = (nearMps2 - farMps2) / (nearTurn - farTurn);
        BaseHysteresisMps2 = baseMps2.Magnitude;
        RotorHysteresisMps2 = (nearMps2 - (baseMps2 * nearTurn)).Magnitude;
        HysteresisSigmaMps2 = Math.Sqrt(between / (near.Length + far.Length));
    }

    /// <summary>On each axis, rms. Zero unless it stands out from the sensor's noise.</summary>
    public double ReseatingMps2 { get; }

    /// <summary>The least reseating that would have stood out.</summary>
    public double LeastSeenMps2 { get; }

    /// <summary>Half the difference between the two sides.</summary>
    public double RotorHysteresisMps2 { get; }

    public double BaseHysteresisMps2 { get; }

    public double HysteresisSigmaMps2 { get; }

    /// <summary>Forward, backward, backward, forward: an order that a steady drift cannot mimic.</summary>
    public static int SideOf(int landing) => landing % 4 is 0 or 3 ? 1 : -1;

    private static Complex Turned(Landing landing) => Complex.FromPolarCoordinates(1, -landing.AngleRad);

    private static Complex Mean(IEnumerable<Complex> values) =>
        new(values.Average(value => value.Real), values.Average(value => value.Imaginary));

    private static double Squares(IEnumerable<Complex> values)
    {
        Complex mean = Mean(values);
        return values.Sum(value => Math.Pow((value - mean).Magnitude, 2));
    }

    /// <summary>The three terms are orthogonal, so each is found alone.</summary>
    private static (Complex BySideMps2, double Squares) Fit(Landing[] place, Complex signalMps2)
    {
        Complex[] offsets = [.. place.Select(landing => landing.MeanMps2 - (signalMps2 * Turned(landing)))];
        double[] times = [.. place.Select((_, i) => i - ((place.Length - 1) / 2.0))];
        Complex bySide = Mean(offsets.Select((offset, i) => offset * place[i].Side));
        Complex drift = Mean(offsets.Select((offset, i) => offset * times[i])) / times.Average(time => time * time);
        return (bySide, Squares(offsets.Select((offset, i) => offset - (bySide * place[i].Side) - (drift * times[i]))));
    }

    /// <summary>
    /// Half the difference of a dwell's halves has the noise of its mean, and none of its reseating. Creep repeats from
    /// one landing to the next on the same side, and drops out.
    /// </summary>
    private static double SquaresWithin(Landing[] place) =>
        place.GroupBy(one => one.Side).Sum(side => Squares(side.Select(one => (one.EarlyMps2 - one.LateMps2) / 2)));
}
