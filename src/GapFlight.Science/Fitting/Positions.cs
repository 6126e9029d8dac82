using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// A bearing leaves an offset that depends on the position and on the direction of arrival. It is the same in every
/// period, and so is no noise. With two positions the fitted signal and bias take it up. With more it needs these
/// terms: one for each position that is visited again, and three for the direction.
/// </summary>
internal sealed class Positions
{
    private const int FewestRevisited = 3;

    // The hysteresis that turns with the rotor, and the two components of that which stays with the base.
    private const int DirectionTerms = 3;

    private readonly List<double> anglesRad = [];
    private readonly List<int> revisited = [];
    private readonly List<(int Place, int Direction)> entries = [];
    private int firstTurn;

    public int TermCount => revisited.Count < FewestRevisited ? 0 : DirectionTerms + revisited.Count;

    public void Clear()
    {
        anglesRad.Clear();
        revisited.Clear();
        entries.Clear();
        firstTurn = 0;
    }

    /// <summary>Takes the angle of the next group of samples.</summary>
    public void Add(double angleRad)
    {
        int place = 0;
        while (place < anglesRad.Count && PeriodSamples.IsTurn(angleRad - anglesRad[place]))
            place++;
        (int lastPlace, int direction) = entries.Count > 0 ? entries[^1] : (place, 0);
        if (place == anglesRad.Count)
            anglesRad.Add(angleRad);
        else if (place != lastPlace && !revisited.Contains(place))
            revisited.Add(place);
        if (place != lastPlace)
            direction = Math.Sign(Angles.Wrap(angleRad - anglesRad[lastPlace]));
        firstTurn = firstTurn == 0 ? direction : firstTurn;
        entries.Add((place, direction));
    }

    /// <summary>A term's value in one of those groups.</summary>
    public double Value(int term, int group)
    {
        // A pattern that goes there and back has come to its first position against its first turn.
        (int place, int direction) = entries[group];
        direction = direction == 0 ? -firstTurn : direction;
        return term switch
        {
            0 => direction,
            1 => direction * Math.Cos(anglesRad[place]),
            2 => direction * Math.Sin(anglesRad[place]),
            _ => place == revisited[term - DirectionTerms] ? 1 : 0,
        };
    }
}
