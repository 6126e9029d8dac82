namespace GapFlight.Science.Fitting;

/// <summary>
/// A bearing's wobble leaves an offset at each position, which is the same at every visit and so is no noise. With two
/// positions the fitted signal and bias take those offsets up. With more, each needs a term of its own.
/// </summary>
internal sealed class Positions
{
    private const int FewestWithOwnTerms = 3;

    private readonly List<(double AngleRad, int Visits)> seen = [];
    private readonly List<int> places = [];

    /// <summary>The positions that need a term, as <see cref="this[int]"/> numbers them.</summary>
    public int[] Revisited() =>
        seen.Count(place => place.Visits > 1) < FewestWithOwnTerms
            ? []
            : [.. Enumerable.Range(0, seen.Count).Where(place => seen[place].Visits > 1)];

    /// <summary>The position of the nth angle that was added.</summary>
    public int this[int index] => places[index];

    public void Clear()
    {
        seen.Clear();
        places.Clear();
    }

    public void Add(double angleRad)
    {
        int place = 0;
        while (place < seen.Count && PeriodSamples.IsTurn(angleRad - seen[place].AngleRad))
            place++;
        if (place == seen.Count)
            seen.Add((angleRad, 0));
        if (places is not [.., int last] || last != place)
            seen[place] = (seen[place].AngleRad, seen[place].Visits + 1);
        places.Add(place);
    }
}
